package automaton

import (
	"regexp/syntax"
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/internal/retrieve/regex/pattern"
)

// toBytes returns a copy of node in which each code point outside ASCII is spelled as its bytes.
func toBytes(node *syntax.Regexp) *syntax.Regexp {
	switch {
	case node.Op == syntax.OpCharClass:
		return classToBytes(node.Rune)
	case node.Op == syntax.OpLiteral && (node.Flags&syntax.FoldCase != 0 || slices.Max(node.Rune) >= utf8.RuneSelf):
		var sequence []*syntax.Regexp
		for _, r := range node.Rune {
			s := pattern.Set{r, r}
			if node.Flags&syntax.FoldCase != 0 {
				s = pattern.Cases(r)
			}
			sequence = append(sequence, classToBytes(s))
		}
		return pattern.Concat(sequence...)
	}
	clone := *node
	clone.Sub = make([]*syntax.Regexp, len(node.Sub))
	for i, sub := range node.Sub {
		clone.Sub[i] = toBytes(sub)
	}
	return &clone
}

func classToBytes(s pattern.Set) *syntax.Regexp {
	var branches []*syntax.Regexp
	if single := s.Intersect(pattern.Set{0, 0x7F, pattern.RawByte, pattern.RawByte + 0xFF}); len(single) > 0 {
		branches = append(branches, pattern.Class(single))
	}
	branches = append(branches, encodings(s.Intersect(pattern.Set{0x80, 0x7FF}), 0xC0, 1)...)
	branches = append(branches, encodings(s.Intersect(pattern.Set{0x800, 0xFFFF}), 0xE0, 2)...)
	branches = append(branches, encodings(s.Intersect(pattern.Set{0x10000, unicode.MaxRune}), 0xF0, 3)...)
	return pattern.Alternate(branches...)
}

// encodings returns alternatives that spell the numbers in s as one byte, which is marker plus the high bits,
// and then the given number of continuation bytes with six bits each.
func encodings(s pattern.Set, marker rune, continuations int) (branches []*syntax.Regexp) {
	if len(s) == 0 {
		return nil
	}
	shift := 6 * continuations
	var firsts, tails []pattern.Set // the first bytes that share each set of low bits
	for high := s[0] >> shift; high <= s[len(s)-1]>>shift; high++ {
		tail := s.Intersect(pattern.Set{high << shift, (high+1)<<shift - 1})
		if len(tail) == 0 {
			continue
		}
		for i := range tail {
			tail[i] -= high << shift
		}
		i := slices.IndexFunc(tails, func(t pattern.Set) bool { return slices.Equal(t, tail) })
		if i < 0 {
			i, firsts, tails = len(tails), append(firsts, nil), append(tails, tail)
		}
		first := pattern.RawByte + marker + high
		if n := len(firsts[i]); n > 0 && firsts[i][n-1] == first-1 {
			firsts[i][n-1] = first
		} else {
			firsts[i] = append(firsts[i], first, first)
		}
	}
	for i, first := range firsts {
		node := pattern.Class(first)
		if continuations > 0 {
			node = pattern.Concat(node, pattern.Alternate(encodings(tails[i], 0x80, continuations-1)...))
		}
		branches = append(branches, node)
	}
	return branches
}
