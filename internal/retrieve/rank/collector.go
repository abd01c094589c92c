package rank

import (
	"math"
	"slices"
)

// A Candidate is a scored file that may match.
type Candidate struct {
	Score  float64
	Source int32 // among those of the search
	File   int32 // among those of the source
}

// A Collector keeps at least the best so many of the scores that lie below a ceiling.
type Collector struct {
	// Source is that of the files now being collected.
	Source int

	kept      []Candidate
	wanted    int
	ceiling   float64
	threshold float64   // no lower score is among the best
	best      []float64 // the highest scores so far; once there are as many as wanted, a heap with the least first

	segments []*segmentScorer // offered, and not yet scored
}

// Collect offers a file.
func (c *Collector) Collect(file int, score float64) {
	if score < c.threshold || score >= c.ceiling {
		return
	}
	c.kept = append(c.kept, Candidate{score, int32(c.Source), int32(file)})
	switch {
	case c.wanted == math.MaxInt:
	case len(c.best) == c.wanted:
		c.replaceLeast(score)
		c.threshold = c.best[0]
	default:
		if c.best = append(c.best, score); len(c.best) == c.wanted {
			slices.Sort(c.best)
			c.threshold = c.best[0]
		}
	}
}

// needed returns the bound that a file must have to be worth scoring. It is a little under the threshold, so that
// rounding never skips a tie.
func (c *Collector) needed() float64 { return c.threshold * (1 - 1e-9) }

func (c *Collector) replaceLeast(score float64) {
	heap, at := c.best, 0
	for child := 1; child < len(heap); at, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1] < heap[child] {
			child++
		}
		if heap[child] >= score {
			break
		}
		heap[at] = heap[child]
	}
	heap[at] = score
}

// keepHighest cuts scores down to the n highest, in ascending order.
func keepHighest(scores []float64, n int) []float64 {
	slices.Sort(scores)
	return scores[:copy(scores, scores[len(scores)-n:])]
}

// finish returns all the candidates from the threshold up.
func (c *Collector) finish() []Candidate {
	c.scoreSegments()
	return slices.DeleteFunc(c.kept, func(kept Candidate) bool { return kept.Score < c.threshold })
}
