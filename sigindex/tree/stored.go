package tree

import (
	"io"
	"slices"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/probe"
	"github.com/sigsearch/sigsearch/sigindex/internal/section"
	"github.com/sigsearch/sigsearch/sigindex/internal/trie"
	"github.com/sigsearch/sigsearch/signature"
)

// runLength is the number of nodes whose ranks share one stored base.
const runLength = 1 << 15

func runs(nodes int) int { return (nodes + runLength - 1) / runLength }

func build(w io.Writer, src sigindex.Source) error {
	if err := src.CheckSignatures(); err != nil {
		return err
	}
	shape := trie.Balance(src.Signatures, 1)
	nodes, ranks := make([]uint32, len(shape.Nodes)), make([]uint32, runs(len(shape.Nodes)))
	rank := uint32(0)
	for i, n := range shape.Nodes {
		if i%runLength == 0 {
			ranks[i/runLength] = rank
		}
		if n.Children == 0 {
			nodes[i] = trie.LeafFlag | n.Value
			continue
		}
		nodes[i] = (rank-ranks[i/runLength])<<16 | n.Value
		rank++
	}
	out := section.NewWriter(w)
	out.Header(len(nodes), len(shape.Duplicates))
	section.Put(out, nodes)
	section.Put(out, ranks)
	return probe.WriteDuplicates(out, shape.Duplicates)
}

type index struct {
	own    sigindex.Data
	nodes  int
	leaves probe.Leaves
}

func open(own, rows sigindex.Data) (sigindex.Index, error) {
	x, duplicates := &index{own: own}, 0
	err := section.Header(own, &x.nodes, &duplicates)
	if err != nil {
		return nil, err
	}
	if x.leaves, err = probe.OpenLeaves(own, rows, section.HeaderSize+4*(x.nodes+runs(x.nodes)), duplicates); err != nil {
		return nil, err
	}
	return x, nil
}

func (x *index) Search(q sigindex.Query, drops signature.Signature) (work sigindex.Work, err error) {
	query, err := x.leaves.Query(q, drops)
	if err != nil || x.nodes == 0 {
		return work, err
	}
	stored, err := section.Array[uint32](x.own, section.HeaderSize, x.nodes+runs(x.nodes))
	if err != nil {
		return work, err
	}
	nodes, ranks := stored[:x.nodes], stored[x.nodes:]
	w := trie.NewWalker(query, 1)
	defer w.Release()
	for w.Level = append(w.Level, 0); len(w.Level) > 0; w.Level, w.Next = w.Next, w.Level {
		work.NodesVisited += len(w.Level)
		if work.NodesVisited > len(nodes) || !descend(w, nodes, ranks) {
			return work, section.Corrupt("the nodes of a signature tree do not form a tree")
		}
	}
	work.SignaturesChecked = len(w.Leaves)
	return work, x.leaves.Check(query, w.Leaves, drops)
}

// descend visits one level, and reports whether all its nodes exist.
func descend(w *trie.Walker, nodes, ranks []uint32) bool {
	level := w.Level
	w.Next = slices.Grow(w.Next[:0], 2*len(level))
	w.Fetched = slices.Grow(w.Fetched[:0], len(level))[:len(level)]
	flags, ok := trie.Fetch(w.Fetched, nodes, level)
	if !ok {
		return false
	}
	if flags&trie.LeafFlag != 0 {
		w.AddLeaves(w.Fetched)
	}
	w.Next = children(w.Next[:2*len(level)], level, w.Fetched, ranks, &w.Want)
	return true
}

// children lists the children to visit. Whether the query has a node's bit is
// a coin toss, so it writes both children and lets the count say which stand.
//
//go:noinline
func children(next, level, fetched, ranks []uint32, want *[signature.MaxWidth]uint8) []uint32 {
	queued := 0
	for i, node := range fetched[:len(level)] {
		left := 2*(ranks[level[i]/runLength]+node>>16) + 1
		next[queued+1] = left
		next[queued] = left + 1
		queued += (2 - int(want[uint16(node)])) & int(^int32(node)>>31)
	}
	return next[:queued]
}
