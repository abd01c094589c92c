// Package bitset adds to [signature.Signature] what it needs to serve as a set
// of files or blocks. Sets in one operation have the same length.
package bitset

import (
	"math/bits"

	"github.com/sigsearch/sigsearch/signature"
)

// A Set has a bit for each file or block.
type Set = signature.Signature

// Full returns the set of all numbers below n.
func Full(n int) Set {
	s := signature.New(n)
	for i := range s {
		s[i] = RangeMask(i, 0, n)
	}
	return s
}

// Count returns the number of members.
func Count(s Set) int { return s.Weight() }

// IsEmpty reports whether s has no member.
func IsEmpty(s Set) bool { return NextMember(s, 0) == 64*len(s) }

// And keeps in s what is also in other.
func And(s, other Set) {
	for i, word := range other {
		s[i] &= word
	}
}

// AndNot takes other out of s.
func AndNot(s, other Set) {
	for i, word := range other {
		s[i] &^= word
	}
}

// AddRange adds to s the members of from that lie from first up to end.
func AddRange(s, from Set, first, end int) {
	for i := first / 64; i*64 < end; i++ {
		s[i] |= from[i] & RangeMask(i, first, end)
	}
}

// ClearRange takes out of s all from first up to end.
func ClearRange(s Set, first, end int) {
	for i := first / 64; i*64 < end; i++ {
		s[i] &^= RangeMask(i, first, end)
	}
}

// AnyInRange reports whether s has a member from first up to end.
func AnyInRange(s Set, first, end int) bool {
	for i := first / 64; i*64 < end; i++ {
		if s[i]&RangeMask(i, first, end) != 0 {
			return true
		}
	}
	return false
}

// RangeMask returns the bits of a set's word number word that stand for the numbers from first up to end.
func RangeMask(word, first, end int) uint64 {
	return ^uint64(0) << max(first-word*64, 0) & (^uint64(0) >> max(word*64+64-end, 0))
}

// Next returns the set of the successors of s's members that fit its words.
func Next(s Set) Set {
	next, carry := make(Set, len(s)), uint64(0)
	for i, word := range s {
		next[i], carry = word<<1|carry, word>>63
	}
	return next
}

// Previous returns the set of the predecessors of s's members.
func Previous(s Set) Set {
	previous, carry := make(Set, len(s)), uint64(0)
	for i := len(s) - 1; i >= 0; i-- {
		previous[i], carry = s[i]>>1|carry, s[i]<<63
	}
	return previous
}

// NextMember returns the least member of s from a number on. If there is none, it returns 64 times the words of s.
func NextMember(s Set, from int) int {
	for i, mask := from/64, ^uint64(0)<<(from%64); i < len(s); i, mask = i+1, ^uint64(0) {
		if word := s[i] & mask; word != 0 {
			return 64*i + bits.TrailingZeros64(word)
		}
	}
	return 64 * len(s)
}
