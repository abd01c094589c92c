// Package automaton runs a parsed pattern over a text in linear time.
//
// A pattern becomes a Thompson NFA. A DFA, built state by state as the text asks for it and kept in a bounded
// cache, finds where a match ends; the DFA of the reversed pattern finds where it starts; and a simulation of the
// NFA over the match alone finds the groups. See Russ Cox, "Regular Expression Matching in the Wild".
//
// The automata read a character at a time rather than a byte, so a Unicode class is one instruction and a Unicode
// word boundary costs no more than an ASCII one. Only a pattern that can match part of a character reads bytes.
package automaton

import (
	"fmt"
	"regexp/syntax"
	"slices"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/internal/retrieve/regex/pattern"
)

// maxRepeated is the most steps that counted repetitions may add to a pattern.
const maxRepeated = 100_000

type opcode uint8

const (
	opFail   opcode = iota
	opMatch         // the pattern has matched
	opRune          // read a rune of sets[arg]
	opSplit         // go on at next, or failing that at arg
	opAssert        // go on if the assertion arg holds
	opSave          // note the position in slot arg
)

type instruction struct {
	op        opcode
	next, arg int32
}

// The instructions that every NFA starts with.
const (
	failAt int32 = iota
	matchAt
)

type nfa struct {
	code     []instruction
	sets     []pattern.Set
	start    int32
	reversed bool
	sees     context // what the assertions ask about
}

type compiler struct {
	nfa
	literals map[literalRune]int32 // indexes in sets
	classes  map[*syntax.Regexp]int32
}

type literalRune struct {
	r    rune
	fold bool
}

func compile(tree *syntax.Regexp, reversed bool) *nfa {
	c := compiler{literals: map[literalRune]int32{}, classes: map[*syntax.Regexp]int32{}}
	c.code, c.reversed = []instruction{failAt: {op: opFail}, matchAt: {op: opMatch}}, reversed
	c.start = c.node(tree, matchAt)
	result := c.nfa
	return &result
}

// checkSize refuses a tree whose repetitions would make too large an NFA.
func checkSize(tree *syntax.Regexp, readsBytes bool) error {
	if written, expanded := steps(tree, readsBytes); expanded-written > maxRepeated {
		return fmt.Errorf("the pattern is too large: its repetitions add more than %d steps; use smaller counts",
			maxRepeated)
	}
	return nil
}

// steps returns the size of a tree as it stands, and with its counted repetitions written out.
func steps(node *syntax.Regexp, readsBytes bool) (written, expanded float64) {
	if node.Op == syntax.OpCharClass && readsBytes {
		return 1, float64(len(node.Rune)) / 2 // about a step for each range
	}
	if node.Op == syntax.OpLiteral {
		return float64(len(node.Rune)), float64(len(node.Rune))
	}
	for _, sub := range node.Sub {
		w, e := steps(sub, readsBytes)
		written, expanded = written+w, expanded+e
	}
	if node.Op == syntax.OpRepeat && node.Max < 0 {
		expanded *= float64(node.Min) + 1
	} else if node.Op == syntax.OpRepeat {
		expanded *= float64(max(node.Max, 1))
	}
	return written + 1, expanded + 1
}

func (c *compiler) emit(op opcode, next, arg int32) int32 {
	c.code = append(c.code, instruction{op, next, arg})
	return int32(len(c.code) - 1)
}

// node emits the code that matches node and goes on at next, and returns where it starts.
func (c *compiler) node(node *syntax.Regexp, next int32) int32 {
	switch node.Op {
	case syntax.OpNoMatch:
		return failAt
	case syntax.OpEmptyMatch:
		return next
	case syntax.OpLiteral, syntax.OpConcat:
		return c.branch(c.branchOf(node), next)
	case syntax.OpCharClass:
		if _, ok := c.classes[node]; !ok {
			c.classes[node], c.sets = int32(len(c.sets)), append(c.sets, node.Rune)
		}
		return c.emit(opRune, next, c.classes[node])
	case syntax.OpCapture:
		slot := int32(2 * node.Cap)
		return c.emit(opSave, c.node(node.Sub[0], c.emit(opSave, next, slot+1)), slot)
	case syntax.OpAlternate:
		branches := make([]branch, len(node.Sub))
		for i, sub := range node.Sub {
			branches[i] = c.branchOf(sub)
		}
		return c.alternatives(branches, next, 0)
	case syntax.OpStar, syntax.OpPlus, syntax.OpQuest, syntax.OpRepeat:
		return c.repetition(node, next)
	}
	a := assertionOf(node)
	c.sees |= a.sees()
	return c.emit(opAssert, next, int32(a))
}

