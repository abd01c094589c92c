package records

// Pairs are found for two segments at a time. The sets of the first are numbered as the second
// numbers its items, and those that could still be near enough are searched for in its tree.

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/sigindex/stree"
	"github.com/sigsearch/sigsearch/signature"
)

// batchSize is how many sets of one segment are searched for in another at once.
const batchSize = 4096

// A join gathers the closest pairs.
type join struct {
	collector
	stats NearStats
}

// Pairs returns the closest pairs of records, closest first and ties by number.
// The second of each pair is a record of other or, if that is nil, a later one of f.
func (f *File) Pairs(ctx context.Context, other *File, l Limits) (pairs []stree.Pair, stats NearStats, err error) {
	limits, err := l.bounds()
	if err != nil {
		return nil, stats, err
	}
	run := func(first, second *setIndex) error {
		j := &join{collector{bounds: limits, budget: f.budget}, NearStats{Records: second.records()}}
		err := first.eachSetSegment(ctx, func(a *setSegment) error {
			return second.eachSetSegment(ctx, func(b *setSegment) error {
				switch {
				case first != second || a.first < b.first:
					return j.across(ctx, a, b)
				case a.first == b.first:
					return j.inside(ctx, a)
				}
				return nil
			})
		})
		if err == nil {
			pairs, err = j.sorted(ctx)
		}
		stats = j.stats
		return err
	}
	err = f.withSets(ctx, func(ix *setIndex) error {
		if other == nil {
			return run(ix, ix)
		}
		return other.withSets(ctx, func(second *setIndex) error { return run(ix, second) })
	})
	for i := range pairs {
		pairs[i].A++
		pairs[i].B++
	}
	return pairs, stats, err
}

// inside finds the pairs of one segment.
func (j *join) inside(ctx context.Context, p *setSegment) error {
	radius, open := j.radius(p.first, p.first)
	if !open {
		return nil
	}
	set := func(id uint32) ([]uint32, error) { return p.set(make([]uint32, 0, 32), id) }
	found, err := j.search(ctx, p.tree, nil, p, set, radius)
	if err != nil {
		return err
	}
	for i := range found {
		found[i].A += uint32(p.first)
		found[i].B += uint32(p.first)
	}
	return j.add(found)
}

// search joins the sets of a tree with those of segment p, whose own tree is with unless that is nil.
func (j *join) search(ctx context.Context, tree, with *stree.Tree, p *setSegment,
	set func(id uint32) ([]uint32, error), radius float64,
) ([]stree.Pair, error) {
	q := stree.Join{With: with, Metric: j.metric}
	// Each worker keeps up to K pairs. Where those might not fit, they are counted as they are found.
	counted := j.k > j.budget.answers/parallel.Workers()
	var held atomic.Int64
	held.Store(int64(len(j.pairs)))
	if counted || !p.exact() {
		q.Shared = func(a, b uint32) (int, error) {
			items, err := set(a)
			if err != nil {
				return 0, err
			}
			shared, size, err := p.shared(items, b)
			if counted && j.metric.Distance(len(items), size, shared) <= radius &&
				held.Add(1) > int64(j.budget.answers) {
				return 0, j.tooMany()
			}
			return shared, err
		}
	}
	found, work, err := tree.Pairs(ctx, q, j.k, radius)
	j.stats.add(work)
	return found, err
}

// across finds the pairs of a record of a with one of b.
func (j *join) across(ctx context.Context, a, b *setSegment) error {
	if _, open := j.radius(a.first, b.first); !open {
		return nil
	}
	t := translation{from: a, to: b, numbers: make([]uint32, a.items)}
	var records []uint32
	var sets [][]uint32
	var set []uint32
	for id, items := 0, 0; id < a.sets.len(); id++ {
		radius, open := j.radius(a.first+id, b.first)
		err := ctx.Err()
		if err == nil && open {
			set, open, err = t.candidate(set[:0], uint32(id), j.metric, radius)
		}
		if err != nil {
			return err
		}
		if open {
			records, sets, items = append(records, uint32(a.first+id)), append(sets, slices.Clone(set)), items+len(set)
		}
		if len(sets) == batchSize || items > j.budget.cells || len(sets) > 0 && id == a.sets.len()-1 {
			if err := j.batch(ctx, records, sets, b); err != nil {
				return err
			}
			records, sets, items = records[:0], sets[:0], 0
		}
	}
	return nil
}

// batch finds the pairs of some records, whose sets are numbered as p numbers them, with those of p.
func (j *join) batch(ctx context.Context, records []uint32, sets [][]uint32, p *setSegment) error {
	tree, err := p.load(len(sets), func(i int) []uint32 { return sets[i] })
	if err != nil {
		return err
	}
	radius, _ := j.radius(int(records[0]), p.first)
	found, err := j.search(ctx, tree, p.tree, p, func(id uint32) ([]uint32, error) { return sets[id], nil }, radius)
	if err != nil {
		return err
	}
	for i := range found {
		found[i].A = records[found[i].A]
		found[i].B += uint32(p.first)
	}
	return j.add(found)
}

// A translation numbers the items of one segment as another does.
type translation struct {
	from, to *setSegment
	numbers  []uint32            // each + 1, or 0 until it is needed
	hashes   signature.Signature // a bit for the hash of each set of to, once equal sets are sought
}

// candidate appends the translated set of a record, and reports whether any set of the other
// segment could be within radius of it. Items that the other segment lacks rule most records out.
func (t *translation) candidate(set []uint32, id uint32, m stree.Metric, radius float64) ([]uint32, bool, error) {
	set, err := t.from.set(set, id)
	known := len(set)
	for i := 0; err == nil && i < len(set); i++ {
		if set[i], err = t.number(set[i]); int(set[i]) >= t.to.items {
			if known--; m.Distance(len(set), known, known) > radius {
				return set, false, err
			}
		}
	}
	if err != nil {
		return set, false, err
	}
	slices.Sort(set)
	if radius > 0 && (m != stree.Hamming || radius >= 1) {
		return set, true, nil
	}
	if t.hashes == nil {
		err = t.hashSets()
	}
	return set, t.hashes.Has(t.hash(set)), err
}

func (t *translation) number(item uint32) (uint32, error) {
	if int(item) >= len(t.numbers) {
		return 0, t.from.file.Corrupt("a record has an item that is not listed")
	}
	if t.numbers[item] == 0 {
		text, err := t.from.dictionary.at(item)
		if err != nil {
			return 0, err
		}
		number, found, err := t.to.dictionary.find(text)
		if err != nil {
			return 0, err
		} else if !found {
			number = uint32(t.to.items) + item
		}
		t.numbers[item] = number + 1
	}
	return t.numbers[item] - 1, nil
}

func (t *translation) hashSets() (err error) {
	const bitsPerSet = 256
	t.hashes = signature.New(min(bitsPerSet*t.to.sets.len(), math.MaxInt32))
	var set []uint32
	for id := 0; err == nil && id < t.to.sets.len(); id++ {
		set, err = t.to.set(set[:0], uint32(id))
		t.hashes.Set(t.hash(set))
	}
	return err
}

// hash returns the bit of a set in t.hashes.
func (t *translation) hash(set []uint32) int {
	var hash uint64
	for _, item := range set {
		hash = (hash ^ hash>>32 + uint64(item) + 1) * 0x9e3779b97f4a7c15
	}
	return int((hash >> 32) * uint64(64*len(t.hashes)) >> 32)
}
