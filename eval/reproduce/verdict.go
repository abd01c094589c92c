package reproduce

import (
	"fmt"
	"slices"
	"strings"
)

// A Finding is a claim, what was measured, and the verdict computed from the two.
type Finding struct{ Claim, Measured, Verdict string }

// A setting is one case of an experiment, as in "the query's weight is 16".
type setting struct{ variable, value string }

func settingOf[T any](variable string, value T) setting { return setting{variable, fmt.Sprint(value)} }

// A series is one quantity, measured under several settings.
type series struct {
	settings []setting
	values   []float64
}

func (s *series) add(at setting, value float64) {
	s.settings, s.values = append(s.settings, at), append(s.values, value)
}

// A test is the reading of a claim: what each value must do for it to hold.
type test func(value float64) bool

func atLeast(limit float64) test { return func(value float64) bool { return value >= limit } }
func atMost(limit float64) test  { return func(value float64) bool { return value <= limit } }
func above(limit float64) test   { return func(value float64) bool { return value > limit } }
func below(limit float64) test   { return func(value float64) bool { return value < limit } }

// judge records a finding. measured has a %s for the range of the values, as format writes them.
func (l *lab) judge(claim string, s series, holds test, measured string, format func(float64) string) {
	span, greatest := format(slices.Min(s.values)), format(slices.Max(s.values))
	if span != greatest {
		span += " to " + greatest
	}
	l.Findings = append(l.Findings, Finding{claim, fmt.Sprintf(measured, span), s.verdict(holds)})
}

// judgeTrend records whether the last value of a series is above its first.
func (l *lab) judgeTrend(claim string, s series, measured string) {
	last := len(s.values) - 1
	at := func(i int) string {
		return fmt.Sprintf("%s when %s is %s", times(s.values[i]), s.settings[i].variable, s.settings[i].value)
	}
	end := series{s.settings[last:], s.values[last:]}
	l.Findings = append(l.Findings, Finding{claim, fmt.Sprintf(measured, at(0)+" and "+at(last)), end.verdict(above(s.values[0]))})
}

func (s series) verdict(holds test) string {
	var variables []string
	values, held := map[string][]string{}, 0
	for i, at := range s.settings {
		if !holds(s.values[i]) {
			continue
		}
		if values[at.variable] == nil {
			variables = append(variables, at.variable)
		}
		values[at.variable] = append(values[at.variable], at.value)
		held++
	}
	switch held {
	case 0:
		return "does not hold"
	case len(s.values):
		return "holds"
	}
	for i, variable := range variables {
		variables[i] += " is " + alternatives(values[variable])
	}
	return "holds only when " + strings.Join(variables, ", or when ")
}

func alternatives(values []string) string {
	last := len(values) - 1
	if last == 0 {
		return values[0]
	}
	return strings.Join(values[:last], ", ") + " or " + values[last]
}
