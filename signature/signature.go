// Package signature holds bit-vector signatures and superimposed coding, as
// described in Chen's "Signature files and signature trees".
//
// A [Code] hashes each term to m of F bits. A block's signature is the OR of
// its terms' signatures, so a block can hold a query's terms only if its
// signature covers the query's. A block that passes this test is a drop, and a
// false drop if it lacks a term after all; no block is ever missed.
//
// A signature costs F bits however many terms it holds. [Design] picks F and m
// for a wanted false-drop rate: about 1.44·log2(1/rate) bits a term.
package signature

import (
	"fmt"
	"iter"
	"math/bits"
	"strings"
)

// A Signature is a vector of bits: bit i is bit i%64 of word i/64. Operations
// on two signatures need both to have the same number of words.
type Signature []uint64

// Words returns the number of words in a signature of width bits.
func Words(width int) int { return (width + 63) / 64 }

// New returns a signature of width bits, none of them set.
func New(width int) Signature { return make(Signature, Words(width)) }

// Parse reads the papers' notation, such as "010 000 100 110": bit 0 is on the
// left, and spaces are ignored.
func Parse(text string) (Signature, error) {
	digits := strings.ReplaceAll(text, " ", "")
	s := New(len(digits))
	for i, digit := range digits {
		switch digit {
		case '1':
			s.Set(i)
		case '0':
		default:
			return nil, fmt.Errorf("signature %q holds %q: write only 0, 1 and spaces", text, digit)
		}
	}
	return s, nil
}

// Text writes the first width bits in the notation that [Parse] reads.
func (s Signature) Text(width int) string {
	digits := make([]byte, width)
	for i := range digits {
		digits[i] = '0'
		if s.Has(i) {
			digits[i] = '1'
		}
	}
	return string(digits)
}

// Set sets bit i.
func (s Signature) Set(i int) { s[uint(i)/64] |= 1 << (uint(i) % 64) }

// Clear clears bit i.
func (s Signature) Clear(i int) { s[uint(i)/64] &^= 1 << (uint(i) % 64) }

// SetFirst sets bits 0 to n-1.
func (s Signature) SetFirst(n int) {
	for i := range s[:n/64] {
		s[i] = ^uint64(0)
	}
	if n%64 != 0 {
		s[n/64] |= 1<<(n%64) - 1
	}
}

// Has reports whether bit i is set.
func (s Signature) Has(i int) bool { return s[uint(i)/64]&(1<<(uint(i)%64)) != 0 }

// Or superimposes other on s.
func (s Signature) Or(other Signature) {
	s = s[:len(other)]
	for i, word := range other {
		s[i] |= word
	}
}

// Covers reports whether s has every bit of query.
func (s Signature) Covers(query Signature) bool {
	s = s[:len(query)]
	for i, word := range query {
		if word&^s[i] != 0 {
			return false
		}
	}
	return true
}

// Weight returns the number of bits set, which the SG-tree paper calls area.
func (s Signature) Weight() int {
	n := 0
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// Bits yields the positions of the set bits in ascending order.
func (s Signature) Bits() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(i*64 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// FirstDifference returns the lowest bit at which s and other differ, or -1.
func (s Signature) FirstDifference(other Signature) int {
	other = other[:len(s)]
	for i, word := range s {
		if word != other[i] {
			return i*64 + bits.TrailingZeros64(word^other[i])
		}
	}
	return -1
}

// Overlap returns the number of bits set in both s and other.
func (s Signature) Overlap(other Signature) int {
	other = other[:len(s)]
	n := 0
	for i, word := range s {
		n += bits.OnesCount64(word & other[i])
	}
	return n
}

// Difference returns the number of bits set in s but not in other.
func (s Signature) Difference(other Signature) int {
	other = other[:len(s)]
	n := 0
	for i, word := range s {
		n += bits.OnesCount64(word &^ other[i])
	}
	return n
}

// Distance returns the Hamming distance: the number of bits that differ.
func (s Signature) Distance(other Signature) int {
	other = other[:len(s)]
	n := 0
	for i, word := range s {
		n += bits.OnesCount64(word ^ other[i])
	}
	return n
}
