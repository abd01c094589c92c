package rank

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/sigsearch/sigsearch/internal/retrieve/plan"
)

// maxScore skips the files that cannot reach a collector's threshold, after
// Turtle and Flood, "Query evaluation: strategies and optimizations".
type maxScore struct {
	terms     []scoredTerm  // in the query's order
	byWeight  []*scoredTerm // lightest first
	threshold float64       // for which the terms' conditions hold
}

// A scoredTerm is an atom that counts in the score, and what the threshold asks of it.
type scoredTerm struct {
	atom     int
	weight   float64
	postings *plan.Postings
	// A file must hold some essential term and each required one, and no term
	// fewer than leastCount times.
	essential, required bool
	leastCount          uint32
	counts              [64]uint32 // in the 64 files in hand
}

// ScoreSegment collects the candidates of a plan, scored from its postings.
func (s *Scorer) ScoreSegment(p *plan.Plan, c *Collector) {
	m := &s.maxScore
	m.start(s.weights, p)
	m.setThreshold(c.threshold, s.base)
	sizes := p.Sizes()
	var scores [64]float64
	for word, files := range p.Possible {
		if files == 0 {
			continue
		}
		if c.threshold != m.threshold {
			m.setThreshold(c.threshold, s.base)
		}
		if files = m.narrow(word, files); files == 0 {
			continue
		}
		for i := range m.terms {
			t := &m.terms[i]
			for holders := files & t.postings.Files[word]; holders != 0; holders &= holders - 1 {
				bit := bits.TrailingZeros64(holders) % 64
				scores[bit] += s.termScore(t.weight, t.counts[bit], sizes.Of(64*word+bit))
			}
		}
		for ; files != 0; files &= files - 1 {
			bit := bits.TrailingZeros64(files) % 64
			if scores[bit] >= c.threshold {
				c.Collect(64*word+bit, scores[bit])
			}
			scores[bit] = 0
		}
	}
}

// start points the terms at the postings of a segment.
func (m *maxScore) start(weights []float64, p *plan.Plan) {
	if m.terms == nil {
		m.terms = make([]scoredTerm, 0, len(weights))
		for atom, weight := range weights {
			if weight > 0 {
				m.terms = append(m.terms, scoredTerm{atom: atom, weight: weight})
				m.byWeight = append(m.byWeight, &m.terms[len(m.terms)-1])
			}
		}
		slices.SortFunc(m.byWeight, func(a, b *scoredTerm) int { return cmp.Compare(a.weight, b.weight) })
	}
	for _, t := range m.byWeight {
		t.postings = p.Postings(t.atom)
	}
}

// setThreshold relies on a term adding less than its weight to any score.
func (m *maxScore) setThreshold(threshold, base float64) {
	m.threshold = threshold
	threshold *= 1 - 1e-9 // so that rounding never skips a tie
	var total, lighter float64
	for _, t := range m.byWeight {
		total += t.weight
	}
	for _, t := range m.byWeight {
		lighter += t.weight
		own := threshold - (total - t.weight) // what it must add, if all the others add their most
		t.essential, t.required, t.leastCount = lighter >= threshold, own > 0, 0
		if t.required {
			t.leastCount = uint32(min(own*base/max(t.weight-own, 1e-300), 1<<31))
		}
	}
}

// narrow returns those of 64 files that may reach the threshold, and gathers their counts.
func (m *maxScore) narrow(word int, files uint64) uint64 {
	if m.threshold > 0 {
		var some uint64
		for _, t := range m.byWeight {
			if t.required {
				files &= t.postings.Files[word]
			}
			if t.essential {
				some |= t.postings.Files[word]
			}
		}
		files &= some
	}
	for _, t := range slices.Backward(m.byWeight) {
		if holders := files & t.postings.Files[word]; holders != 0 {
			files &^= t.postings.ReadCounts(word, holders, t.leastCount, &t.counts)
		}
	}
	return files
}
