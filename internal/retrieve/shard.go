package retrieve

import (
	"context"

	"github.com/sigsearch/sigsearch/internal/retrieve/rank"
)

// A Shard makes the search of one folder a part of a search on several machines. The pipeline then stops after
// its first step, learns the statistics of all the shards, and ranks and verifies under those. The coordinator
// has only to merge what the shards deliver.
//
// The answer is that of one index over a folder that holds each shard under its name.
type Shard struct {
	Name string
	// Only, if not empty, limits the search to these files and folders, from the shard's root.
	Only []string
	// Base is the deepest folder that holds all the paths searched, such as "" or "NAME/docs/".
	Base string

	// Sum hands over the shard's own statistics, and returns the sum of all.
	Sum func(own rank.Statistics) (rank.Statistics, error)
	// NextRound returns what to deliver next. It is told whether the previous round left out any match.
	NextRound func(more bool) (Round, error)
}

// A Round is one pass over a shard's ranking. Its fields replace those of the [Options].
type Round struct {
	Limit, Offset         int
	CheckMore, SortByPath bool
	// Survey asks only for scores, by which the coordinator chooses what to ask for in the next round.
	// Any other round is the last.
	Survey bool
	// None asks for no file at all.
	None bool
}

type shardKey struct{}

// WithShard returns a context under which an index is searched as a shard. The setting travels in the context
// so that package search, whose names are promises, need not export it.
func WithShard(ctx context.Context, shard *Shard) context.Context {
	return context.WithValue(ctx, shardKey{}, shard)
}

// ShardOf returns the shard of a context, or nil.
func ShardOf(ctx context.Context) *Shard {
	shard, _ := ctx.Value(shardKey{}).(*Shard)
	return shard
}

// runRounds takes the second and third steps as often as the coordinator asks.
func (p *pipeline) runRounds(shard *Shard, yield func(*Match) bool) (err error) {
	if p.report.Statistics, err = shard.Sum(p.report.Statistics); err != nil {
		return err
	}
	asked := *p.Options
	for round := (Round{Survey: true}); round.Survey; {
		if round, err = shard.NextRound(p.report.More); err != nil {
			return err
		}
		opts := asked
		opts.Limit, opts.Offset = round.Limit, round.Offset
		opts.CheckMore, opts.SortByPath = round.CheckMore, round.SortByPath
		if round.Survey {
			opts.Detail, opts.Explain = PathsOnly, false
		}
		p.Options = &opts
		clear(p.matched)
		if !round.None {
			if err := p.rankAndDeliver(yield); err != nil {
				return err
			}
		}
	}
	if asked.CheckMore { // whether more files match is known only to the coordinator
		p.countMatches()
	}
	return nil
}
