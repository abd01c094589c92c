// Package pagedtree is the external signature tree of Chen's "Building signature
// trees into OODBs": a signature tree cut into pages, for files larger than memory.
//
// Each page holds a subtree. When one overflows, its root moves up to the parent
// page and the two halves get a page each. When one falls below half, it merges
// with its sibling if both fit, and their parent node comes down. A [Tree] keeps
// a bounded number of pages in memory, and counts those that it has to read.
//
// The stored tree is balanced, and adds about 20 bytes a block to the shared
// rows. Its searches count every page that they visit, as with an empty buffer.
//
// The paper has no equal signatures. Here each has a leaf of its own, and nodes
// tell them apart by the bits of their block numbers.
//
// # Stored form
//
// All numbers have 32 bits.
//
//	page 0   width, page size, pages, the link to the root, the first free page
//	         or 0, and the number above every block ever held
//	page     number of nodes; the nodes, root first and parents before children
//	         a free page has no nodes, and then the next free page or 0
//	node     left link, right link, bit; bit F+i is bit i of the block number
//	link     a block with bit 31 set, a page with bit 30 set, or a node of the
//	         same page; the link to the root of an empty tree is 0
package pagedtree

import (
	"cmp"
	"fmt"
	"io"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
)

// Organisation returns the paged signature tree, with the default [Options].
// Its form in memory is a [Tree] whose files are in memory too.
func Organisation() sigindex.Organisation {
	return sigindex.Organisation{
		Name: "pagedtree", Input: sigindex.SharedRows, Build: build, Open: openStored,
		New: func(width int) (sigindex.Dynamic, error) { return Create(memoryFile{}, memoryFile{}, width, Options{}) },
	}
}

// A File holds the pages of a tree, or its signatures. An [os.File] is one.
type File interface {
	io.ReaderAt
	io.WriterAt
}

// Options tune a [Tree]. The zero value works.
type Options struct {
	// PageSize is a multiple of 4 bytes, from 64 to 1 MiB; 0 means 4,096. It is
	// fixed when the tree is created.
	PageSize int
	// BufferPages is the most pages kept in the buffer; 0 means 256.
	BufferPages int
}

const (
	defaultPageSize    = 4096
	maxPageSize        = 1 << 20
	defaultBufferPages = 256
)

func checkPageSize(size int) error {
	if size < section.HeaderSize || size > maxPageSize || size%4 != 0 {
		return fmt.Errorf("a page cannot have %d bytes: choose a multiple of 4 from %d to %d",
			size, section.HeaderSize, maxPageSize)
	}
	return nil
}

// A header is page 0.
type header struct {
	width, pageSize, pages int
	root                   link
	free, limit            int
}

func (h header) words() []uint32 {
	return []uint32{uint32(h.width), uint32(h.pageSize), uint32(h.pages), h.root, uint32(h.free), uint32(h.limit)}
}

func readHeader(data sigindex.Data) (header, error) {
	if data == nil {
		return header{}, section.Corrupt("a section is missing")
	}
	w, err := section.Array[uint32](data, 0, section.HeaderSize/4)
	if err != nil {
		return header{}, err
	}
	h := header{int(w[0]), int(w[1]), int(w[2]), w[3], int(w[4]), int(w[5])}
	err = cmp.Or(arguments.CheckWidth(h.width), checkPageSize(h.pageSize))
	if err != nil || h.free >= h.pages || h.pages > pageFlag {
		return h, section.Corrupt("these are not the pages of a signature tree")
	}
	return h, nil
}

// capacity returns the most nodes in a page.
func (h header) capacity() int { return (h.pageSize/4 - 1) / nodeWords }

// nodesOf returns the nodes among the words of a page that is in use.
func (h header) nodesOf(words []uint32) (nodes, error) {
	if count := int(words[0]); count >= 1 && count <= h.capacity() {
		return words[1 : 1+count*nodeWords], nil
	}
	return nil, section.Corrupt("a page cannot hold %d nodes", words[0])
}

func (h header) checkPage(page int) error {
	if page < 1 || page >= h.pages {
		return section.Corrupt("a link leads to page %d of %d", page, h.pages)
	}
	return nil
}

// memoryFile is a [File] for callers that read just the ranges that they wrote.
type memoryFile map[int64][]byte

func (f memoryFile) ReadAt(p []byte, offset int64) (int, error) {
	if n := copy(p, f[offset]); n < len(p) {
		return n, io.EOF
	}
	return len(p), nil
}

func (f memoryFile) WriteAt(p []byte, offset int64) (int, error) {
	f[offset] = append(f[offset][:0], p...)
	return len(p), nil
}
