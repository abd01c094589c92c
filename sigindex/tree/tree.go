// Package tree is the signature tree of Chen's "Signature files and signature
// trees", with the balanced build of "On general signature trees".
//
// Each inner node tests one bit: signatures without it lie to the left, and
// those with it to the right. A leaf is one distinct signature. A search skips
// the left subtree wherever the query has the bit, and compares the query with
// each leaf that it reaches. That prunes well when a good share of the query's
// bits are set, and hardly at all for one word of text: see [signature.LeafShare].
//
// The stored tree adds 8 bytes a block to the shared rows.
//
// # Stored form
//
//	header      nodes and duplicates, 32 bits each, padded to 64 bytes
//	nodes       32 bits each, in breadth-first order
//	ranks       for each run of 32,768 nodes, the inner nodes before it, in 32 bits
//	duplicates  at a multiple of 8 bytes, ascending, 64 bits each: a leaf's block
//	            in the high half, another with its signature in the low half
//
// A leaf has bit 31 set, above its block. An inner node has the bit that it
// tests in its low half, and in its high half the number of inner nodes before
// it in its run. There are no pointers: with r inner nodes before it in all,
// its children are nodes 2r+1 and 2r+2.
package tree

import (
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/trie"
	"github.com/sigsearch/sigsearch/signature"
)

// Organisation returns the signature tree. Its stored form is balanced.
func Organisation() sigindex.Organisation {
	return sigindex.Organisation{
		Name: "tree", Input: sigindex.SharedRows, Build: build, Open: open,
		New: func(width int) (sigindex.Dynamic, error) { return New(width) },
	}
}

// A Tree is a signature tree in memory. It is a [sigindex.Dynamic].
type Tree trie.Tree

// New returns an empty tree, to be built by insertion.
func New(width int) (*Tree, error) {
	t, err := trie.New(width, 1)
	return (*Tree)(t), err
}

// Balanced returns the balanced tree of a file, with row i as block i.
func Balanced(file signature.File) (*Tree, error) {
	t, err := trie.NewBalanced(file, 1)
	return (*Tree)(t), err
}

// Insert adds a block. A new signature splits the leaf that it reaches, at the
// first bit where the two differ; a duplicate joins that leaf.
func (t *Tree) Insert(block uint32, s signature.Signature) error {
	return (*trie.Tree)(t).Insert(block, s)
}

// Delete removes a block. When a leaf goes, its sibling takes their parent's place.
func (t *Tree) Delete(block uint32, s signature.Signature) (bool, error) {
	return (*trie.Tree)(t).Delete(block, s)
}

// Search sets in drops the blocks whose signatures cover the query's.
func (t *Tree) Search(q sigindex.Query, drops signature.Signature) (sigindex.Work, error) {
	return (*trie.Tree)(t).Search(q, drops)
}

// Stats measures the tree.
func (t *Tree) Stats() sigindex.TreeStats { return (*trie.Tree)(t).Stats() }

// Paginate lays the tree out in pages of pageSize bytes, until it next changes.
func (t *Tree) Paginate(pageSize int) (sigindex.Pagination, error) {
	return (*trie.Tree)(t).Paginate(pageSize)
}
