package signature

import (
	"fmt"
	"math"
	"sort"
)

// Design returns the narrowest code whose predicted false-drop rate, for one
// word and a block of blockTerms distinct terms, is at most falseDropRate.
func Design(blockTerms int, falseDropRate float64) (Code, error) {
	if blockTerms < 1 {
		return Code{}, fmt.Errorf("a block of %d terms holds nothing: choose at least 1 term a block", blockTerms)
	}
	if !(falseDropRate > 0 && falseDropRate < 1) {
		return Code{}, fmt.Errorf(
			"false-drop rate %v is out of range: choose a rate above 0 and below 1, such as 0.004", falseDropRate)
	}
	best := Code{Width: MaxWidth + 1}
	// The best weight is near log2(1/rate), and below it for very small blocks.
	for weight := 1; weight <= int(-math.Log2(falseDropRate))+2; weight++ {
		width := weight + sort.Search(MaxWidth+1-weight, func(spare int) bool {
			return Code{weight + spare, weight}.FalseDropRate(blockTerms, 1) <= falseDropRate
		})
		if width < best.Width {
			best = Code{width, weight}
		}
	}
	if best.Width > MaxWidth {
		return Code{}, fmt.Errorf(
			"%d terms a block at a false-drop rate of %v need more than %d bits: choose fewer terms or a higher rate",
			blockTerms, falseDropRate, MaxWidth)
	}
	return best, nil
}

// ExpectedWeight returns the mean number of bits set in the signature of that many distinct terms.
func (c Code) ExpectedWeight(terms int) float64 {
	width := float64(c.Width)
	return width * (1 - math.Pow(1-float64(c.Weight)/width, float64(terms)))
}

// FalseDropRate predicts how likely a block of blockTerms distinct terms is to
// be a drop for a query with absentWords words that the block does not hold.
// Query words that the block does hold are covered for certain: leave them out.
//
// The papers' (1 − e^(−mD/F))^m is the limit of this for one word and large F.
func (c Code) FalseDropRate(blockTerms, absentWords int) float64 {
	// Absent words are independent given the block's weight. The mean over that
	// weight is taken by three-point Gauss-Hermite quadrature.
	mean := c.ExpectedWeight(blockTerms)
	spread := math.Sqrt(3 * c.weightVariance(blockTerms))
	at := func(weight float64) float64 { return math.Pow(c.coverChance(weight), float64(absentWords)) }
	return (at(mean-spread) + 4*at(mean) + at(mean+spread)) / 6
}

func (c Code) weightVariance(terms int) float64 {
	if c.Weight == c.Width || terms <= 1 {
		return 0
	}
	width, weight, n := float64(c.Width), float64(c.Weight), float64(terms)
	oneClear := math.Pow(1-weight/width, n)
	twoClear := oneClear * math.Pow(1-weight/(width-1), n)
	return max(0, width*oneClear*(1-width*oneClear)+width*(width-1)*twoClear)
}

// coverChance is the chance that a signature of this weight covers a random term.
func (c Code) coverChance(weight float64) float64 {
	weight = min(weight, float64(c.Width))
	chance := 1.0
	for i := range c.Weight {
		chance *= max(0, weight-float64(i)) / float64(c.Width-i)
	}
	return chance
}

// LeafShare predicts the share of its leaves that a balanced signature tree
// reaches for a query with queryWeight of width bits set: each of its log2(leaves)
// levels halves the search only if the query has the bit tested there.
func LeafShare(width int, queryWeight float64, leaves int) float64 {
	if leaves <= 1 {
		return 1
	}
	return math.Pow(1-queryWeight/float64(2*width), math.Log2(float64(leaves)))
}

// BestLeafShare is the papers' prediction of the same share, 1/2^queryWeight but
// at least one leaf. It holds only if every path tests every bit of the query.
func BestLeafShare(queryWeight float64, leaves int) float64 {
	return max(math.Exp2(-queryWeight), 1/float64(max(leaves, 1)))
}
