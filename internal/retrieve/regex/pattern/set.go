package pattern

import (
	"slices"
	"unicode"
)

// RawByte + b stands for the lone byte b >= 0x80, as in `(?-u:\xFF)`. It lies past the last code point.
const RawByte rune = unicode.MaxRune + 1

// A Set is a set of runes in the form of an OpCharClass: the first and last rune of each range, in order, with
// a gap between ranges. No operation changes its operands.
type Set []rune

// Has reports whether r is in s.
func (s Set) Has(r rune) bool {
	i, found := slices.BinarySearch(s, r)
	return found || i%2 == 1
}

// extend adds a range that starts no earlier than the last range of s.
func (s Set) extend(lo, hi rune) Set {
	if n := len(s); n > 0 && lo <= s[n-1]+1 {
		s[n-1] = max(s[n-1], hi)
		return s
	}
	return append(s, lo, hi)
}

func (s Set) union(t Set) Set {
	out := make(Set, 0, len(s)+len(t))
	for len(s)+len(t) > 0 {
		if len(s) == 0 || len(t) > 0 && t[0] < s[0] {
			s, t = t, s
		}
		out, s = out.extend(s[0], s[1]), s[2:]
	}
	return out
}

// Intersect returns the runes that are in both s and t.
func (s Set) Intersect(t Set) (out Set) {
	for len(s) > 0 && len(t) > 0 {
		if t[1] < s[1] {
			s, t = t, s
		}
		if lo := max(s[0], t[0]); lo <= s[1] {
			out = append(out, lo, s[1])
		}
		s = s[2:]
	}
	return out
}

func (s Set) minus(t Set) Set {
	gaps, next := make(Set, 0, len(t)+2), rune(0)
	for ; len(t) > 0; t = t[2:] {
		if next < t[0] {
			gaps = append(gaps, next, t[0]-1)
		}
		next = t[1] + 1
	}
	return s.Intersect(append(gaps, next, RawByte+0x100))
}

func setOf(runes []rune) (s Set) {
	slices.Sort(runes)
	for _, r := range runes {
		s = s.extend(r, r)
	}
	return s
}

// Cases returns r and the runes that equal it when case is ignored.
func Cases(r rune) Set { return setOf(appendOtherCases([]rune{r}, r)) }

func appendOtherCases(runes []rune, r rune) []rune {
	for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
		runes = append(runes, other)
	}
	return runes
}

// folded adds to s the other cases of its runes.
func (s Set) folded() Set {
	// These have another case by folding alone, so CaseRanges does not list them.
	cased := Set{0xDF, 0xDF, 0x390, 0x390, 0x3B0, 0x3B0, 0x1FD3, 0x1FD3, 0x1FE3, 0x1FE3, 0xFB05, 0xFB06}
	var listed Set
	for _, r := range unicode.CaseRanges {
		listed = listed.extend(rune(r.Lo), rune(r.Hi))
	}
	var others []rune
	for t := s.Intersect(cased.union(listed)); len(t) > 0; t = t[2:] {
		for r := t[0]; r <= t[1]; r++ {
			others = appendOtherCases(others, r)
		}
	}
	return s.union(setOf(others))
}
