// Package graph is the signature graph of Chen's "Building signature trees into
// OODBs": Morrison's Patricia structure over signatures.
//
// There is one node for each distinct signature. A node tests a bit, later than
// its parent's, and each of its two links leads down to a child or back to a node
// on the path, whose signature is then the one to compare. A search skips the
// left link wherever the query has the bit. [Graph.Tree] turns the back edges
// into leaves, which gives a signature tree.
//
// The shape depends only on the set of signatures and cannot be balanced. The
// stored graph adds 16 bytes a block to the shared rows.
//
// A node keeps the number of its bit where the paper keeps the distance from its
// parent's. Deletion and duplicates are not in the paper.
//
// # Stored form
//
//	header      nodes and duplicates, 32 bits each, padded to 64 bytes
//	nodes       left link, right link, bit and block, 32 bits each; a link is the
//	            number of a node, with bit 31 set on a back edge. Node 0 is the
//	            paper's header, which has a block and a left link only
//	duplicates  as in package tree
package graph

import (
	"slices"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
	"github.com/sigsearch/sigsearch/sigindex/internal/trie"
	"github.com/sigsearch/sigsearch/sigindex/tree"
	"github.com/sigsearch/sigsearch/signature"
)

// Organisation returns the signature graph.
func Organisation() sigindex.Organisation {
	return sigindex.Organisation{
		Name: "graph", Input: sigindex.SharedRows, Build: build, Open: open,
		New: func(width int) (sigindex.Dynamic, error) { return New(width) },
	}
}

// A Graph is a signature graph in memory. It is a [sigindex.Dynamic].
type Graph struct {
	nodes   nodes   // whose keys are their own numbers
	entries []entry // by node
	free    []int
	width   int
	limit   int // above every block ever held
}

type entry struct {
	signature signature.Signature
	blocks    []uint32
}

// New returns an empty graph.
func New(width int) (*Graph, error) {
	if err := arguments.CheckWidth(width); err != nil {
		return nil, err
	}
	return &Graph{width: width}, nil
}

// Insert adds a block. A new signature gets a node that tests the first bit at
// which it differs from the signature that its path leads to.
func (g *Graph) Insert(block uint32, s signature.Signature) error {
	if err := arguments.CheckEntry(block, s, g.width); err != nil {
		return err
	}
	g.limit = max(g.limit, int(block)+1)
	bit := 0
	if len(g.nodes) > 0 {
		nearest := &g.entries[g.nodes.target(g.nodes.find(s).back)]
		if bit = nearest.signature.FirstDifference(s); bit < 0 {
			nearest.blocks = append(nearest.blocks, block)
			return nil
		}
	}
	node := len(g.entries)
	if n := len(g.free); n > 0 {
		node, g.free = g.free[n-1], g.free[:n-1]
	} else {
		g.nodes, g.entries = g.nodes.grow(), append(g.entries, entry{})
	}
	g.entries[node] = entry{slices.Clone(s), []uint32{block}}
	g.nodes.attach(node, uint32(node), s, bit)
	return nil
}

// Delete removes a block. With a signature's last block goes the node that
// has the back edge to it.
func (g *Graph) Delete(block uint32, s signature.Signature) (bool, error) {
	if err := arguments.CheckSignature(s, g.width); err != nil || len(g.nodes) == 0 {
		return false, err
	}
	end := g.nodes.find(s)
	holder, last := g.nodes.target(end.back), end.back/nodeWords
	e := &g.entries[holder]
	i := slices.Index(e.blocks, block)
	switch {
	case i < 0 || !slices.Equal(e.signature, s):
		return false, nil
	case len(e.blocks) > 1:
		e.blocks = slices.Delete(e.blocks, i, i+1)
	case last == header:
		*g = Graph{width: g.width, limit: g.limit}
	default:
		// The holder is on the path to the last node, so it can take over that
		// node's signature, and the back edge to it.
		*e = g.entries[last]
		g.nodes[g.nodes.find(e.signature).back] = backEdge | uint32(holder)
		g.nodes[end.down] = g.nodes[end.back^1]
		g.entries[last], g.free = entry{}, append(g.free, last)
	}
	return true, nil
}

// Search sets in drops the blocks whose signatures cover the query's.
func (g *Graph) Search(q sigindex.Query, drops signature.Signature) (sigindex.Work, error) {
	query, err := arguments.Query(q, g.width, drops, g.limit)
	if err != nil {
		return sigindex.Work{}, err
	}
	return g.nodes.search(query, func(reached []uint32) error {
		for _, node := range reached {
			if e := g.entries[node]; e.signature.Covers(query) {
				for _, block := range e.blocks {
					drops.Set(int(block))
				}
			}
		}
		return nil
	})
}

// Tree returns the signature tree that has a leaf for each back edge. It shares
// nothing with the graph.
func (g *Graph) Tree() *tree.Tree {
	var root *trie.Node
	if len(g.nodes) > 0 {
		root = g.subtree(rootLink, 0)
	}
	return (*tree.Tree)(trie.Binary(g.width, g.limit, root))
}

func (g *Graph) subtree(link int, label uint8) *trie.Node {
	node := g.nodes.target(link)
	if g.nodes[link]&backEdge != 0 {
		e := g.entries[node]
		return &trie.Node{Label: label, Signature: slices.Clone(e.signature), Blocks: slices.Clone(e.blocks)}
	}
	at := node * nodeWords
	children := []*trie.Node{g.subtree(at, 0), g.subtree(at+1, 1)}
	return &trie.Node{Label: label, Column: int(g.nodes[at+bitAt]), Children: children}
}
