// Package query parses what people type into plain data. docs/search.md
// describes the language.
package query

import (
	"fmt"
	"strings"

	"github.com/sigsearch/sigsearch/analyze"
)

// A Query is a tree of operators over leaves, which are made of atoms.
type Query struct {
	Language analyze.Language
	Root     Node
	Leaves   []Leaf
	Atoms    []Atom // distinct
	// OneLine wants the whole query to hold on a single line.
	OneLine bool

	unfinished *unfinishedWord // nil unless the last word is one
}

// LeafOnOneLine returns the query for the lines that match one leaf.
func (q *Query) LeafOnOneLine(i int) *Query {
	alone, leaf := *q, q.Leaves[i]
	leaf.Negated = false
	alone.Root, alone.Leaves, alone.OneLine = Node{Op: Match}, []Leaf{leaf}, true
	return &alone
}

// An Op is the kind of a Node.
type Op uint8

// The kinds of node.
const (
	Match Op = iota
	And
	Or
	Not
)

// A Node is an operator, or a Match of one leaf.
type Node struct {
	Op       Op
	Children []Node
	Leaf     int
}

// A Leaf is a word, a phrase or a proximity group.
type Leaf struct {
	// Sequences are runs of consecutive words. A proximity group has several,
	// which may come in any order with at most Slop other words among them.
	Sequences [][]Element
	Slop      int
	Negated   bool   // it lies under an odd number of NOTs
	Written   string // as typed, without quotes; empty for a proximity group or a word with edits
}

// An Element is one word of a sequence.
type Element struct {
	Atom int
	// Adjacent allows nothing between it and the element before but that one's
	// Follower or, if it has none, the wrapping of a line.
	Adjacent bool
	// In an exact search, the word's own spelling and the text that must follow.
	Spelling, Follower string
}

// Simple returns the leaf's atom, if the leaf matches wherever that atom does: it is
// one word, and asks for no exact spelling.
func (l Leaf) Simple() (atom int, ok bool) {
	first := l.Sequences[0][0]
	return first.Atom, l.Words() == 1 && first.Spelling == ""
}

// Words returns the number of elements.
func (l Leaf) Words() (n int) {
	for _, sequence := range l.Sequences {
		n += len(sequence)
	}
	return n
}

// A Truth is what is known of a leaf or query in one file.
type Truth uint8

// The truths, in an order that makes And the least and Or the greatest.
const (
	False Truth = iota
	Unknown
	True
)

// Evaluate combines the truths of the leaves.
func (n *Node) Evaluate(leaves []Truth) Truth {
	switch n.Op {
	case Match:
		return leaves[n.Leaf]
	case Not:
		return True - n.Children[0].Evaluate(leaves)
	}
	truth := n.Children[0].Evaluate(leaves)
	for i := 1; i < len(n.Children); i++ {
		if next := n.Children[i].Evaluate(leaves); n.Op == And {
			truth = min(truth, next)
		} else {
			truth = max(truth, next)
		}
	}
	return truth
}

// String shows the query as it was understood.
func (q *Query) String() string { return q.describe(q.Root) }

func (q *Query) describe(n Node) string {
	var parts []string
	for _, child := range n.Children {
		parts = append(parts, q.describe(child))
	}
	switch n.Op {
	case And:
		return "(" + strings.Join(parts, " AND ") + ")"
	case Or:
		return "(" + strings.Join(parts, " OR ") + ")"
	case Not:
		return "NOT " + parts[0]
	}
	return q.DescribeLeaf(n.Leaf)
}

// DescribeLeaf shows one leaf as it was understood.
func (q *Query) DescribeLeaf(i int) string {
	leaf := q.Leaves[i]
	var sequences []string
	for _, sequence := range leaf.Sequences {
		sequences = append(sequences, q.DescribeSequence(sequence))
	}
	switch {
	case len(sequences) > 1:
		return fmt.Sprintf(`"%s"~%d`, strings.Join(sequences, ", "), leaf.Slop)
	case leaf.Words() > 1:
		return `"` + sequences[0] + `"`
	}
	return sequences[0]
}

// DescribeSequence shows a run of words as it was understood.
func (q *Query) DescribeSequence(sequence []Element) string {
	var text strings.Builder
	for i, e := range sequence {
		if i > 0 && !e.Adjacent {
			text.WriteByte(' ')
		}
		if e.Spelling != "" {
			text.WriteString("=" + e.Spelling + e.Follower)
		} else {
			text.WriteString(q.Atoms[e.Atom].String())
		}
	}
	return text.String()
}
