package pattern

import (
	"fmt"
	"regexp/syntax"
	"slices"
)

// Contains reports whether test holds for tree or any node below it.
func Contains(tree *syntax.Regexp, test func(*syntax.Regexp) bool) bool {
	return test(tree) || slices.ContainsFunc(tree.Sub, func(sub *syntax.Regexp) bool { return Contains(sub, test) })
}

// Consumes reports whether node itself can match r, which must have no other case.
func Consumes(node *syntax.Regexp, r rune) bool {
	if node.Op == syntax.OpCharClass {
		return Set(node.Rune).Has(r)
	}
	return node.Op == syntax.OpLiteral && slices.Contains(node.Rune, r)
}

// Exclude changes tree so that no match holds the line end r. It fails if part of the tree can match only r.
func Exclude(tree *syntax.Regexp, r rune) error {
	needsIt := Contains(tree, func(node *syntax.Regexp) bool {
		if !Consumes(node, r) {
			return false
		}
		if node.Op == syntax.OpLiteral {
			return true
		}
		node.Rune = Set(node.Rune).minus(Set{r, r})
		return len(node.Rune) == 0
	})
	if needsIt {
		return fmt.Errorf("the pattern holds the line end %q, which no line does: use --multiline (-U)", r)
	}
	return nil
}

// AllowCR changes each $ in tree to \r??$.
func AllowCR(tree *syntax.Regexp) {
	for _, sub := range tree.Sub {
		AllowCR(sub)
	}
	if tree.Op == syntax.OpEndLine {
		cr := []*syntax.Regexp{{Op: syntax.OpLiteral, Rune: []rune{'\r'}}}
		optional := &syntax.Regexp{Op: syntax.OpQuest, Max: 1, Flags: syntax.NonGreedy, Sub: cr}
		*tree = *Concat(optional, &syntax.Regexp{Op: syntax.OpEndLine})
	}
}
