package bench

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
)

// What a timed search gives.
const (
	tenPaths     = "ten paths"
	tenWithLines = "ten files, three lines each"
	everyLine    = "every line"
)

// How a timed search learns of files that changed after indexing.
const (
	unchecked      = "no"
	checksFound    = "only the files found"
	checksEvery    = "every file"
	asksWatcher    = "through the watcher"
	readsEveryFile = "reads every file"
)

// A trial is the repeated timing of one system, which gives one row of results.
type trial struct {
	name, system string
	conditions   results.Conditions
	shown        command // printed under the table
	// once limits it to one round, for a long command whose time is only there for comparison.
	once bool
	// prepare, which may be nil, comes first; step takes one round's times; figures sums them up.
	prepare func() error
	step    func() error
	figures func() (map[results.Metric]float64, error)
	// stops, which prepare may add to, end what it started.
	stops []func()

	spent time.Duration
	err   error
}

// under states the conditions of a trial's searches.
func (t *trial) under(gives, checks string) *trial {
	t.conditions = results.Conditions{Gives: gives, Checks: checks}
	return t
}

// A schedule gives each trial from least to most rounds. After least, a trial stops
// once it has taken the budget.
type schedule struct {
	least, most int
	budget      time.Duration
}

// takeTurns runs the trials of the chosen systems round by round, so that other
// load on the machine slows them all alike.
func (b *Bench) takeTurns(plan schedule, trials ...*trial) ([]results.Row, error) {
	trials = slices.DeleteFunc(trials, func(t *trial) bool { return b.systems[t.system] == nil })
	if b.Quick {
		plan = schedule{least: 1, most: 1}
	}
	for _, t := range trials {
		if t.err = b.systems[t.system].missing; t.err == nil && t.prepare != nil {
			t.err = t.prepare()
		}
		for _, stop := range t.stops {
			defer stop()
		}
	}
	for round := range plan.most {
		for _, t := range trials {
			if t.err == nil && (round == 0 || !t.once) && (round < plan.least || t.spent < plan.budget) {
				started := time.Now()
				t.err = t.step()
				t.spent += time.Since(started)
			}
		}
	}
	var rows []results.Row
	var failures []error
	for _, t := range trials {
		row := results.Row{Name: t.name, Conditions: t.conditions}
		if t.err == nil {
			row.Figures, t.err = t.figures()
		}
		switch {
		case b.systems[t.system].missing != nil:
			row.Problem = "missing"
		case t.err != nil:
			row.Problem, row.Figures = "failed", nil
			failures = append(failures, fmt.Errorf("%s: %w", t.name, t.err))
		default:
			row.Command = b.show(t.shown)
		}
		rows = append(rows, row)
	}
	return rows, errors.Join(failures...)
}
