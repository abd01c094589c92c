package stree

import (
	"errors"
	"fmt"
	"slices"
)

// A Query asks for the sets nearest to one set, or to several.
type Query struct {
	Sets      []Set
	Metric    Metric
	Aggregate Aggregate // of the distances from several Sets
	Exclude   []uint32  // IDs to leave out of the answer

	// Shared returns how many items Sets[set] really shares with the set id. It
	// is needed where items were hashed, and makes the answer exact: the tree
	// filters, and asks only about sets that could still be in the answer.
	Shared func(set int, id uint32) (int, error)

	// DepthFirst searches as the paper's figure 4 does. The answer is the same as
	// with best-first search, which reads the fewest pages but keeps a queue.
	DepthFirst bool
}

// A Neighbour is a set and its distance from a query.
type Neighbour struct {
	ID       uint32
	Distance float64
}

// Stats counts what a similarity query did.
type Stats struct {
	Pages   int // pages read
	Entries int // directory entries compared
	Sets    int // signatures of sets compared
	Refined int // sets whose real items were asked about
}

// Nearest returns the k sets nearest to q that are at most radius away, nearest
// first and ties by ID. Either limit may be [Unlimited].
func (t *Tree) Nearest(q Query, k int, radius float64) ([]Neighbour, Stats, error) {
	if err := checkQuery(q.Metric, k, radius); err != nil {
		return nil, Stats{}, err
	}
	if len(q.Sets) == 0 || q.Aggregate < Average || q.Aggregate > Maximum {
		return nil, Stats{}, errors.New(
			"a query needs at least one set, and Average, Minimum or Maximum as its aggregate")
	}
	s := search{tree: t, Query: q, found: newTopK(k, radius)}
	for _, set := range q.Sets {
		e, err := t.leafEntry(0, set)
		if err != nil {
			return nil, Stats{}, err
		}
		s.probes = append(s.probes, probe{entry: e})
	}
	traverse := s.bestFirst
	// With no k to reach, the order of the visits cannot save any.
	if q.DepthFirst || k >= t.count && q.Shared == nil {
		traverse = s.depthFirst
	}
	if err := traverse(step{ref: t.root, level: t.rootLevel}); err != nil {
		return nil, s.stats, err
	}
	neighbours := make([]Neighbour, 0, len(s.found.pairs))
	for _, p := range s.found.sorted() {
		neighbours = append(neighbours, Neighbour{p.B, p.Distance})
	}
	return neighbours, s.stats, nil
}

// A search is a branch-and-bound traversal. It finds pairs of the first probe,
// whose ID is 0 unless it comes from a join, and the sets of the tree.
type search struct {
	Query
	tree      *Tree
	probes    []probe
	unordered bool // a pair names its lower ID first
	found     topK
	flush     func([]Pair) (Pair, error) // [Join.Flush]
	stats     Stats

	pending  queue // a heap when best-first, a stack when depth-first
	view     page
	overlaps [maxCapacity]uint32
	bounds   [maxCapacity]float64
}

func (s *search) pair(id uint32, distance float64) Pair {
	own := s.probes[0].ref
	if s.unordered && id < own {
		return Pair{id, own, distance}
	}
	return Pair{own, id, distance}
}

func (s *search) bestFirst(from step) error {
	err := s.expand(from, s.pending.push)
	for err == nil && len(s.pending) > 0 {
		next := s.pending.pop()
		if next.distance > s.found.limit.Distance {
			break
		}
		err = s.visit(next, s.pending.push)
	}
	return err
}

func (s *search) depthFirst(from step) error {
	push := func(c candidate) { s.pending = append(s.pending, c) }
	err := s.expand(from, push)
	for sorted := 0; err == nil && len(s.pending) > 0; {
		if s.found.k < Unlimited {
			slices.SortFunc(s.pending[sorted:], func(a, b candidate) int {
				if a.before(&b) {
					return 1
				}
				return -1
			})
		}
		sorted = len(s.pending) - 1
		next := s.pending[sorted]
		s.pending = s.pending[:sorted]
		err = s.visit(next, push)
	}
	return err
}

func (s *search) visit(c candidate, push func(candidate)) error {
	switch {
	case !s.found.admits(s.pair(c.firstID, c.distance)):
		return nil
	case c.level < 0:
		return s.refine(c)
	}
	return s.expand(step{ref: c.ref, level: int(c.level)}, push)
}

// expand reads a page, and pushes what could be in the answer among its entries
// from at.entry on. Sets that need no refinement go straight to the results.
func (s *search) expand(at step, push func(candidate)) error {
	p, err := s.tree.page(at.ref, at.level, &s.view)
	if err != nil {
		return err
	}
	s.stats.Pages++
	if p.level > 0 {
		s.stats.Entries += p.len()
	} else {
		s.stats.Sets += p.len()
	}
	for i, bound := range s.boundsOf(p) {
		if bound > s.found.limit.Distance || i < at.entry {
			continue
		}
		pair := s.pair(p.firstIDs[i], bound)
		switch {
		case !s.found.admits(pair), p.level == 0 && slices.Contains(s.Exclude, p.refs[i]):
		case p.level == 0 && s.Shared == nil:
			s.found.offer(pair)
		default:
			// Of equal bounds, the paper takes the entry of least area first.
			tie := uint64(p.areas[i])<<32 | uint64(p.firstIDs[i])
			push(candidate{bound, tie, p.refs[i], p.firstIDs[i], p.minSizes[i], int32(p.level - 1)})
		}
	}
	return nil
}

func (s *search) boundsOf(p *page) []float64 {
	overlaps, bounds := s.overlaps[:p.len()], s.bounds[:p.len()]
	for j := range s.probes {
		probe := &s.probes[j]
		probe.overlaps(overlaps, p)
		for i, overlap := range overlaps {
			bound := probe.bound(s.Metric, p, i, overlap)
			if j > 0 {
				bound = s.Aggregate.fold(bounds[i], bound)
			}
			bounds[i] = bound
		}
	}
	for i := 0; (len(s.probes) > 1 || s.Metric == Cosine) && i < len(bounds); i++ {
		bounds[i] = s.Aggregate.finish(bounds[i], len(s.probes), s.Metric)
	}
	return bounds
}

func (s *search) refine(c candidate) error {
	s.stats.Refined++
	var total float64
	for j := range s.probes {
		shared, err := s.Shared(j, c.ref)
		if err != nil {
			return err
		}
		a, b := int(s.probes[j].minSize), int(c.size)
		if shared < 0 || shared > min(a, b) {
			return fmt.Errorf("sets of %d and %d items cannot share %d: give each set its true size", a, b, shared)
		}
		d := s.Metric.unrounded(a, b, shared)
		if j > 0 {
			d = s.Aggregate.fold(total, d)
		}
		total = d
	}
	s.found.offer(s.pair(c.ref, s.Aggregate.finish(total, len(s.probes), s.Metric)))
	return nil
}
