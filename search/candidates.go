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
// many, so it finds the best few first, and the rest only if those run out. Of
// the files found it sorts only the next few, in rounds of growing size.
type candidates struct {
	find    finder
	found   []candidate
	unfound float64 // all other scores are below this
	below   float64 // the scores handed out so far are this or more
	given   int
	sorted  []namedCandidate
}

// A finder appends to kept the files from a floor up to below, at least as many
// as wanted if there are so many. A floor of minus infinity leaves none out.
type finder func(kept []candidate, wanted int, below float64) (_ []candidate, floor float64)

var candidatesPool = sync.Pool{New: func() any { return new(candidates) }}

func newCandidates(wanted int, find finder) *candidates {
	c := candidatesPool.Get().(*candidates)
	*c = candidates{find: find, found: c.found[:0], below: math.Inf(1)}
	c.found, c.unfound = find(c.found, wanted, c.below)
	return c
}

func (c *candidates) release() {
	*c = candidates{found: c.found}
	candidatesPool.Put(c)
}

// replace makes some files the only ones left, in the given order.
func (c *candidates) replace(files []namedCandidate) {
	c.given, c.unfound, c.sorted = len(c.found), math.Inf(-1), files
}

// next returns the best of the remaining candidates: at most n, and none only at the end.
func (c *candidates) next(n int, name func(source) string) []namedCandidate {
	if len(c.sorted) == 0 && c.given == len(c.found) && !math.IsInf(c.unfound, -1) {
		c.given, c.below = 0, c.unfound
		c.found, c.unfound = c.find(c.found[:0], math.MaxInt, c.unfound)
	}
	if len(c.sorted) < n && c.given < len(c.found) {
		floor, first := c.floor(max(n, 12, 4*c.given)), len(c.sorted)
		for _, candidate := range c.found {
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
	if n >= len(c.found)-c.given {
		return floor
	}
	best := make([]float64, 0, 2*n)
	keepBest := func() {
		slices.Sort(best)
		best = best[:copy(best, best[len(best)-n:])]
		floor = best[0]
	}
	for i := range c.found {
		if score := c.found[i].score; score > floor && score < c.below {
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
