// Package similar compares files by their sets of terms, exactly.
//
// The sets come from an inverted index where there is one, and otherwise from
// the text. A [Query] counts what each file shares with one file, as it is or
// weighted by tf-idf. A collection finds all the near pairs by their sizes and their rarest
// terms, after Bayardo, Ma and Srikant, "Scaling up all pairs similarity search".
//
// The SG-tree answers both questions too, but would have to be stored or built
// for each call. The benchmarks time it, and docs/similar.md has the outcome.
package similar

import "math"

// An Overlap is the sizes of two sets that are not empty, and of their
// intersection. Equal fractions give equal measures, so ties are real ties.
//
// If terms have weights, A and B are the sums of their squares, and Shared is the dot product.
type Overlap struct{ A, B, Shared int }

// Jaccard returns |A∩B| ÷ |A∪B|.
func (o Overlap) Jaccard() float64 { return float64(o.Shared) / float64(o.A+o.B-o.Shared) }

// Cosine returns |A∩B| ÷ √(|A|·|B|).
func (o Overlap) Cosine() float64 {
	return math.Sqrt(float64(o.Shared) * float64(o.Shared) / (float64(o.A) * float64(o.B)))
}

// Hamming returns the number of terms in one set but not both.
func (o Overlap) Hamming() float64 { return float64(o.A + o.B - 2*o.Shared) }
