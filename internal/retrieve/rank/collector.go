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
	best      []float64 // the highest scores so far, and some lower ones
}

// Collect offers a file.
func (c *Collector) Collect(file int, score float64) {
	if score < c.threshold || score >= c.ceiling {
		return
	}
	c.kept = append(c.kept, Candidate{score, int32(c.Source), int32(file)})
	if score == c.threshold || c.wanted == math.MaxInt {
		return
	}
	if c.best = append(c.best, score); len(c.best)/2 >= c.wanted {
		c.best = keepHighest(c.best, c.wanted)
		c.threshold = c.best[0]
	}
}

// keepHighest cuts scores down to the n highest, in ascending order.
func keepHighest(scores []float64, n int) []float64 {
	slices.Sort(scores)
	return scores[:copy(scores, scores[len(scores)-n:])]
}

// finish returns all the candidates from the threshold up.
func (c *Collector) finish() []Candidate {
	return slices.DeleteFunc(c.kept, func(kept Candidate) bool { return kept.Score < c.threshold })
}
