package stree

// A join searches one tree for each set of the other. Descending both at once,
// as R-trees do, would prune nearly nothing: two directory entries rule each
// other out only if they share almost no bits.

import (
	"context"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"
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
}

// A leaf is a page of sets to be joined, with the path to it.
type leaf struct {
	*page
	path []step
}

// Pairs returns the k closest pairs that are at most radius apart, closest first
// and ties by A, then B. With k [Unlimited] it is the similarity join. It uses
// every processor.
func (t *Tree) Pairs(ctx context.Context, j Join, k int, radius float64) ([]Pair, Stats, error) {
	if err := checkQuery(j.Metric, k, radius); err != nil {
		return nil, Stats{}, err
	}
	if j.With != nil && j.With.width != t.width {
		return nil, Stats{}, fmt.Errorf("trees of %d and %d bits cannot be joined: code both alike", t.width, j.With.width)
	}
	group, ctx := errgroup.WithContext(ctx)
	leaves := make(chan leaf)
	searches := make([]*search, runtime.GOMAXPROCS(0))
	for i := range searches {
		s := t.joinSearch(j, k, radius)
		searches[i] = s
		group.Go(func() error {
			for l := range leaves {
				if err := s.join(l); err != nil {
					return err
				}
			}
			return nil
		})
	}
	group.Go(func() error {
		defer close(leaves)
		return t.sendLeaves(ctx, leaves)
	})
	if err := group.Wait(); err != nil {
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
	s := &search{tree: j.With, probes: make([]probe, 1), found: newShortlist(k, radius)}
	s.Metric = j.Metric
	if j.With == nil {
		s.tree, s.unordered = t, true
	}
	if j.Shared != nil {
		s.Shared = func(_ int, id uint32) (int, error) { return j.Shared(s.probes[0].ref, id) }
	}
	return s
}

func (t *Tree) sendLeaves(ctx context.Context, leaves chan<- leaf) error {
	return t.walk(func(p *page, path []step) error {
		if p.level > 0 {
			return ctx.Err()
		}
		own, err := t.expanded(p)
		if err != nil {
			return err
		}
		select {
		case leaves <- leaf{own, slices.Clone(path)}:
			return ctx.Err()
		case <-ctx.Done():
			return ctx.Err()
		}
	})
}

// join finds the pairs of each set in a leaf.
func (s *search) join(l leaf) error {
	for i := range l.len() {
		s.probes[0].aim(l.at(i))
		var err error
		if s.unordered {
			l.path[len(l.path)-1].entry = i
			err = s.searchAfter(l.path)
		} else {
			err = s.depthFirst(step{ref: s.tree.root, level: s.tree.rootLevel})
		}
		if err != nil {
			return err
		}
	}
	return nil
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
