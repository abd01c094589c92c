package eval

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/sigsearch/sigsearch/eval/internal/stats"
	"github.com/sigsearch/sigsearch/eval/internal/workload"
	"github.com/sigsearch/sigsearch/sigindex"
)

const worstQueries = 3

// sequential is the baseline of all the papers.
const sequential = "sequential"

// isSignatureTree reports whether an engine has a leaf for each distinct
// signature, and checks the signature of each leaf that it reaches.
func isSignatureTree(engine string) bool {
	return slices.Contains([]string{"tree", "gtree", "graph", "pagedtree"}, engine)
}

func isTree(engine string) bool { return isSignatureTree(engine) || strings.HasSuffix(engine, "tree") }

func filterTime(o outcome) time.Duration { return o.filter }
func verifyTime(o outcome) time.Duration { return o.useful + o.wasted }
func wastedTime(o outcome) time.Duration { return o.wasted }
func totalTime(o outcome) time.Duration  { return o.filter + o.useful + o.wasted }

// quantiles returns the median and the 95th percentile in microseconds.
func quantiles(outcomes []outcome, of func(outcome) time.Duration) (median, p95 float64) {
	times := mapped(outcomes, func(o outcome) float64 { return float64(of(o)) })
	at := func(share float64) float64 { return microseconds(time.Duration(stats.Quantile(times, share))) }
	return at(0.5), at(0.95)
}

func (b *bench) summarise(f *filter, w workload.Workload, outcomes []outcome) Workload {
	s := Workload{Name: w.Name, Words: w.Words, Queries: len(outcomes), Worst: worst(outcomes)}
	var work sigindex.Work
	var expected expectation
	clusters := make([]stats.Cluster, len(outcomes))
	for i, o := range outcomes {
		s.TrueDrops += o.trueDrops
		s.FalseDrops += o.falseDrops
		s.Missed += o.missed
		work.Add(o.work)
		expected.others += o.others
		expected.falseDrops += o.expectation.falseDrops
		expected.leafShare += o.leafShare / float64(len(outcomes))
		expected.bestLeafShare += o.bestLeafShare / float64(len(outcomes))
		clusters[i] = stats.Cluster{Hits: o.falseDrops, Trials: o.others}
	}
	s.Candidates, s.FalseDropRate = s.TrueDrops+s.FalseDrops, stats.Ratio(s.FalseDrops, expected.others)
	if f.coding != exact || s.FalseDrops > 0 {
		s.FalseDropInterval[0], s.FalseDropInterval[1] = stats.Interval(clusters, b.seed)
	}
	switch f.coding {
	case exact:
		s.PredictedFalseDropRate = new(0.0)
	case sharedCode:
		s.PredictedFalseDropRate = new(stats.Ratio(expected.falseDrops, float64(expected.others)))
	}
	s.SignaturesChecked, s.NodesVisited = work.SignaturesChecked, work.NodesVisited
	s.SlicesRead, s.PagesRead = work.SlicesRead, work.PagesRead
	if isSignatureTree(f.Name) {
		reached := stats.Ratio(work.SignaturesChecked, b.oracle.leaves*len(outcomes))
		s.Leaves = &Leaves{reached, expected.leafShare, expected.bestLeafShare}
	}
	s.Filter, s.FilterP95 = quantiles(outcomes, filterTime)
	s.Verify, s.VerifyP95 = quantiles(outcomes, verifyTime)
	s.Total, s.TotalP95 = quantiles(outcomes, totalTime)
	s.Wasted, _ = quantiles(outcomes, wastedTime)
	return s
}

// worst returns the distinct queries with the most false drops.
func worst(outcomes []outcome) (queries []WorstQuery) {
	sorted := filtered(outcomes, func(o outcome) bool { return o.falseDrops > 0 })
	slices.SortStableFunc(sorted, func(a, b outcome) int { return cmp.Compare(b.falseDrops, a.falseDrops) })
	for _, o := range sorted {
		if q := (WorstQuery{o.Text, o.falseDrops}); len(queries) < worstQueries && !slices.Contains(queries, q) {
			queries = append(queries, q)
		}
	}
	return queries
}

func (b *bench) results() (engines []Engine) {
	for i, f := range b.filters {
		f.Filter, _ = quantiles(b.outcomes[i], filterTime)
		f.Total, _ = quantiles(b.outcomes[i], totalTime)
		engines = append(engines, f.Engine)
	}
	return engines
}
