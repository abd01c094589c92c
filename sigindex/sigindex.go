// Package sigindex is the interface that every organisation of a signature
// file implements. The organisations are its sub-packages.
//
// An [Organisation] writes a stored form once and then searches it in place,
// typically in a mapped file: opening reads a header and decodes nothing. An
// [Index] answers one question, "which blocks may hold all these terms?", with
// false drops but never a miss, and counts the [Work] that took. Organisations
// whose papers give insertion and deletion also have a [Dynamic] form in memory.
package sigindex

import (
	"io"
	"iter"

	"github.com/sigsearch/sigsearch/signature"
)

// An Organisation is one way to store and search a signature file.
type Organisation struct {
	Name  string
	Input Input

	// Build writes the stored form. Equal sources give equal bytes.
	Build func(w io.Writer, src Source) error

	// Open returns the index over what Build wrote. rows holds what [WriteRows]
	// wrote for the same signatures, or a bit-sliced file through sliced.AsRows.
	// It may be nil unless Input is [SharedRows].
	Open func(own, rows Data) (Index, error)

	// New returns an empty in-memory form for signatures of this width. It is
	// nil if the organisation takes no updates.
	New func(width int) (Dynamic, error)
}

// Input says what an organisation is built from and what it reads.
type Input int

const (
	// SharedRows organisations are built from Source.Signatures and read the
	// shared rows when they search.
	SharedRows Input = iota
	// OwnCopy organisations are built from Source.Signatures and need no rows.
	OwnCopy
	// Terms organisations code Source.Terms in a way of their own, and search
	// by Query.Terms alone.
	Terms
)

// A Source is what an index is built from. Blocks count from 0.
type Source struct {
	Code   signature.Code
	Blocks int

	// Signatures has a row for each block.
	Signatures signature.File

	// Terms yields each term's [signature.Hash] with its blocks in ascending
	// order. It may be ranged over several times, and may reuse the slice.
	Terms iter.Seq2[uint64, []uint32]

	// Checkpoint, unless nil, is called between the steps of a long build, which
	// an error from it ends. The Err method of a context will do.
	Checkpoint func() error

	// Resident, unless zero, says that Signatures is a mapped file whose pages
	// Checkpoint releases. The bit-sliced file and the signature trees, except the paged
	// one, then keep about this many bytes of it in memory. Their output is the same.
	Resident int
}

// A Query asks for the blocks that may hold all of some terms. An organisation
// reads one of the two fields; if that is empty, every block is a drop.
type Query struct {
	// Signature superimposes the terms, or letter triplets, in the source's code.
	Signature signature.Signature
	// Terms holds the [signature.Hash] of each term.
	Terms []uint64
}

// An Index is an opened organisation. It is safe for concurrent use.
type Index interface {
	// Search sets the bit of each drop in drops, which must be all zero and
	// have a bit for every block.
	Search(q Query, drops signature.Signature) (Work, error)
}

// A Dynamic is an organisation held in memory that takes updates. It is not
// safe to update one while it is searched.
type Dynamic interface {
	Index

	// Insert adds a block that is not there yet, copying its signature.
	Insert(block uint32, s signature.Signature) error

	// Delete removes a block inserted with s, and reports whether it was there.
	Delete(block uint32, s signature.Signature) (bool, error)
}

// Work counts what a search did. Counts that mean nothing for an organisation
// stay zero.
type Work struct {
	SignaturesChecked int // signatures compared with the query
	NodesVisited      int // nodes of a tree or graph, leaves included
	SlicesRead        int // bit slices, read in whole or in part
	PagesRead         int // pages fetched by a paged organisation
}

// Add adds other to w.
func (w *Work) Add(other Work) {
	w.SignaturesChecked += other.SignaturesChecked
	w.NodesVisited += other.NodesVisited
	w.SlicesRead += other.SlicesRead
	w.PagesRead += other.PagesRead
}
