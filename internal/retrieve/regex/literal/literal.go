// Package literal finds the strings of which every match of a pattern holds one, and searches for them fast.
package literal

import (
	"bytes"
	"slices"
	"strings"
)

// A Finder searches for any of a set of strings. Goroutines may share it.
type Finder interface {
	// Index returns the first position in text at which one of the strings starts, or -1.
	Index(text []byte) int
}

// NewFinder returns a Finder for strings, none of which may be empty. With fold set, the case of ASCII letters
// does not count.
func NewFinder(strs []string, fold bool) Finder {
	s := newSet(strs, fold)
	if f := newVectorFinder(s); f != nil {
		return f
	}
	return newPortableFinder(s)
}

func newPortableFinder(s set) Finder {
	if len(s.strs) == 1 && !s.fold {
		return plainFinder(s.strs[0])
	}
	return newHashFinder(s)
}

type plainFinder []byte

func (f plainFinder) Index(text []byte) int { return bytes.Index(text, f) }

// A set holds sorted strings, none of which starts with another.
type set struct {
	strs     []string // in lower case if fold is set
	fold     bool
	shortest int
}

func newSet(strs []string, fold bool) set {
	strs = slices.Clone(strs)
	for i := 0; fold && i < len(strs); i++ {
		lowered := []byte(strs[i])
		for j, b := range lowered {
			lowered[j] = lower(b)
		}
		strs[i] = string(lowered)
	}
	slices.Sort(strs)
	s := set{strs: strs[:1], fold: fold, shortest: len(strs[0])}
	for _, str := range strs[1:] {
		if !strings.HasPrefix(str, s.strs[len(s.strs)-1]) {
			s.strs, s.shortest = append(s.strs, str), min(s.shortest, len(str))
		}
	}
	return s
}

// startsWithAny reports whether text starts with one of strs, which is a sorted part of the set.
func (s *set) startsWithAny(text []byte, strs []string) bool {
	for len(strs) > 0 {
		middle := len(strs) / 2
		switch order := s.compare(text, strs[middle]); {
		case order == 0:
			return true
		case order < 0:
			strs = strs[:middle]
		default:
			strs = strs[middle+1:]
		}
	}
	return false
}

// compare returns 0 if text starts with str, and otherwise the sign of their order.
func (s *set) compare(text []byte, str string) int {
	for i := range len(str) {
		if i == len(text) {
			return -1
		}
		b := text[i]
		if s.fold {
			b = lower(b)
		}
		if b != str[i] {
			return int(b) - int(str[i])
		}
	}
	return 0
}

// caseBit is the bit in which the two cases of an ASCII letter differ.
const caseBit = 0x20

func isLetter(b byte) bool { return (b|caseBit)-'a' < 26 }

func lower(b byte) byte {
	if b-'A' < 26 {
		return b | caseBit
	}
	return b
}

// frequency guesses the share that b has of the bytes of code and prose. A byte outside ASCII is rated for a text
// in its own script, where the first bytes of characters are few and so very common.
func frequency(b byte, fold bool) float64 {
	switch {
	case fold && isLetter(b):
		return frequency(b|caseBit, false) + frequency(b&^caseBit, false)
	case b == ' ' || b >= 0xC0:
		return 0.15
	case b >= 0x80:
		return 0.02
	case isLetter(b):
		const byFrequency = "etiranoscdlupmfhgbvxykwqzj"
		rarity := 1 - float64(strings.IndexByte(byFrequency, b|caseBit))/26
		if share := 0.001 + 0.06*rarity*rarity; b&caseBit != 0 {
			return share
		}
		return 0.0005 + 0.012*rarity*rarity
	case strings.IndexByte("\t\n_0", b) >= 0:
		return 0.04
	case strings.IndexByte(",.;()*-=/12", b) >= 0:
		return 0.01
	}
	return 0.003
}
