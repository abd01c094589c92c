package eval

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/eval/internal/stats"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

// A lead is how many times faster than the sequential file a tree filters a workload.
type lead struct {
	tree, workload string
	factor         float64
}

func (l lead) overtakes() bool { return faster(1, l.factor) }

// leads returns that of the fastest tree on each workload, if there are trees
// and a sequential file to compare.
func (m *Measurement) leads() (leads []lead) {
	baseline := m.engine(sequential)
	trees := slices.DeleteFunc(slices.Clone(m.Engines), func(e Engine) bool { return !isTree(e.Name) })
	if baseline == nil || len(trees) == 0 {
		return nil
	}
	for i, w := range baseline.Workloads {
		best := slices.MinFunc(trees, func(a, b Engine) int { return cmp.Compare(a.Workloads[i].Filter, b.Workloads[i].Filter) })
		leads = append(leads, lead{best.Name, w.Name, stats.Ratio(w.Filter, best.Workloads[i].Filter)})
	}
	return leads
}

func byFactor(a, b lead) int { return cmp.Compare(a.factor, b.factor) }

// overtaken returns the workloads on which a tree is faster than the sequential file.
func overtaken(leads []lead) (workloads []string) {
	for _, l := range leads {
		if l.overtakes() {
			workloads = append(workloads, l.workload)
		}
	}
	return workloads
}

func treeVerdict(m *Measurement) string {
	leads := m.leads()
	if leads == nil {
		return ""
	}
	best, won := slices.MaxFunc(leads, byFactor), overtaken(leads)
	verdict := "No tree overtakes the sequential file."
	if len(won) == len(leads) {
		verdict = "A tree overtakes the sequential file on every workload."
	} else if len(won) > 0 {
		verdict = fmt.Sprintf("A tree overtakes the sequential file only on %s.", list(won))
	}
	return verdict + fmt.Sprintf(" At best, %s filters at %s times its speed (%s).", best.tree, figure(best.factor), best.workload)
}

func sweepAdvice(sweep SweepResult) string {
	p, _ := sweep.Parameter.lookup() // the report is whole
	advice := fmt.Sprintf("In the sweep over %s, %s.", p.letter, p.best(sweep.Points))
	var won []string
	for _, point := range sweep.Points {
		leads := point.leads()
		if leads == nil {
			return advice
		}
		if workloads := overtaken(leads); len(workloads) == len(leads) {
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

func (p parameter) best(points []Measurement) string {
	engine := func(m Measurement) Engine { return chooseEngine(m.Engines) }
	switch p.name {
	case Blocks:
		var changes []string
		for _, m := range slices.CompactFunc(slices.Clone(points), func(a, b Measurement) bool { return engine(a).Name == engine(b).Name }) {
			changes = append(changes, engine(m).Name+" from "+p.at(m))
		}
		return "the best engine is " + list(changes)
	case NodeBits:
		tree := func(m Measurement) Engine { return m.Engines[len(m.Engines)-1] }
		best := slices.MinFunc(points, func(a, b Measurement) int { return cmp.Compare(tree(a).Filter, tree(b).Filter) })
		return fmt.Sprintf("%s filters fastest at %s, in %s", tree(best).Name, p.at(best), duration(tree(best).Filter))
	case Width, Weight:
		if len(points[0].Engines) > 1 { // the inverted index does not depend on these
			engine = func(m Measurement) Engine { return chooseEngine(without(m.Engines, segment.Inverted)) }
		}
	}
	best := choose(points, engine)
	e := engine(best)
	return fmt.Sprintf("the best is %s with %s: %s a query, and %s", p.at(best), e.Name, duration(e.Total), size(e, best.Corpus))
}
