package shards

import (
	"slices"

	"github.com/sigsearch/sigsearch/search"
)

// summary adds up the summaries that have come. The shards that are missing come first among the skipped.
func (s *searchRun) summary() (sum search.Summary) {
	sum.Skipped = skippedShards(s.remotes)
	first := true
	for _, r := range s.remotes {
		own := r.item.Summary
		if own == nil {
			continue
		}
		if first { // these follow from the summed statistics, or say what the first shard did
			sum.Searched, sum.SearchedBytes = own.Searched, own.SearchedBytes
			sum.Absent, sum.Present = own.Absent, own.Present
			sum.Indexed, sum.Watched, sum.Filter.Engine, sum.Plan = true, true, own.Filter.Engine, own.Plan
		} else {
			addPlan(sum.Plan, own.Plan)
		}
		first = false
		addSummary(&sum, own)
	}
	o := &s.searchRequest.Options
	if sum.More = o.CheckMore && (sum.More || s.more); sum.More {
		sum.Total.Min = max(sum.Total.Min, o.Offset+o.Limit+1)
	} else {
		sum.Total = search.CountRange{}
	}
	if s.yielded || o.Offset > 0 {
		sum.LeftOut = search.LeftOut{}
	}
	return sum
}

func addSummary(sum, own *search.Summary) {
	sum.More, sum.Indexed, sum.Watched = sum.More || own.More, sum.Indexed && own.Indexed, sum.Watched && own.Watched
	sum.Total.Min += own.Total.Min
	sum.Total.Max += own.Total.Max
	sum.Unindexed += own.Unindexed
	sum.UnindexedBytes += own.UnindexedBytes
	sum.Skipped = append(sum.Skipped, own.Skipped...)
	sum.LeftOut.BinaryFiles += own.LeftOut.BinaryFiles // and no links, which a member never follows
	sum.Filter.Blocks += own.Filter.Blocks
	sum.Filter.Candidates += own.Filter.Candidates
	sum.Filter.Verified += own.Filter.Verified
	sum.Filter.FalseDrops += own.Filter.FalseDrops
	sum.Filter.SignaturesChecked += own.Filter.SignaturesChecked
	sum.Filter.NodesVisited += own.Filter.NodesVisited
}

// addPlan adds the counts of a plan, if its shard has read the query in the same way.
func addPlan(sum, own *search.Plan) {
	if sum == nil || own == nil || sum.Query != own.Query || len(sum.Terms) != len(own.Terms) {
		return
	}
	for i, term := range own.Terms {
		sum.Terms[i].Expansions += term.Expansions
	}
	sum.PairsTested, sum.PairsPassed = sum.PairsTested+own.PairsTested, sum.PairsPassed+own.PairsPassed
	if len(sum.Steps) == 0 { // a shard without files has none
		sum.Steps = slices.Clone(own.Steps)
	} else if len(sum.Steps) == len(own.Steps) {
		for i, step := range own.Steps {
			sum.Steps[i].Candidates += step.Candidates
		}
	}
}
