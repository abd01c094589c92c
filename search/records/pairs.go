package records

// Pairs are found for two segments at a time. Each segment numbers its items in its own way, so the sets of the
// first are renumbered as the second would. Those that could still be near enough are searched for in its tree.

import (
	"context"
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/sigsearch/sigsearch/sigindex/stree"
	"github.com/sigsearch/sigsearch/signature"
)

// batchSize is how many sets of one segment are searched for in another at once.
const batchSize = 4096

// A join gathers the closest pairs.
type join struct {
	*collector
	stats NearStats
}

// Pairs calls visit with the closest pairs of records, closest first and ties by number.
// The second of each pair is a record of other or, if that is nil, a later one of f.
func (f *File) Pairs(ctx context.Context, other *File, l Limits,
	visit func(a, b int, distance float64) error,
) (stats NearStats, err error) {
	if err := l.validate(); err != nil {
		return stats, err
	}
	run := func(first, second *index) error {
		j := &join{f.newCollector(l), NearStats{Records: second.records()}}
		defer j.close()
		err := first.eachSetSegment(ctx, func(a *setSegment) error {
			return second.eachSetSegment(ctx, func(b *setSegment) error {
				switch {
				case first != second || a.first < b.first:
					return j.searchAcross(ctx, a, b)
				case a.first == b.first:
					set := func(id uint32) ([]uint32, error) { return a.set(make([]uint32, 0, 32), id) }
					return j.search(ctx, a.tree, set, func(id int) int { return a.first + id }, a)
				}
				return nil
			})
		})
		if stats = j.stats; err != nil {
			return err
		}
		first.answering, second.answering = true, true
		return j.each(ctx, func(p stree.Pair) error { return visit(int(p.A)+1, int(p.B)+1, p.Distance) })
	}
	err = f.withSets(ctx, func(ix *index) error {
		if other == nil {
			return run(ix, ix)
		}
		return other.withSets(ctx, func(second *index) error { return run(ix, second) })
	})
	return stats, err
}

// search pairs the sets of a tree, which may be p's own, with those of segment p. For an ID in the tree,
// set returns the items as p numbers them, and record the number in its file, which must rise with the ID.
func (j *join) search(ctx context.Context, tree *stree.Tree,
	set func(id uint32) ([]uint32, error), record func(id int) int, p *setSegment,
) error {
	radius, possible := j.radius(record(0), p.first)
	if !possible {
		return nil
	}
	var mutex sync.Mutex
	q := stree.Join{Metric: j.metric, Flush: func(found []stree.Pair) (last stree.Pair, err error) {
		mutex.Lock()
		defer mutex.Unlock()
		for i := 0; err == nil && i < len(found); i++ {
			pair := found[i]
			pair.A, pair.B = uint32(record(int(pair.A))), uint32(p.first)+pair.B
			err = j.add(ctx, pair)
		}
		// In the tree's IDs. It may admit a few pairs too many, which add drops.
		a := sort.Search(tree.Len(), func(id int) bool { return record(id) >= int(j.last.A) })
		return stree.Pair{A: uint32(a), B: math.MaxUint32, Distance: j.last.Distance}, err
	}}
	if tree != p.tree {
		q.With = p.tree
	}
	if !p.exact() {
		q.Shared = func(a, b uint32) (int, error) {
			items, err := set(a)
			if err != nil {
				return 0, err
			}
			return p.shared(items, b)
		}
	}
	found, work, err := tree.Pairs(ctx, q, j.treeK(), radius)
	if j.stats.add(work); err == nil {
		_, err = q.Flush(found)
	}
	return err
}

// searchAcross finds the pairs of a record of a with one of b, in batches of a's records.
func (j *join) searchAcross(ctx context.Context, a, b *setSegment) error {
	if _, possible := j.radius(a.first, b.first); !possible {
		return nil
	}
	t := renumbering{from: a, to: b, numbers: make([]uint32, a.items)}
	var records []uint32
	var sets [][]uint32
	var set []uint32
	for id, items := 0, 0; id < a.sets.len(); id++ {
		radius, possible := j.radius(a.first+id, b.first)
		err := ctx.Err()
		if err == nil && possible {
			set, possible, err = t.candidate(set[:0], uint32(id), j.metric, radius)
		}
		if err != nil {
			return err
		}
		if possible {
			records, sets, items = append(records, uint32(a.first+id)), append(sets, slices.Clone(set)), items+len(set)
		}
		if len(sets) == batchSize || items > j.file.budget.values || len(sets) > 0 && id == a.sets.len()-1 {
			if err := j.searchBatch(ctx, records, sets, b); err != nil {
				return err
			}
			records, sets, items = records[:0], sets[:0], 0
		}
	}
	return nil
}

// searchBatch finds the pairs of some records, whose sets are numbered as p numbers them, with those of p.
func (j *join) searchBatch(ctx context.Context, records []uint32, sets [][]uint32, p *setSegment) error {
	tree, err := p.load(len(sets), func(i int) []uint32 { return sets[i] })
	if err != nil {
		return err
	}
	set := func(id uint32) ([]uint32, error) { return sets[id], nil }
	return j.search(ctx, tree, set, func(id int) int { return int(records[id]) }, p)
}

// A renumbering gives the items of one segment the numbers that they have in another. Those that the other
// lacks get numbers beyond its own.
type renumbering struct {
	from, to *setSegment
	numbers  []uint32            // for each item its new number + 1, or 0 until it is needed
	hashes   signature.Signature // a Bloom filter of the sets of to, made once only equal sets are sought
}

// candidate appends the renumbered set of a record, and reports whether any set of the other
// segment could be within radius of it. Items that the other segment lacks rule most records out.
func (t *renumbering) candidate(set []uint32, id uint32, m stree.Metric, radius float64) ([]uint32, bool, error) {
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

func (t *renumbering) number(item uint32) (uint32, error) {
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

func (t *renumbering) hashSets() (err error) {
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
func (t *renumbering) hash(set []uint32) int {
	var hash uint64
	for _, item := range set {
		hash = (hash ^ hash>>32 + uint64(item) + 1) * 0x9e3779b97f4a7c15
	}
	return int((hash >> 32) * uint64(64*len(t.hashes)) >> 32)
}
