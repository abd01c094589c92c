package stree

import (
	"fmt"
	"math"
)

// A Metric is a distance between two sets.
type Metric int

const (
	// Hamming is the number of items in one set but not both.
	Hamming Metric = iota
	// Jaccard is 1 − |A∩B| ÷ |A∪B|.
	Jaccard
	// Cosine is 1 − |A∩B| ÷ √(|A|·|B|), to 12 decimal places.
	Cosine
)

// Distance returns the distance of sets of a and b items that share some. Two
// empty sets are at distance 0. Equal fractions give equal numbers, so ties are
// real ties.
func (m Metric) Distance(a, b, shared int) float64 {
	if m == Cosine {
		return rounded(m.unrounded(a, b, shared))
	}
	return m.unrounded(a, b, shared)
}

// rounded drops the error of floating point, so that a cosine of 0.7 is within
// 0.3, and equal sums of unequal fractions tie.
func rounded(d float64) float64 { return math.RoundToEven(d*1e12) / 1e12 }

func (m Metric) unrounded(a, b, shared int) float64 {
	if m == Hamming {
		return float64(a + b - 2*shared)
	}
	return m.fraction(a, b, shared)
}

func (m Metric) fraction(a, b, shared int) float64 {
	switch {
	case a+b == 0:
		return 0
	case shared == 0:
		return 1
	case m == Jaccard:
		return float64(a+b-2*shared) / float64(a+b-shared)
	}
	return 1 - math.Sqrt(float64(shared*shared)/float64(a*b))
}

// An Aggregate combines a set's distances from several query sets.
type Aggregate int

// The aggregates.
const (
	Average Aggregate = iota
	Minimum
	Maximum
)

// fold adds one more distance. An average stays a sum until finish.
func (a Aggregate) fold(total, d float64) float64 {
	switch a {
	case Minimum:
		return min(total, d)
	case Maximum:
		return max(total, d)
	}
	return total + d
}

// finish turns what fold made of n unrounded distances into the aggregate.
func (a Aggregate) finish(total float64, n int, m Metric) float64 {
	averaged := a == Average && n > 1
	if averaged {
		total /= float64(n)
	}
	if m == Cosine || m == Jaccard && averaged {
		return rounded(total)
	}
	return total
}

// Unlimited stands for no limit on the number of answers or on their distance.
const Unlimited = math.MaxUint32

func checkQuery(m Metric, k int, radius float64) error {
	switch {
	case m < Hamming || m > Cosine:
		return fmt.Errorf("there is no metric %d", m)
	case k < 1:
		return fmt.Errorf("cannot find %d answers: ask for at least 1", k)
	case radius < 0 || math.IsNaN(radius):
		return fmt.Errorf("nothing lies within a distance of %v: give 0 or more", radius)
	}
	return nil
}
