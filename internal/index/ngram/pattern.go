package ngram

import (
	"regexp/syntax"
	"slices"
	"unicode"
	"unicode/utf8"
)

// These limits bound the work for any pattern. Passing one weakens the query, and never loses a match.
const (
	maxClassSize = 16      // of a class that is spelled out
	maxPaths     = 32      // that are followed at once
	maxPathGrams = 48      // in all paths together
	maxLiteral   = 64      // characters that are used of a literal, half from each end
	maxCopies    = 4       // of a repeated node that are spelled out
	maxWork      = 1 << 17 // n-grams and nodes handled
)

// NewQuery returns the query that holds wherever a pattern matches. It takes assertions to match the empty string,
// and U+FFFD or a number that is no character to match any bytes.
func NewQuery(pattern *syntax.Regexp) Query {
	var a analysis
	return Query{a.walk(unknown(), pattern).formula(), matchesLineEnd(pattern)}
}

func matchesLineEnd(re *syntax.Regexp) bool {
	switch re.Op {
	case syntax.OpAnyChar:
		return true
	case syntax.OpLiteral:
		return slices.Contains(re.Rune, '\n')
	case syntax.OpCharClass:
		for bounds := range slices.Chunk(re.Rune, 2) {
			if bounds[0] <= '\n' && '\n' <= bounds[1] {
				return true
			}
		}
	}
	return slices.ContainsFunc(re.Sub, matchesLineEnd)
}

// A state is what is known of a text that has matched a pattern up to some point. The text satisfies must, and one
// of the paths describes it. For (ab|cd)efg, there are two paths after the e, and they become one after the g.
type state struct {
	must  *node
	paths []path
}

// A path describes texts that satisfy a formula and, apart from case, end with a tail of fewer than N bytes.
type path struct {
	tail    string
	formula *node
}

func unknown() state { return state{paths: []path{{}}} }

// formula returns all that the state knows of n-grams.
func (s state) formula() *node {
	formulas := make([]*node, len(s.paths))
	for i, p := range s.paths {
		formulas[i] = p.formula
	}
	return and(s.must, or(formulas...))
}

func (s state) pathGrams() (n int) {
	for _, p := range s.paths {
		n += p.formula.size()
	}
	return n
}

// An analysis walks a pattern from left to right.
type analysis struct{ work int }

// settle moves the formulas of the paths into must, and so forgets which tail goes with which.
func (a *analysis) settle(s state) state {
	if s.pathGrams() == 0 {
		return s
	}
	a.work += s.must.size() + s.pathGrams()
	settled := state{must: s.formula()}
	for _, p := range s.paths {
		settled.paths = append(settled.paths, path{tail: p.tail})
	}
	return settled
}

// skip returns the state after any bytes, or none.
func (a *analysis) skip(s state) state { return state{a.settle(s).must, unknown().paths} }

// walk returns the state after a match of re.
func (a *analysis) walk(s state, re *syntax.Regexp) state {
	if a.work++; a.work > maxWork {
		return a.skip(s)
	}
	switch re.Op {
	case syntax.OpEmptyMatch, syntax.OpBeginLine, syntax.OpEndLine, syntax.OpBeginText, syntax.OpEndText,
		syntax.OpWordBoundary, syntax.OpNoWordBoundary:
		return s
	case syntax.OpLiteral:
		return a.walkLiteral(s, re.Rune, re.Flags&syntax.FoldCase != 0)
	case syntax.OpCharClass:
		return a.step(s, classMembers(re.Rune))
	case syntax.OpCapture, syntax.OpConcat:
		for _, sub := range re.Sub {
			s = a.walk(s, sub)
		}
		return s
	case syntax.OpAlternate:
		return a.walkAlternatives(s, re.Sub)
	case syntax.OpQuest:
		return a.walkRepeat(s, re.Sub[0], 0, 1)
	case syntax.OpPlus:
		return a.walkRepeat(s, re.Sub[0], 1, -1)
	case syntax.OpRepeat:
		return a.walkRepeat(s, re.Sub[0], re.Min, re.Max)
	}
	return a.skip(s)
}

