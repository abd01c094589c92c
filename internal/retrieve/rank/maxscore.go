package rank

import (
	"cmp"
	"slices"

	"github.com/sigsearch/sigsearch/internal/retrieve/plan"
)

// maxScore skips the files that cannot reach a collector's threshold, after
// Turtle and Flood, "Query evaluation: strategies and optimizations".
type maxScore struct {
	terms     []scoredTerm  // in the query's order
	byWeight  []*scoredTerm // lightest first
	total     float64       // of the weights; no text scores as much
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
		for _, t := range m.byWeight {
			m.total += t.weight
		}
	}
	for _, t := range m.byWeight {
		t.postings = p.Postings(t.atom)
	}
}

// setThreshold relies on a term adding less than its weight to any score.
func (m *maxScore) setThreshold(threshold, base float64) {
	m.threshold = threshold
	threshold *= 1 - 1e-9 // so that rounding never skips a tie
	var lighter float64
	for _, t := range m.byWeight {
		lighter += t.weight
		own := threshold - (m.total - t.weight) // what it must add, if all the others add their most
		t.essential, t.required, t.leastCount = lighter >= threshold, own > 0, 0
		if t.required {
			t.leastCount = uint32(min(own*base/max(t.weight-own, 1e-300), 1<<31))
		}
	}
}

// narrow returns those of 64 files that may reach the threshold, and gathers their counts.
// It keeps those that are exempt, whatever their counts.
func (m *maxScore) narrow(word int, files, exempt uint64) uint64 {
	if m.threshold > 0 {
		var some uint64
		for _, t := range m.byWeight {
			if t.required {
				files &= t.postings.Files[word] | exempt
			}
			if t.essential {
				some |= t.postings.Files[word]
			}
		}
		files &= some | exempt
	}
	for _, t := range slices.Backward(m.byWeight) {
		if holders := files & t.postings.Files[word]; holders != 0 {
			files &^= t.postings.ReadCounts(word, holders, t.leastCount, &t.counts) &^ exempt
		}
	}
	return files
}