func (c *compiler) repetition(node *syntax.Regexp, next int32) int32 {
	choice := func(again int32) instruction {
		if node.Flags&syntax.NonGreedy != 0 {
			return instruction{opSplit, next, again}
		}
		return instruction{opSplit, again, next}
	}
	at := next
	if node.Max < 0 {
		at = c.emit(opFail, 0, 0)
		body := c.node(node.Sub[0], at)
		if c.code[at] = choice(body); node.Op == syntax.OpPlus {
			return body
		}
	}
	for range node.Max - node.Min {
		split := choice(c.node(node.Sub[0], at))
		at = c.emit(split.op, split.next, split.arg)
	}
	for range node.Min {
		at = c.node(node.Sub[0], at)
	}
	return at
}

// A branch is a sequence in the order of reading: literal runes, then other nodes.
type branch struct {
	runes []rune
	fold  bool
	rest  []*syntax.Regexp
}

func (c *compiler) branchOf(node *syntax.Regexp) branch {
	b := branch{rest: []*syntax.Regexp{node}}
	if node.Op == syntax.OpConcat {
		b.rest = inOrder(node.Sub, c.reversed)
	}
	if first := b.rest[0]; first.Op == syntax.OpLiteral {
		b = branch{inOrder(first.Rune, c.reversed), first.Flags&syntax.FoldCase != 0, b.rest[1:]}
	}
	return b
}

func inOrder[T any](items []T, reversed bool) []T {
	if reversed {
		items = slices.Clone(items)
		slices.Reverse(items)
	}
	return items
}

func (c *compiler) branch(b branch, next int32) int32 {
	for _, node := range slices.Backward(b.rest) {
		next = c.node(node, next)
	}
	for _, r := range slices.Backward(b.runes) {
		next = c.emit(opRune, next, c.literalSet(r, b.fold))
	}
	return next
}

// literalSet returns the index in sets of r, which is the same for all its cases if fold is set.
func (c *compiler) literalSet(r rune, fold bool) int32 {
	if index, ok := c.literals[literalRune{r, fold}]; ok {
		return index
	}
	s, index := pattern.Set{r, r}, int32(len(c.sets))
	if fold {
		s = pattern.Cases(r)
	}
	c.sets = append(c.sets, s)
	for ; len(s) > 0; s = s[2:] {
		for member := s[0]; member <= s[1]; member++ {
			c.literals[literalRune{member, fold}] = index
		}
	}
	return index
}

// alternatives emits branches as a trie, so that thousands of words keep only a few threads alive. Branches that
// start with different runes cannot both match, so grouping them by first rune leaves their priorities intact.
func (c *compiler) alternatives(branches []branch, next int32, depth int) int32 {
	const maxDepth = 256 // bounds the recursion
	var starts []int32
	for len(branches) > 0 {
		n := 0
		groupable := func(b branch) bool { return len(b.runes) > 0 && b.fold == branches[0].fold }
		for depth < maxDepth && n < len(branches) && groupable(branches[n]) {
			n++
		}
		if n <= 1 {
			starts, branches = append(starts, c.branch(branches[0], next)), branches[1:]
			continue
		}
		groups, order := map[int32][]branch{}, []int32(nil)
		for _, b := range branches[:n] {
			first := c.literalSet(b.runes[0], b.fold)
			if groups[first] == nil {
				order = append(order, first)
			}
			groups[first] = append(groups[first], branch{b.runes[1:], b.fold, b.rest})
		}
		for _, first := range order {
			starts = append(starts, c.emit(opRune, c.alternatives(groups[first], next, depth+1), first))
		}
		branches = branches[n:]
	}
	at := starts[len(starts)-1]
	for _, start := range slices.Backward(starts[:len(starts)-1]) {
		at = c.emit(opSplit, start, at)
	}
	return at
}

// splitsCharacters reports whether node can match part of a character, or between its bytes.
func splitsCharacters(node *syntax.Regexp) bool {
	if node.Op == syntax.OpCharClass {
		return len(node.Rune) > 0 && node.Rune[len(node.Rune)-1] >= pattern.RawByte
	}
	return node.Op == syntax.OpNoWordBoundary && node.Flags&pattern.ASCII != 0
}

func byteSymbol(b byte) rune {
	if b < utf8.RuneSelf {
		return rune(b)
	}
	return pattern.RawByte + rune(b)
}
