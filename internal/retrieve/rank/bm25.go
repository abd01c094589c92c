// Package rank scores files and hands them out best first. A score is BM25 of the
// text, plus [Evidence] that the file is about the query.
//
// [Statistics] of all the files in scope give a [Scorer] its term weights. A
// [Collector] keeps the best scores, and a [Queue] yields them in order.
package rank

import (
	"github.com/sigsearch/sigsearch/internal/cpu/portable"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/internal/text/evidence"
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
	query       *query.Query
	weights     []float64 // for each atom, the most that its occurrences in a text can add
	base, slope float64   // of the length normalisation

	evidence    *EvidenceQuery // nil for plain BM25
	shares      *[evidence.AllFields + 1]float64
	nameWeights []float64 // for each name in the query, the most that its definition can add
}

// Features are all that the score of one file depends on.
type Features struct {
	Counts []uint32 // how often the text holds each atom
	Size   int64
	Evidence
}

// NewScorer returns the scorer of a query, given the statistics of all the files in scope.
// Without an evidence query it gives plain BM25.
func NewScorer(q *query.Query, eq *EvidenceQuery, stats *Statistics) *Scorer {
	files := float64(stats.Files)
	s := &Scorer{query: q, base: k1 * (1 - b), slope: k1 * b * files / float64(max(stats.Bytes, 1))}
	for _, atom := range q.Atoms {
		frequency := min(float64(stats.DocumentFrequency[atom.Key]), files)
		idf := portable.Log(1 + (files-frequency+0.5)/(frequency+0.5))
		s.weights = append(s.weights, float64(atom.QueryFrequency)*idf*(k1+1))
	}
	s.shareUnfinishedWord(q, stats)
	if eq != nil {
		s.useEvidence(eq)
	}
	return s
}

// LeafWeights returns how much each leaf of the query says about a line that matches it.
func (s *Scorer) LeafWeights() []float64 {
	const stopWord = 1e-6 // which does not score, but is better shown than not
	weights := make([]float64, len(s.query.Leaves))
	for i, leaf := range s.query.Leaves {
		weights[i] = s.leafWeight(leaf) + stopWord
	}
	return weights
}

func (s *Scorer) leafWeight(leaf query.Leaf) (weight float64) {
	for _, sequence := range leaf.Sequences {
		for _, e := range sequence {
			weight += s.weights[e.Atom] / float64(max(s.query.Atoms[e.Atom].QueryFrequency, 1))
		}
	}
	return weight
}

// Score returns the score of a file.
func (s *Scorer) Score(f *Features) (score float64) {
	for atom, count := range f.Counts {
		score += s.termScore(s.weights[atom], count, f.Size)
	}
	if s.evidence == nil {
		return score
	}
	return s.demote(score+s.evidenceScore(&f.Evidence), f.Demotions)
}

// termScore returns what an atom of some weight adds to the score of a text. Here as in all
// of this package, a product is converted before it is added: see package [portable].
func (s *Scorer) termScore(weight float64, count uint32, size int64) float64 {
	return weight * float64(count) / (float64(count) + s.base + float64(s.slope*float64(size)))
}
