package eval

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/sigsearch/sigsearch/eval/internal/collection"
	"github.com/sigsearch/sigsearch/eval/internal/workload"
	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

const (
	// batchSize is how many queries are run together. Each holds sets of blocks in memory.
	batchSize = DefaultSamples
	// A filter's time is the least of up to maxRounds runs. Every filter gets the same
	// number, and no round starts once the batch has taken roundsBudget.
	maxRounds    = 5
	roundsBudget = time.Second
)

// A bench runs workloads on filters, one query at a time on one processor.
type bench struct {
	text     *collection.Collection
	oracle   *oracle
	verifier collection.Verifier
	filters  []*filter
	seed     uint64
	drops    signature.Signature
	outcomes [][]outcome // for each filter, of all workloads so far
}

// A judgedQuery is a query with its true matches and the false drops seen so far.
type judgedQuery struct {
	workload.Query
	expectation
	// falseSets are the different sets of false drops that filters gave. Each is
	// verified once, so equal answers get equal times.
	falseSets []signature.Signature
}

// An outcome is the work, counts and times of one filter on one query.
type outcome struct {
	*judgedQuery
	work                          sigindex.Work
	trueDrops, falseDrops, missed int
	falseSet                      int // an index into falseSets
	filter                        time.Duration
	useful, wasted                time.Duration // verifying the true drops, and the false ones
}

func newBench(
	ctx context.Context, text *collection.Collection, truth *collection.Truth, filters []*filter, seed uint64,
) *bench {
	return &bench{
		text: text, oracle: newOracle(ctx, text, truth), verifier: collection.Verifier{Collection: text},
		filters: filters, seed: seed,
		drops: signature.New(len(text.Blocks)), outcomes: make([][]outcome, len(filters)),
	}
}

// run adds a workload's results to each filter.
func (b *bench) run(ctx context.Context, w workload.Workload, progress func(float64)) error {
	first, done := len(b.outcomes[0]), 0
	for queries := range slices.Chunk(w.Queries, batchSize) {
		batch := make([][]outcome, len(b.filters))
		for _, q := range queries {
			if err := ctx.Err(); err != nil {
				return err
			}
			judged := &judgedQuery{Query: q, expectation: b.oracle.expect(q.Terms)}
			for f := range batch {
				batch[f] = append(batch[f], outcome{judgedQuery: judged})
			}
		}
		within := func(share float64) {
			progress((float64(done) + share*float64(len(queries))) / float64(len(w.Queries)))
		}
		if err := b.filterAll(ctx, batch, func(share float64) { within(share / 2) }); err != nil {
			return err
		}
		for i := range queries {
			within(0.5 + float64(i)/float64(2*len(queries)))
			if err := b.verify(ctx, batch, i); err != nil {
				return err
			}
		}
		for f := range batch {
			b.outcomes[f] = append(b.outcomes[f], batch[f]...)
		}
		done += len(queries)
	}
	for i, f := range b.filters {
		f.Workloads = append(f.Workloads, b.summarise(f, w, b.outcomes[i][first:]))
	}
	return nil
}

// filterAll runs the whole batch on one filter after another. Each filter then has its
// own data in the processor's caches, and other load on the machine slows all alike.
func (b *bench) filterAll(ctx context.Context, batch [][]outcome, progress func(float64)) error {
	started := time.Now()
	for round := 0; round == 0 || round < maxRounds && time.Since(started) < roundsBudget; round++ {
		for f, outcomes := range batch {
			if round == 0 {
				progress(float64(f) / float64(len(batch)))
			}
			for i := range outcomes {
				if err := b.filter(ctx, b.filters[f], &outcomes[i], round == 0); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (b *bench) filter(ctx context.Context, f *filter, o *outcome, first bool) error {
	clear(b.drops)
	started := time.Now()
	work, err := f.search(o.Terms, b.drops)
	took := time.Since(started)
	if err != nil {
		return fmt.Errorf("engine %s: %w", f.Name, err)
	}
	if first {
		o.work, o.filter = work, took
		o.judge(b.drops, b.oracle.truth.Known)
	}
	o.filter = min(o.filter, took)
	return ctx.Err()
}

// judge counts the drops, and leaves only the false ones in the set.
func (o *outcome) judge(drops, known signature.Signature) {
	bitset.And(drops, known)
	o.trueDrops, o.missed = o.matches.Overlap(drops), o.matches.Difference(drops)
	bitset.AndNot(drops, o.matches)
	o.falseDrops = drops.Weight()
	o.falseSet = slices.IndexFunc(o.falseSets, func(set signature.Signature) bool { return slices.Equal(set, drops) })
	if o.falseSet < 0 {
		o.falseSet, o.falseSets = len(o.falseSets), append(o.falseSets, slices.Clone(drops))
	}
}

// verify times the reading of the drops of the batch's ith question.
func (b *bench) verify(ctx context.Context, batch [][]outcome, i int) error {
	judged := batch[0][i].judgedQuery
	q, err := query.Parse(judged.Text, query.Options{Language: b.text.Layout.Language})
	if err != nil {
		return err
	}
	useful := b.verifier.Time(ctx, q, judged.matches)
	wasted := make([]time.Duration, len(judged.falseSets))
	for j, set := range judged.falseSets {
		wasted[j] = b.verifier.Time(ctx, q, set)
	}
	for f := range batch {
		o := &batch[f][i]
		o.useful, o.wasted = useful, wasted[o.falseSet]
	}
	judged.matches, judged.falseSets = nil, nil
	return ctx.Err()
}
