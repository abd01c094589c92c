package ngram

import (
	"encoding/binary"
	"slices"
	"strconv"
	"strings"

	"github.com/sigsearch/sigsearch/signature"
)

// A Query is a formula of AND and OR over n-grams. The zero value holds for every piece.
type Query struct {
	root         *node
	crossesLines bool // a match can hold a line end
}

// All reports whether the query rules out nothing.
func (q Query) All() bool { return q.root == nil }

// String returns the formula, such as `"recv" ("ecvf" | "ecvm")`. N-grams that stand side by side are all needed.
func (q Query) String() string {
	if q.All() {
		return "anything"
	}
	return q.root.text
}

// A node is an n-gram, or the AND or OR of other nodes. Nil holds for every piece. Nodes never change.
type node struct {
	gram  uint32
	subs  []*node
	isOr  bool
	grams int    // how many the formula has
	text  string // the formula, by which nodes are compared
}

// maxGrams bounds a formula. One that is larger would hardly rule anything out.
const maxGrams = 2048

// newGram returns the node of N bytes, given as they stand in the pattern.
func newGram(gram string) *node {
	return &node{gram: binary.LittleEndian.Uint32([]byte(gram)), grams: 1, text: strconv.Quote(gram)}
}

func (n *node) size() int {
	if n == nil {
		return 0
	}
	return n.grams
}

// conjuncts returns the nodes whose AND is n.
func (n *node) conjuncts() []*node {
	switch {
	case n == nil:
		return nil
	case n.isOr || n.subs == nil:
		return []*node{n}
	}
	return n.subs
}

// and returns the AND of some nodes. It leaves out those that would make it too large, which only weakens it.
func and(nodes ...*node) *node {
	var subs []*node
	size := 0
	for _, n := range nodes {
		for _, sub := range n.conjuncts() {
			if size+sub.grams <= maxGrams {
				subs, size = append(subs, sub), size+sub.grams
			}
		}
	}
	// Single n-grams come first, since they cost least and may leave nothing to do for the others.
	slices.SortStableFunc(subs, func(a, b *node) int { return a.grams - b.grams })
	return join(distinct(subs), false)
}

// or returns the OR of at least one node, with what they all have in common factored out.
func or(nodes ...*node) *node {
	nodes = distinct(nodes)
	uses := map[string]int{}
	for _, n := range nodes {
		for _, sub := range n.conjuncts() {
			uses[sub.text]++
		}
	}
	isCommon := func(sub *node) bool { return uses[sub.text] == len(nodes) }
	common := slices.DeleteFunc(slices.Clone(nodes[0].conjuncts()), func(sub *node) bool { return !isCommon(sub) })
	var rests []*node
	size := 0
	for _, n := range nodes {
		rest := and(slices.DeleteFunc(slices.Clone(n.conjuncts()), isCommon)...)
		if size += rest.size(); rest == nil || size > maxGrams {
			return and(common...)
		}
		rests = append(rests, rest)
	}
	return and(append(common, join(rests, true))...)
}

// distinct returns a copy of nodes without repeats.
func distinct(nodes []*node) []*node {
	seen := map[string]bool{}
	return slices.DeleteFunc(slices.Clone(nodes), func(n *node) bool {
		text := Query{root: n}.String()
		repeated := seen[text]
		seen[text] = true
		return repeated
	})
}

func join(subs []*node, isOr bool) *node {
	switch len(subs) {
	case 0:
		return nil
	case 1:
		return subs[0]
	}
	n, texts := &node{subs: subs, isOr: isOr}, make([]string, len(subs))
	for i, sub := range subs {
		n.grams, texts[i] = n.grams+sub.grams, sub.text
	}
	if isOr {
		n.text = "(" + strings.Join(texts, " | ") + ")"
	} else {
		n.text = strings.Join(texts, " ")
	}
	return n
}

// narrow keeps in set the members for which n holds, given a function that does so for an n-gram.
func (n *node) narrow(set signature.Signature, byGram func(signature.Signature, uint32) error) error {
	switch {
	case n == nil || !slices.ContainsFunc(set, func(word uint64) bool { return word != 0 }):
		return nil
	case n.subs == nil:
		return byGram(set, n.gram)
	case !n.isOr:
		for _, sub := range n.subs {
			if err := sub.narrow(set, byGram); err != nil {
				return err
			}
		}
		return nil
	}
	given, branch := slices.Clone(set), make(signature.Signature, len(set))
	clear(set)
	for _, sub := range n.subs {
		for i := range branch {
			branch[i] = given[i] &^ set[i]
		}
		if err := sub.narrow(branch, byGram); err != nil {
			return err
		}
		set.Or(branch)
	}
	return nil
}
