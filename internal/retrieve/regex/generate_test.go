package regex

import (
	"math/rand/v2"
	"strings"
)

// A generator makes random patterns, and texts that they often match.
type generator struct {
	*rand.Rand
	atoms      []string // each matches at least one character
	assertions []string
	letters    []string // of texts
}

func (g generator) pick(choices ...string) string { return choices[g.IntN(len(choices))] }

// pattern returns a pattern and whether it can match the empty string. It repeats nothing that can, as engines
// disagree on the priorities in such a loop.
func (g generator) pattern(depth int) (source string, nullable bool) {
	switch n := g.IntN(12); {
	case n == 0:
		return g.pick(g.assertions...), true
	case depth == 0 || n < 3:
		return g.pick(g.atoms...), false
	case n < 7:
		a, emptyA := g.pattern(depth - 1)
		b, emptyB := g.pattern(depth - 1)
		return a + b, emptyA && emptyB
	case n < 9:
		var branches []string
		for range 2 + g.IntN(3) {
			branch, empty := g.pattern(g.IntN(depth))
			branches, nullable = append(branches, branch), nullable || empty
		}
		return g.pick("(", "(?:", "(?i:") + strings.Join(branches, "|") + ")", nullable
	}
	sub, empty := g.pattern(depth - 1)
	if empty {
		return "(" + sub + ")", true
	}
	operator := g.pick("*", "?", "{0,2}", "+", "{2}", "{1,3}", "{2,}")
	return g.pick("(", "(?:") + sub + ")" + operator + g.pick("", "", "?"), strings.ContainsAny(operator, "*?0")
}

func (g generator) text(length int) []byte {
	var text []byte
	for range length {
		text = append(text, g.pick(g.letters...)...)
	}
	return text
}
