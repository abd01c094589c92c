package automaton

import (
	"regexp/syntax"

	"github.com/sigsearch/sigsearch/internal/retrieve/regex/pattern"
)

// A context is what an assertion can know of the character on one side of a position.
type context uint8

const (
	isEdge context = 1 << iota // there is none: the text starts or ends here
	isNewline
	isASCIIWord
	isWord
	contexts = 1 << iota
)

// An assertion is a test of the contexts before and after a position: a kind, plus the context bits it tests.
type assertion int32

const (
	holdsBefore assertion = (iota + 1) * contexts
	holdsAfter
	differs
	agrees
)

func assertionOf(node *syntax.Regexp) assertion {
	word := isWord
	if node.Flags&pattern.ASCII != 0 {
		word = isASCIIWord
	}
	switch node.Op {
	case syntax.OpBeginText:
		return holdsBefore | assertion(isEdge)
	case syntax.OpBeginLine:
		return holdsBefore | assertion(isEdge|isNewline)
	case syntax.OpEndText:
		return holdsAfter | assertion(isEdge)
	case syntax.OpEndLine:
		return holdsAfter | assertion(isEdge|isNewline)
	case syntax.OpWordBoundary:
		return differs | assertion(word)
	}
	return agrees | assertion(word)
}

func (a assertion) sees() context { return context(a % contexts) }

func (a assertion) holds(before, after context) bool {
	before, after = before&a.sees(), after&a.sees()
	switch a - a%contexts {
	case holdsBefore:
		return before != 0
	case holdsAfter:
		return after != 0
	case differs:
		return before != after
	}
	return before == after
}

// startsAtEdge reports whether every match of node begins with \A, or with ^ if a line's start is an edge too.
func startsAtEdge(node *syntax.Regexp, lines bool) bool {
	switch node.Op {
	case syntax.OpConcat, syntax.OpCapture, syntax.OpPlus:
		return startsAtEdge(node.Sub[0], lines)
	case syntax.OpAlternate:
		for _, sub := range node.Sub {
			if !startsAtEdge(sub, lines) {
				return false
			}
		}
		return true
	}
	return node.Op == syntax.OpBeginText || node.Op == syntax.OpBeginLine && lines
}
