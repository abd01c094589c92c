package signature

import (
	"fmt"
	"math/bits"
	"unicode/utf8"

	"github.com/zeebo/xxh3"
)

const (
	// MaxWidth is the greatest width of a [Code], in bits.
	MaxWidth = 1 << 16

	// TripletWeight is the number of bits set for each letter triplet.
	TripletWeight = 2

	// narrowWidth bounds the codes whose scratch space is cheap to clear.
	narrowWidth = 2048
)

// A Code is a superimposed code: each term sets Weight of Width bits, the
// papers' m and F. Which bits a term sets is part of the index format.
type Code struct{ Width, Weight int }

// Validate reports why the code cannot be used, if it cannot. The other
// methods need a valid code.
func (c Code) Validate() error {
	switch {
	case c.Width < 1 || c.Width > MaxWidth:
		return fmt.Errorf("signature width %d is out of range: choose 1 to %d bits", c.Width, MaxWidth)
	case c.Weight < 1:
		return fmt.Errorf("signature weight %d is too small: a word must set at least 1 bit", c.Weight)
	case c.Weight > c.Width:
		return fmt.Errorf("signature weight %d exceeds the width %d: lower the weight or raise the width",
			c.Weight, c.Width)
	}
	return nil
}

// Hash returns the hash from which a term's bits are drawn. It is XXH3-64, the
// same on every machine and in every release.
func Hash(term []byte) uint64 { return xxh3.Hash(term) }

// Add superimposes on s the signature of the term with this hash: Weight
// distinct bits, every such set being equally likely.
func (c Code) Add(s Signature, hash uint64) {
	if c.Width > narrowWidth {
		c.addWide(s, hash)
		return
	}
	var chosen [narrowWidth / 64]uint64
	c.sample(s, chosen[:], hash)
}

// addWide is a function of its own so that narrow codes do not pay for its large stack frame.
//
//go:noinline
func (c Code) addWide(s Signature, hash uint64) {
	var chosen [MaxWidth / 64]uint64
	c.sample(s, chosen[:], hash)
}

// sample sets Weight distinct bits by Floyd's algorithm, which draws exactly once for each.
func (c Code) sample(s, chosen Signature, state uint64) {
	for last := c.Width - c.Weight; last < c.Width; last++ {
		state += drawStep
		bit := draw(state, last+1)
		if chosen.Has(bit) {
			bit = last
		}
		chosen.Set(bit)
		s.Set(bit)
	}
}

// drawStep and draw are the wyrand generator, scaled to [0, n).
const drawStep = 0xa0761d6478bd642f

func draw(state uint64, n int) int {
	hi, lo := bits.Mul64(state, state^0xe7037ed1a0b428db)
	scaled, _ := bits.Mul64(hi^lo, uint64(n))
	return int(scaled)
}

// AddTriplets superimposes [TripletWeight] bits for each run of three
// characters in text, so that the signature of a text covers those of its
// substrings. A byte that is not UTF-8 counts as a character. Callers that
// want to anchor a pattern add their own marks at the ends of words.
func (c Code) AddTriplets(s Signature, text []byte) {
	const runeBits = 21
	var triplet uint64
	for seen := 1; len(text) > 0; seen++ {
		r, size := utf8.DecodeRune(text)
		text = text[size:]
		triplet = (triplet<<runeBits | uint64(r)) & (1<<(3*runeBits) - 1)
		if seen >= 3 {
			c.addPair(s, triplet*0x9e3779b97f4a7c15)
		}
	}
}

// addPair is sample for two bits, which needs no scratch space.
func (c Code) addPair(s Signature, state uint64) {
	state += drawStep
	first, second := draw(state, c.Width-1), draw(state+drawStep, c.Width)
	if second == first {
		second = c.Width - 1
	}
	s.Set(first)
	s.Set(second)
}
