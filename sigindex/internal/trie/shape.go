// Package trie is the signature tree with l bits a node, of which the binary
// signature tree is the case l = 1: the balanced build, the form in memory
// that takes updates, and the count of page accesses.
package trie

import (
	"fmt"

	"github.com/sigsearch/sigsearch/signature"
)

// MaxBits is the most bits that a node may test.
const MaxBits = 8

// CheckBits reports an l that is out of range.
func CheckBits(l int) error {
	if l < 1 || l > MaxBits {
		return fmt.Errorf("a node cannot test %d bits: choose 1 to %d", l, MaxBits)
	}
	return nil
}

// Label returns the l bits of s from a column on. A window never crosses from
// one word into the next: bits beyond the word read as zero.
func Label(s signature.Signature, column, l int) uint8 {
	return uint8(s[uint(column)/64] >> (uint(column) % 64) & (1<<l - 1))
}

// A Shape is a tree without pointers, ready to be stored.
type Shape struct {
	// Nodes is in breadth-first order, so the children of a node follow those
	// of the node before it. Siblings ascend by label.
	Nodes []Flat
	// Duplicates is as in [probe.Leaves].
	Duplicates []uint64
}

// A Flat is one node of a [Shape].
type Flat struct {
	Value    uint32 // the first column tested, or a leaf's first block
	Children uint16 // zero in a leaf
	Label    uint8  // on the edge from the parent
}
