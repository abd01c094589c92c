package reproduce

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/eval/internal/format"
)

// A Finding is a claim, what was measured, and the verdict computed from the two.
type Finding struct {
	Claim, Measured string
	// Verdict is "holds", "does not hold", or "holds only when" and a condition.
	Verdict string
}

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

// A test is what each measured value must satisfy for a claim to hold.
type test func(value float64) bool

func atLeast(limit float64) test { return func(value float64) bool { return value >= limit } }
func atMost(limit float64) test  { return func(value float64) bool { return value <= limit } }
func above(limit float64) test   { return func(value float64) bool { return value > limit } }
func below(limit float64) test   { return func(value float64) bool { return value < limit } }

// judge records a finding. measured has a %s for the range of the values, as write formats them.
func (r *runner) judge(claim string, s series, holds test, measured string, write func(float64) string) {
	span, greatest := write(slices.Min(s.values)), write(slices.Max(s.values))
	if span != greatest {
		span += " to " + greatest
	}
	r.Findings = append(r.Findings, Finding{claim, fmt.Sprintf(measured, span), s.verdict(holds)})
}

// judgeTrend records whether the last value of a series is above its first.
func (r *runner) judgeTrend(claim string, s series, measured string) {
	last := len(s.values) - 1
	at := func(i int) string {
		return fmt.Sprintf("%s when %s is %s", times(s.values[i]), s.settings[i].variable, s.settings[i].value)
	}
	end := series{s.settings[last:], s.values[last:]}
	verdict := end.verdict(above(s.values[0]))
	r.Findings = append(r.Findings, Finding{claim, fmt.Sprintf(measured, at(0)+" and "+at(last)), verdict})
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
		variables[i] += " is " + format.List(values[variable], "or")
	}
	return "holds only when " + strings.Join(variables, ", or when ")
}
