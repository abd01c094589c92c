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

// descend visits one level, and reports whether all its nodes exist. Whether a
// node is a leaf, and whether the query has its bit, are both coin tosses, so
// it writes every outcome and lets the counts say which ones stand.
func descend(w *trie.Walker, nodes, ranks []uint32) bool {
	found, queued := len(w.Leaves), 0
	leaves := slices.Grow(w.Leaves, len(w.Level))[:found+len(w.Level)]
	next := slices.Grow(w.Next[:0], 2*len(w.Level))[:2*len(w.Level)]
	for _, i := range w.Level {
		if int(i) >= len(nodes) {
			return false
		}
		node := nodes[i]
		leaf := int(node >> 31)
		leaves[found] = node &^ trie.LeafFlag
		found += leaf
		left := 2*(ranks[i/runLength]+node>>16) + 1
		next[queued+1] = left
		next[queued] = left + 1
		queued += (2 - int(w.Want[uint16(node)]&1)) & (leaf - 1)
	}
	w.Leaves, w.Next = leaves[:found], next[:queued]
	return true
}
