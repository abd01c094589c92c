// Package rank scores files with BM25 and hands them out best first.
//
// [Statistics] of all the files in scope give a [Scorer] its term weights. A
// [Collector] keeps the best scores, and a [Queue] yields them in order.
package rank

import (
	"math"

	"github.com/sigsearch/sigsearch/internal/retrieve/query"
)

// BM25's parameters. Length is in bytes, which a scan knows without splitting every word.
const (
	k1 = 1.2  // how soon repeats of a word stop counting
	b  = 0.75 // how much a long text is discounted
)

// Statistics are what a score depends on besides the file itself. Those of
// several sets of files add up to those of their union.
type Statistics struct {
	Files int
	Bytes int64
	// DocumentFrequency is the number of files that hold each atom of the query.
	DocumentFrequency map[query.Key]int
}

// AddFrequency counts more files that hold an atom.
func (s *Statistics) AddFrequency(atom *query.Atom, files int) {
	if s.DocumentFrequency == nil {
		s.DocumentFrequency = map[query.Key]int{}
	}
	s.DocumentFrequency[atom.Key] += files
}

// A Scorer scores files for one query. Every engine scores through it, atom by
// atom in the same order, so that scores agree to the last bit.
type Scorer struct {
	weights     []float64 // for each atom, the most that it can add to a score
	base, slope float64   // of the length normalisation
	maxScore    maxScore
}

// NewScorer returns the scorer of a query, given the statistics of all the files in scope.
func NewScorer(q *query.Query, stats *Statistics) *Scorer {
	files := float64(stats.Files)
	s := &Scorer{base: k1 * (1 - b), slope: k1 * b * files / float64(max(stats.Bytes, 1))}
	for _, atom := range q.Atoms {
		frequency := min(float64(stats.DocumentFrequency[atom.Key]), files)
		idf := math.Log(1 + (files-frequency+0.5)/(frequency+0.5))
		s.weights = append(s.weights, float64(atom.QueryFrequency)*idf*(k1+1))
	}
	return s
}

// Score returns the score of a text of some size, given how often it holds each atom.
func (s *Scorer) Score(counts []uint32, size int64) (score float64) {
	for atom, count := range counts {
		score += s.termScore(s.weights[atom], count, size)
	}
	return score
}

// termScore returns what an atom of some weight adds to the score of a text. The
// conversion keeps a compiler from fusing operations at one call and not another.
func (s *Scorer) termScore(weight float64, count uint32, size int64) float64 {
	return weight * float64(count) / (float64(count) + s.base + float64(s.slope*float64(size)))
}
