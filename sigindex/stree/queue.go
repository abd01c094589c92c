package stree

import (
	"cmp"
	"slices"
)

// A candidate is a page, or a set, with the least distance of anything in it.
type candidate struct {
	distance float64
	tie      uint64 // breaks ties of distance: the lower goes first
	ref      uint32
	firstID  uint32
	size     uint32
	level    int32 // of the page; −1 for a set
}

func (c *candidate) before(other *candidate) bool {
	return c.distance < other.distance || c.distance == other.distance && c.tie < other.tie
}

// A queue is a binary heap of candidates with the nearest on top. It is written
// out because container/heap would allocate for each one.
type queue []candidate

func (q *queue) push(c candidate) {
	*q = append(*q, c)
	heap, i := *q, len(*q)-1
	for ; i > 0 && c.before(&heap[(i-1)/2]); i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i] = c
}

func (q *queue) pop() candidate {
	heap := *q
	top, last := heap[0], heap[len(heap)-1]
	*q = heap[:len(heap)-1]
	i := 0
	for child := 1; child < len(*q); i, child = child, 2*child+1 {
		if child+1 < len(*q) && heap[child+1].before(&heap[child]) {
			child++
		}
		if !heap[child].before(&last) {
			break
		}
		heap[i] = heap[child]
	}
	heap[i] = last
	return top
}

// A Pair is two sets and their distance.
type Pair struct {
	A, B     uint32
	Distance float64
}

func (p Pair) before(other Pair) bool {
	return p.Distance < other.Distance || p.Distance == other.Distance && p.ids() < other.ids()
}

func (p Pair) ids() uint64 { return uint64(p.A)<<32 | uint64(p.B) }

// A topK collects the k nearest of the pairs that it is offered. It gathers a quarter
// more and then sorts and trims, which is cheaper than a heap for large k.
type topK struct {
	k     int
	pairs []Pair
	limit Pair // only what comes before this can be among the k
}

func newTopK(k int, radius float64) topK {
	return topK{k: k, limit: Pair{Unlimited, Unlimited, radius}}
}

func (s *topK) admits(p Pair) bool { return !s.limit.before(p) }

func (s *topK) offer(p Pair) {
	if s.admits(p) {
		s.pairs = append(s.pairs, p)
		if n := len(s.pairs); n == s.k || n-s.k > s.k/4 {
			s.limit = s.sorted()[s.k-1]
		}
	}
}

func (s *topK) sorted() []Pair {
	slices.SortFunc(s.pairs, func(a, b Pair) int {
		if a.Distance != b.Distance {
			return cmp.Compare(a.Distance, b.Distance)
		}
		return cmp.Compare(a.ids(), b.ids())
	})
	s.pairs = s.pairs[:min(len(s.pairs), s.k)]
	return s.pairs
}
