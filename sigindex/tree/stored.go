package tree

import (
	"io"
	"slices"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/probe"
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
	shape, err := trie.Balance(src, 1)
	if err != nil {
		return err
	}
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
	treeSize := section.HeaderSize + 4*(x.nodes+runs(x.nodes))
	if x.leaves, err = probe.OpenLeaves(own, rows, treeSize, duplicates); err != nil {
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
	w.Fetched = slices.Grow(w.Fetched[:0], len(level))[:len(level)]
	some, all, ok := trie.Fetch(w.Fetched, nodes, level)
	if !ok {
		return false
	}
	if some&trie.LeafFlag != 0 {
		w.AddLeaves(w.Fetched)
	}
	if w.Next = w.Next[:0]; all&trie.LeafFlag == 0 {
		choose(level, w.Fetched, ranks, &w.Want)
		w.Next = children(slices.Grow(w.Next, 2*len(level)+1)[:2*len(level)+1], level, w.Fetched)
	}
	return true
}

// choose replaces each node's number with its right child's, and the node itself
// with the count of its children to visit.
//
//go:noinline
func choose(level, fetched, ranks []uint32, want *[signature.MaxWidth]uint8) {
	for i, node := range fetched[:len(level)] {
		level[i] = 2*(ranks[level[i]/runLength]+node>>16) + 2
		fetched[i] = (2 - uint32(want[uint16(node)])) & uint32(^int32(node)>>31)
	}
}

// children lists the children to visit. Whether the query has a node's bit is
// unpredictable, so it always writes both children and advances by the count. It takes
// four nodes at a time because a load may wait for the addresses of earlier stores.
//
//go:noinline
func children(next, rights, counts []uint32) []uint32 {
	counts = counts[:len(rights)]
	queued, i := 0, 0
	for ; i+4 <= len(rights); i += 4 {
		r, c, out := (*[4]uint32)(rights[i:i+4]), (*[4]uint32)(counts[i:i+4]), (*[9]uint32)(next[queued:queued+9])
		r0, r1, r2, r3 := r[0], r[1], r[2], r[3]
		at1 := c[0]
		at2 := at1 + c[1]
		at3 := at2 + c[2]
		queued += int(at3 + c[3])
		out[0], out[1] = r0, r0-1
		out[at1&7], out[at1&7+1] = r1, r1-1
		out[at2&7], out[at2&7+1] = r2, r2-1
		out[at3&7], out[at3&7+1] = r3, r3-1
	}
	for ; i < len(rights); i++ {
		next[queued], next[queued+1] = rights[i], rights[i]-1
		queued += int(counts[i])
	}
	return next[:queued]
}
