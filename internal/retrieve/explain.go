package retrieve

import (
	"github.com/sigsearch/sigsearch/internal/retrieve/plan"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
)

// addExplanation adds to the report how the query narrowed the folder's indexed files.
func (f *folder) addExplanation() error {
	report := f.report
	if report.Expansions == nil {
		report.Expansions = make([]int, len(f.Query.Atoms))
	}
	for _, s := range f.segments {
		purpose, files := plan.FindLines, s.plan.Possible
		if !s.plan.HasCounts() {
			purpose, files = plan.Count, s.read
		}
		candidates, err := s.plan.CountCandidates(files, purpose)
		if err != nil {
			return err
		}
		report.Candidates += candidates
		if !f.explained {
			continue
		}
		for atom := range report.Expansions {
			report.Expansions[atom] += s.plan.Expansions(atom)
		}
		report.PairsTested += s.plan.PairsTested
		report.PairsPassed += s.plan.PairsPassed
		steps := appendSteps(nil, s.plan, &f.Query.Root, 0)
		for i, earlier := range report.Steps {
			steps[i].Candidates += earlier.Candidates
		}
		report.Steps = steps
	}
	return nil
}

// appendSteps lists a node's operands, and then the node.
func appendSteps(steps []Step, p *plan.Plan, n *query.Node, depth int) []Step {
	for i := range n.Children {
		steps = appendSteps(steps, p, &n.Children[i], depth+1)
	}
	operation := [...]string{query.And: "AND", query.Or: "OR", query.Not: "NOT"}[n.Op]
	if n.Op == query.Match {
		operation = p.Query.DescribeLeaf(n.Leaf)
	}
	return append(steps, Step{depth, operation, p.CountPossible(n)})
}
