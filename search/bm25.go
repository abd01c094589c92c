package search

import "math"

// BM25's parameters: how soon repeats of a word stop counting, and how much a
// long text is discounted. Length is in bytes, which a scan knows without
// splitting every word.
const (
	saturation = 1.2
	lengthBias = 0.75
)

// A scorer holds the statistics of one search. Every engine scores through it,
// atom by atom in the same order, so that scores agree to the last bit.
type scorer struct {
	weights     []float64 // for each atom
	base, slope float64
}

func (r *run) newScorer() scorer {
	files := float64(r.summary.Searched)
	s := scorer{base: saturation * (1 - lengthBias), slope: saturation * lengthBias * files / float64(max(r.summary.SearchedBytes, 1))}
	for i, atom := range r.query.Atoms {
		holders := min(float64(r.holders[i]), files)
		rarity := math.Log(1 + (files-holders+0.5)/(holders+0.5))
		s.weights = append(s.weights, float64(atom.Weight)*rarity*(saturation+1))
	}
	return s
}

// part returns what an atom of some weight adds to the score of a text. The
// conversion keeps a compiler from fusing operations at one call and not another.
func (s *scorer) part(weight float64, count uint32, size int64) float64 {
	return weight * float64(count) / (float64(count) + s.base + float64(s.slope*float64(size)))
}

func (s *scorer) total(counts []uint32, size int64) (score float64) {
	for atom, count := range counts {
		score += s.part(s.weights[atom], count, size)
	}
	return score
}