func (a *analysis) walkLiteral(s state, literal []rune, foldCase bool) state {
	if len(literal) > maxLiteral {
		s = a.skip(a.walkLiteral(s, literal[:maxLiteral/2], foldCase))
		literal = literal[len(literal)-maxLiteral/2:]
	}
	for _, r := range literal {
		cases := []rune{r}
		for other := unicode.SimpleFold(r); foldCase && other != r; other = unicode.SimpleFold(other) {
			cases = append(cases, other)
		}
		s = a.step(s, cases)
	}
	return s
}

// classMembers returns nil for a class that is too large to spell out.
func classMembers(ranges []rune) (members []rune) {
	for bounds := range slices.Chunk(ranges, 2) {
		if len(members)+int(bounds[1]-bounds[0]) >= maxClassSize {
			return nil
		}
		for r := bounds[0]; r <= bounds[1]; r++ {
			members = append(members, r)
		}
	}
	return members
}

func (a *analysis) walkAlternatives(s state, alternatives []*syntax.Regexp) state {
	s = a.settle(s)
	var paths []path
	for _, re := range alternatives {
		end := a.walk(state{paths: s.paths}, re)
		if end.must != nil {
			end = a.settle(end) // so that its paths share one formula, which an OR then holds once
		}
		for _, p := range end.paths {
			a.work += 1 + end.must.size()
			paths = append(paths, path{p.tail, and(end.must, p.formula)})
		}
		if a.work > maxWork {
			return a.skip(s)
		}
	}
	return a.merge(s, paths)
}

// walkRepeat walks from least to most copies of re. A negative most is no limit.
func (a *analysis) walkRepeat(s state, re *syntax.Regexp, least, most int) state {
	copies := func(s state) state {
		for range min(least, maxCopies) {
			s = a.walk(s, re)
		}
		return s
	}
	switch s = copies(s); {
	case least <= maxCopies && most == least:
		return s
	case least == 0 && most == 1:
		return a.walkAlternatives(s, []*syntax.Regexp{{Op: syntax.OpEmptyMatch}, re})
	}
	// The match starts with those copies, and it also ends with as many.
	return copies(a.skip(s))
}

// step returns the state after one of some characters. With none it is any character.
func (a *analysis) step(s state, characters []rune) state {
	var spellings []string
	for _, r := range characters {
		if r == utf8.RuneError || !utf8.ValidRune(r) {
			return a.skip(s)
		}
		if 'A' <= r && r <= 'Z' {
			r |= foldByte
		}
		if !slices.Contains(spellings, string(r)) {
			spellings = append(spellings, string(r))
		}
	}
	if len(spellings) == 0 || a.work > maxWork {
		return a.skip(s)
	}
	if len(s.paths)*len(spellings) > maxPaths {
		s = a.skip(s)
	}
	var paths []path
	for _, p := range s.paths {
		for _, spelling := range spellings {
			text, conjuncts := p.tail+spelling, []*node{p.formula}
			for ; len(text) >= N; text = text[1:] {
				conjuncts = append(conjuncts, newGram(text[:N]))
			}
			a.work += 1 + p.formula.size()
			paths = append(paths, path{text, and(conjuncts...)})
		}
	}
	return a.merge(s, paths)
}

// merge gives a state new paths. It joins those that have the same tail, and keeps the state within the limits.
func (a *analysis) merge(s state, paths []path) state {
	if len(paths) == 0 {
		return a.skip(s)
	}
	var tails []string
	formulas := map[string][]*node{}
	for _, p := range paths {
		if formulas[p.tail] == nil {
			tails = append(tails, p.tail)
		}
		formulas[p.tail] = append(formulas[p.tail], p.formula)
	}
	if s.paths = paths; len(tails) > maxPaths {
		return a.skip(s)
	}
	if len(tails) < len(paths) {
		s.paths = nil
		for _, tail := range tails {
			s.paths = append(s.paths, path{tail, or(formulas[tail]...)})
		}
	}
	if len(tails) == 1 || s.pathGrams() > maxPathGrams {
		return a.settle(s)
	}
	return s
}
