package search

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/sigsearch/sigsearch/internal/index"
)

// A source is a file of a part of the index, or one of the view's fresh files.
type source struct{ part, file int32 }

const unindexed = -1

func (r *run) name(s source) string {
	if s.part == unindexed {
		return r.view.Fresh[s.file].Path
	}
	return r.plans[s.part].Path(int(s.file))
}

type candidate struct {
	score float64
	source
}

type namedCandidate struct {
	candidate
	name string
}

// candidates hands out scored files in order. Most searches want a few of very
// many, so it sorts only the next few, in rounds of growing size.
type candidates struct {
	all    []candidate
	scores []float64 // zero between uses
	below  float64   // the scores handed out so far are this or more
	given  int
	sorted []namedCandidate
}

var candidatesPool = sync.Pool{New: func() any { return new(candidates) }}

func newCandidates() *candidates {
	c := candidatesPool.Get().(*candidates)
	c.all, c.below, c.given, c.sorted = c.all[:0], math.Inf(1), 0, nil
	return c
}

func (c *candidates) release() { candidatesPool.Put(c) }

func (c *candidates) zeros(n int) []float64 {
	if len(c.scores) < n {
		c.scores = make([]float64, n)
	}
	return c.scores
}

// next returns the best n of the remaining candidates, or all that remain.
func (c *candidates) next(n int, name func(source) string) []namedCandidate {
	if len(c.sorted) < n && c.given < len(c.all) {
		floor, first := c.floor(max(n, 16, 4*c.given)), len(c.sorted)
		for _, candidate := range c.all {
			if candidate.score >= floor && candidate.score < c.below {
				c.sorted = append(c.sorted, namedCandidate{candidate, name(candidate.source)})
			}
		}
		c.below, c.given = floor, c.given+len(c.sorted)-first
		slices.SortFunc(c.sorted[first:], func(a, b namedCandidate) int {
			if a.score != b.score {
				return cmp.Compare(b.score, a.score)
			}
			return index.ComparePaths(a.name, b.name)
		})
	}
	batch := c.sorted[:min(n, len(c.sorted))]
	c.sorted = c.sorted[len(batch):]
	return batch
}

// floor returns the nth best of the scores not yet handed out.
func (c *candidates) floor(n int) float64 {
	floor := math.Inf(-1)
	if n >= len(c.all)-c.given {
		return floor
	}
	best := make([]float64, 0, 2*n)
	keepBest := func() {
		slices.Sort(best)
		best = best[:copy(best, best[len(best)-n:])]
		floor = best[0]
	}
	for i := range c.all {
		if score := c.all[i].score; score > floor && score < c.below {
			if best = append(best, score); len(best) == cap(best) {
				keepBest()
			}
		}
	}
	keepBest()
	return floor
}

// putBack returns the unused end of the last batch.
func (c *candidates) putBack(unused []namedCandidate) {
	c.sorted = unused[:len(unused)+len(c.sorted)] // they are still side by side
}
