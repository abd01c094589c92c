package rank

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/sigsearch/sigsearch/internal/index"
)

// A Ranked candidate has the path that breaks ties.
type Ranked struct {
	Candidate
	Path string
}

// ComparePaths orders candidates by path, and the parts of one file as they come in it.
func ComparePaths(a, b Ranked) int {
	return cmp.Or(index.ComparePaths(a.Path, b.Path), cmp.Compare(a.File, b.File))
}

// A Queue hands out candidates best first, and ties by path. Most searches want
// a few of very many, so it collects the best few first, and many more only if
// those run out. Of those collected it sorts only the next few, in rounds of growing size.
type Queue struct {
	collect func(*Collector)
	path    func(Candidate) string

	collector Collector // whose memory is used again
	collected []Candidate
	threshold float64 // all other scores are below this
	ceiling   float64 // the scores sorted so far are this or more
	taken     int     // how many of collected have been sorted
	sorted    []Ranked
}

var queues = sync.Pool{New: func() any { return new(Queue) }}

// NewQueue returns the queue of the files that collect offers, of which so many
// will probably be wanted. It may call collect a few times. The caller must Close the queue.
func NewQueue(wanted int, collect func(*Collector), path func(Candidate) string) *Queue {
	q := queues.Get().(*Queue)
	*q = Queue{collect: collect, path: path, collector: q.collector}
	q.fill(wanted, math.Inf(1))
	return q
}

// Close lets a later search use the queue's memory.
func (q *Queue) Close() {
	*q = Queue{collector: q.collector}
	queues.Put(q)
}

func (q *Queue) fill(wanted int, ceiling float64) {
	c := &q.collector
	*c = Collector{kept: c.kept[:0], best: c.best[:0], segments: c.segments[:0]}
	c.wanted, c.ceiling, c.threshold = wanted, ceiling, math.Inf(-1)
	q.collect(c)
	q.collected, q.threshold, q.ceiling, q.taken = c.finish(), c.threshold, ceiling, 0
}

// moreWanted returns how many candidates to collect once those collected have run out.
func (q *Queue) moreWanted() int {
	const growth, many = 16, 1 << 14
	if len(q.collected) > many/growth {
		return math.MaxInt
	}
	return growth * len(q.collected)
}

// Next returns the best of the remaining candidates: at most n, and none only at the end.
func (q *Queue) Next(n int) []Ranked {
	if len(q.sorted) == 0 && q.taken == len(q.collected) && !math.IsInf(q.threshold, -1) {
		q.fill(q.moreWanted(), q.threshold)
	}
	if len(q.sorted) < n && q.taken < len(q.collected) {
		q.sortMore(max(n, 12, 4*q.taken))
	}
	batch := q.sorted[:min(n, len(q.sorted))]
	q.sorted = q.sorted[len(batch):]
	return batch
}

// PutBack returns the unused end of the last batch.
func (q *Queue) PutBack(unused []Ranked) {
	q.sorted = unused[:len(unused)+len(q.sorted)] // they are still side by side
}

// Replace makes some candidates the only ones left, in the given order.
func (q *Queue) Replace(candidates []Ranked) {
	q.taken, q.threshold, q.sorted = len(q.collected), math.Inf(-1), candidates
}

// sortMore adds the next n candidates to sorted, and all that tie with the last.
func (q *Queue) sortMore(n int) {
	floor, first := q.nthScore(n), len(q.sorted)
	q.sorted = slices.Grow(q.sorted, min(n, len(q.collected)-q.taken))
	for _, c := range q.collected {
		if c.Score >= floor && c.Score < q.ceiling {
			q.sorted = append(q.sorted, Ranked{c, q.path(c)})
		}
	}
	q.ceiling, q.taken = floor, q.taken+len(q.sorted)-first
	slices.SortFunc(q.sorted[first:], func(a, b Ranked) int {
		if a.Score != b.Score {
			return cmp.Compare(b.Score, a.Score)
		}
		return ComparePaths(a, b)
	})
}

// nthScore returns the nth best of the scores not yet sorted.
func (q *Queue) nthScore(n int) float64 {
	floor := math.Inf(-1)
	if n >= len(q.collected)-q.taken {
		return floor
	}
	best := make([]float64, 0, 2*n)
	for i := range q.collected {
		if score := q.collected[i].Score; score > floor && score < q.ceiling {
			if best = append(best, score); len(best) == cap(best) {
				best = keepHighest(best, n)
				floor = best[0]
			}
		}
	}
	return keepHighest(best, n)[0]
}
