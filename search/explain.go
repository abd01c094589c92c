package search

import (
	"github.com/sigsearch/sigsearch/internal/plan"
	"github.com/sigsearch/sigsearch/internal/query"
)

func (r *run) explain() error {
	explained := &Plan{Query: r.query.String()}
	for i, atom := range r.query.Atoms {
		term := PlannedTerm{Written: atom.Written, Term: atom.String(), Stop: atom.Stop, Weight: atom.Weight, Files: r.holders[i]}
		for _, p := range r.plans {
			term.Expansions += p.Expansions(i)
		}
		explained.Terms = append(explained.Terms, term)
	}
	if len(r.plans) > 0 {
		explained.Steps = r.appendSteps(nil, &r.query.Root, 0)
	}
	r.summary.Plan = explained

	for part, p := range r.plans {
		purpose, files := plan.FindLines, p.May
		if !p.Exact() {
			purpose, files = plan.Count, r.countedFiles[part]
		}
		blocks, err := p.Candidates(purpose)
		if err != nil {
			return err
		}
		r.summary.Filter.Candidates += blocks.Overlap(p.BlocksOf(files))
	}
	return nil
}

// appendSteps lists a node's operands, and then the node.
func (r *run) appendSteps(steps []Step, n *query.Node, depth int) []Step {
	for i := range n.Children {
		steps = r.appendSteps(steps, &n.Children[i], depth+1)
	}
	step := Step{Depth: depth, Operation: [...]string{query.And: "AND", query.Or: "OR", query.Not: "NOT"}[n.Op]}
	if n.Op == query.Match {
		step.Operation = r.query.DescribeLeaf(n.Leaf)
	}
	for _, p := range r.plans {
		step.Candidates += p.Narrowed(n)
	}
	return append(steps, step)
}
