// Package gtree is the general signature tree of "On general signature trees":
// a signature tree whose nodes test l adjacent bits at once.
//
// A node has an edge for each l-bit label that occurs below it, and a search
// follows the edges whose labels cover the query's bits there. Compared with the
// binary tree it has fewer nodes, and tests more bits on the way to a leaf. Like
// it, it prunes well only when a good share of the query's bits are set.
//
// The stored tree adds 4 bytes a block, and 10 + 2^l/8 bytes an inner node, to
// the shared rows.
//
// # Stored form
//
//	header      l, nodes, inner nodes and duplicates, 32 bits each, padded to 64 bytes
//	nodes       32 bits each, in breadth-first order: a leaf has bit 31 set, above
//	            its block; an inner node is the number of its record
//	records     for each inner node: its first child in 32 bits, its first column
//	            in 16, and a bit for each of the 2^l labels, padded to a byte
//	padding     8 zero bytes, so that labels can always be read a word at a time
//	duplicates  as in package tree
//
// Children are adjacent and ascend by label. Bit 0 of a label is the node's first
// column, and columns beyond that column's 64-bit word read as zero.
package gtree

import (
	"cmp"
	"io"
	"math/bits"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/trie"
	"github.com/sigsearch/sigsearch/signature"
)

// MaxBits is the greatest l.
const MaxBits = trie.MaxBits

// bitsWithoutCount is l for a tree that starts empty, when l is left open.
const bitsWithoutCount = 4

// Organisation returns the general signature tree, with l from [ChooseBits].
func Organisation() sigindex.Organisation { return WithBits(0) }

// WithBits returns the general signature tree that tests l bits a node, from 1
// to [MaxBits]. Zero chooses l. The stored form is balanced.
func WithBits(l int) sigindex.Organisation {
	return sigindex.Organisation{
		Name: "gtree", Input: sigindex.SharedRows, Open: open,
		Build: func(w io.Writer, src sigindex.Source) error { return build(w, src, cmp.Or(l, ChooseBits(src.Blocks))) },
		New:   func(width int) (sigindex.Dynamic, error) { return New(width, cmp.Or(l, bitsWithoutCount)) },
	}
}

// ChooseBits returns a good l for so many signatures: the least that gives the
// fewest levels with room for twice that number. Many nearly empty nodes on the
// last level would cost space and time for little pruning.
func ChooseBits(signatures int) int {
	needed := bits.Len(uint(max(signatures, 0))) + 1
	levels := (needed + MaxBits - 1) / MaxBits
	return (needed + levels - 1) / levels
}

// A Tree is a general signature tree in memory. It is a [sigindex.Dynamic].
type Tree trie.Tree

// New returns an empty tree that tests l bits a node.
func New(width, l int) (*Tree, error) {
	t, err := trie.New(width, l)
	return (*Tree)(t), err
}

// Balanced returns the balanced tree of a file, with row i as block i.
func Balanced(file signature.File, l int) (*Tree, error) {
	t, err := trie.NewBalanced(file, l)
	return (*Tree)(t), err
}

// Insert adds a block. A new signature gets an edge of its own where its path
// ends, or splits the leaf that it reaches; a duplicate joins that leaf.
func (t *Tree) Insert(block uint32, s signature.Signature) error {
	return (*trie.Tree)(t).Insert(block, s)
}

// Delete removes a block. A node that is left with one child is replaced by it.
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
