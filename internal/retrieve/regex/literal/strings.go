package literal

import (
	"bytes"
	"slices"
	"strings"
	"unicode/utf8"
)

// newFinder returns a Finder for strings, none of which may be empty. With fold set, the case of ASCII letters
// does not count.
func newFinder(strs []string, fold bool) Finder {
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

func (f plainFinder) Index(text []byte) (int, bool) { return bytes.Index(text, f), false }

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

// A search compares the strings of a set with one text, and counts the work.
type search struct {
	text     []byte
	fold     bool
	compared int // bytes
}

// exhausted reports whether the comparisons up to position i have cost more than the DFA would.
func (s *search) exhausted(i int) bool { return s.compared > 1024+4*i }

// giveUp returns the result of an Index that stops at position i.
func (s *search) giveUp(i int) (at int, gaveUp bool) {
	for i > 0 && !utf8.RuneStart(s.text[i]) {
		i--
	}
	return i, true
}

// hasAny reports whether one of strs, which is a sorted part of a set, starts at position i.
func (s *search) hasAny(i int, strs []string) bool {
	for len(strs) > 0 {
		middle := len(strs) / 2
		order, equal := compare(s.text[i:], strs[middle], s.fold)
		switch s.compared += equal + 1; {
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

// compare returns 0 if text starts with str, and otherwise the sign of their order, and how many bytes were equal.
func compare(text []byte, str string, fold bool) (order, equal int) {
	for i := range len(str) {
		if i == len(text) {
			return -1, i
		}
		b := text[i]
		if fold {
			b = lower(b)
		}
		if b != str[i] {
			return int(b) - int(str[i]), i
		}
	}
	return 0, len(str)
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
