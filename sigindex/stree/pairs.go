package stree

// A join searches one tree for each set of the other. Descending both at once,
// as R-trees do, would prune nearly nothing: two directory entries rule each
// other out only if they share almost no bits.

import (
	"context"
	"fmt"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
)

// A Join asks for pairs of near sets.
type Join struct {
	// With holds the second set of each pair. If it is nil, both come from the one
	// tree, and each pair appears once, with the lower ID first.
	With   *Tree
	Metric Metric

	// Shared is [Query.Shared] for the sets a and b, of which b is in With. It is
	// called from several goroutines at once.
	Shared func(a, b uint32) (int, error)

	// Flush, if set, takes pairs as they pile up, in no order, so that the answer may be larger than memory.
	// [Tree.Pairs] then returns only the rest. Flush returns the last pair that is still wanted. It is called
	// from several goroutines at once, and must not keep the slice.
	Flush func(pairs []Pair) (last Pair, err error)
}

// flushAt is how many pairs a goroutine holds before it calls [Join.Flush].
const flushAt = 1 << 12

// Pairs returns the k closest pairs that are at most radius apart, closest first
// and ties by A, then B. With k [Unlimited] it is the similarity join. It uses
// every processor.
func (t *Tree) Pairs(ctx context.Context, j Join, k int, radius float64) ([]Pair, Stats, error) {
	if err := checkQuery(j.Metric, k, radius); err != nil {
		return nil, Stats{}, err
	}
	if j.With != nil && j.With.width != t.width {
		return nil, Stats{}, fmt.Errorf("trees of %d and %d bits cannot be joined: code both alike",
			t.width, j.With.width)
	}
	var leaves [][]step
	err := t.walk(func(p *page, path []step) error {
		if p.level == 0 {
			leaves = append(leaves, slices.Clone(path))
		}
		return nil
	})
	if err != nil {
		return nil, Stats{}, err
	}
	searches := make([]*search, parallel.Workers())
	for i := range searches {
		searches[i] = t.joinSearch(j, k, radius)
	}
	err = parallel.EachOn(ctx, len(searches), len(leaves), func(worker, i int) error {
		return searches[worker].join(t, leaves[i])
	})
	if err != nil {
		return nil, Stats{}, err
	}
	all := searches[0]
	for _, s := range searches[1:] {
		all.found.pairs = append(all.found.pairs, s.found.pairs...)
		all.stats.Pages += s.stats.Pages
		all.stats.Entries += s.stats.Entries
		all.stats.Sets += s.stats.Sets
		all.stats.Refined += s.stats.Refined
	}
	return all.found.sorted(), all.stats, nil
}

func (t *Tree) joinSearch(j Join, k int, radius float64) *search {
	s := &search{tree: j.With, probes: make([]probe, 1), found: newTopK(k, radius), flush: j.Flush}
	s.Metric = j.Metric
	if j.With == nil {
		s.tree, s.unordered = t, true
	}
	if j.Shared != nil {
		s.Shared = func(_ int, id uint32) (int, error) { return j.Shared(s.probes[0].ref, id) }
	}
	return s
}

// join finds the pairs of each set in the leaf of t at the end of path.
func (s *search) join(t *Tree, path []step) error {
	at := &path[len(path)-1]
	leaf, err := t.page(at.ref, 0, new(page))
	if err == nil {
		leaf, err = t.expanded(leaf)
	}
	for ; err == nil && at.entry < leaf.len(); at.entry++ {
		if s.probes[0].reset(leaf.at(at.entry)); s.unordered {
			err = s.searchAfter(path)
		} else {
			err = s.depthFirst(step{ref: s.tree.root, level: s.tree.rootLevel})
		}
		if err == nil && s.flush != nil && len(s.found.pairs) >= flushAt {
			var last Pair
			if last, err = s.flush(s.found.pairs); s.found.admits(last) {
				s.found.limit = last
			}
			s.found.pairs = s.found.pairs[:0]
		}
	}
	return err
}

// searchAfter searches all that lies to the right of a path. It starts in the
// leaf, where the nearest sets most likely are.
func (s *search) searchAfter(path []step) error {
	for _, at := range slices.Backward(path) {
		at.entry++
		if err := s.depthFirst(at); err != nil {
			return err
		}
	}
	return nil
}
