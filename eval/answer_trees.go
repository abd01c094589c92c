package eval

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/eval/internal/stats"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

// A speedup is how many times faster than the sequential file a tree filters a workload.
type speedup struct {
	tree, workload string
	factor         float64
}

func (s speedup) overtakes() bool { return faster(1, s.factor) }

// speedups returns the speedup of the fastest tree on each workload, or nil if
// either the trees or the sequential file were not measured.
func (m *Measurement) speedups() (speedups []speedup) {
	baseline := m.engine(sequential)
	trees := filtered(m.Engines, func(e Engine) bool { return isTree(e.Name) })
	if baseline == nil || len(trees) == 0 {
		return nil
	}
	for i, w := range baseline.Workloads {
		best := minBy(trees, func(e Engine) float64 { return e.Workloads[i].Filter })
		speedups = append(speedups, speedup{best.Name, w.Name, stats.Ratio(w.Filter, best.Workloads[i].Filter)})
	}
	return speedups
}

// overtaken returns the workloads on which a tree is faster than the sequential file.
func overtaken(speedups []speedup) (workloads []string) {
	for _, s := range speedups {
		if s.overtakes() {
			workloads = append(workloads, s.workload)
		}
	}
	return workloads
}

func treeVerdict(m *Measurement) string {
	speedups := m.speedups()
	if speedups == nil {
		return ""
	}
	best, won := minBy(speedups, func(s speedup) float64 { return -s.factor }), overtaken(speedups)
	verdict := "No tree overtakes the sequential file."
	if len(won) == len(speedups) {
		verdict = "A tree overtakes the sequential file on every workload."
	} else if len(won) > 0 {
		verdict = fmt.Sprintf("A tree overtakes the sequential file only on %s.", list(won))
	}
	return verdict + fmt.Sprintf(" At best, %s filters at %s times its speed (%s).",
		best.tree, figure(best.factor), best.workload)
}

func sweepAdvice(sweep SweepResult) string {
	p, _ := sweep.Parameter.lookup() // already validated
	advice := fmt.Sprintf("In the sweep over %s, %s.", p.letter, p.best(sweep.Points))
	var won []string
	for _, point := range sweep.Points {
		speedups := point.speedups()
		if speedups == nil {
			return advice
		}
		if workloads := overtaken(speedups); len(workloads) == len(speedups) {
			won = append(won, p.at(point)+" (every workload)")
		} else if len(workloads) > 0 {
			won = append(won, fmt.Sprintf("%s (%s)", p.at(point), strings.Join(workloads, ", ")))
		}
	}
	if len(won) == 0 {
		return advice + " At no value does a tree overtake the sequential file."
	}
	return advice + " A tree overtakes the sequential file at " + list(won) + "."
}

func (p parameter) at(point Measurement) string {
	return p.letter + " = " + termtext.Number(p.of(&point))
}

// best says which of a sweep's points is the best, as part of a sentence.
func (p parameter) best(points []Measurement) string {
	engine := func(m Measurement) Engine { return chooseEngine(m.Engines) }
	switch p.name {
	case Blocks:
		var changes []string
		sameEngine := func(a, b Measurement) bool { return engine(a).Name == engine(b).Name }
		for _, m := range slices.CompactFunc(slices.Clone(points), sameEngine) {
			changes = append(changes, engine(m).Name+" from "+p.at(m))
		}
		return "the best engine is " + list(changes)
	case NodeBits:
		tree := func(m Measurement) Engine { return m.Engines[len(m.Engines)-1] }
		best := minBy(points, func(m Measurement) float64 { return tree(m).Filter })
		return fmt.Sprintf("%s filters fastest at %s, in %s", tree(best).Name, p.at(best), duration(tree(best).Filter))
	case Width, Weight:
		if len(points[0].Engines) > 1 { // the inverted index does not depend on these
			engine = func(m Measurement) Engine { return chooseEngine(without(m.Engines, engines.Inverted)) }
		}
	}
	best := choose(points, engine)
	e := engine(best)
	return fmt.Sprintf("the best is %s with %s: %s a query, and %s",
		p.at(best), e.Name, duration(e.Total), size(e, best.Corpus))
}
