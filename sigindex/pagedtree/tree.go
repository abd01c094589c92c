package pagedtree

import (
	"cmp"
	"container/list"
	"fmt"
	"sync"

	"github.com/sigsearch/sigsearch/internal/store/le"
	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
	"github.com/sigsearch/sigsearch/signature"
)

// A Tree is a paged signature tree in two files: one of pages, and one with the
// signature of block i as its row i. It is a [sigindex.Dynamic].
//
// The files are whole only after [Tree.Flush]. There is no log: if an update
// fails half way, every later call returns its error, and the files are lost.
type Tree struct {
	mutex  sync.Mutex // searches change the buffer too
	buffer buffer
	rows   File
	broken error
}

// Create starts an empty tree for signatures of width bits, overwriting the files.
func Create(pages, rows File, width int, opts Options) (*Tree, error) {
	h := header{width: width, pageSize: cmp.Or(opts.PageSize, defaultPageSize), pages: 1}
	if err := cmp.Or(arguments.CheckWidth(width), checkPageSize(h.pageSize)); err != nil {
		return nil, err
	}
	return newTree(h, pages, rows, opts)
}

// Open returns the tree that was last flushed to the files.
func Open(pages, rows File, opts Options) (*Tree, error) {
	raw := make(sigindex.Memory, section.HeaderSize)
	if err := readAt(pages, raw, 0); err != nil {
		return nil, err
	}
	h, err := readHeader(raw)
	if err != nil {
		return nil, err
	}
	return newTree(h, pages, rows, opts)
}

func newTree(h header, pages, rows File, opts Options) (*Tree, error) {
	if opts.BufferPages < 0 {
		return nil, fmt.Errorf("a buffer cannot have %d pages: choose at least 1", opts.BufferPages)
	}
	capacity := cmp.Or(opts.BufferPages, defaultBufferPages)
	frames := map[int]*list.Element{}
	return &Tree{buffer: buffer{header: h, file: pages, maxFrames: capacity, frames: frames}, rows: rows}, nil
}

// Flush writes the changed pages. Syncing and closing the files is the caller's.
func (t *Tree) Flush() error {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if t.broken != nil {
		return t.broken
	}
	return t.buffer.flush()
}

// Search sets in drops the blocks whose signatures cover the query's. The pages
// that it counts are those of the tree that were not in the buffer.
func (t *Tree) Search(q sigindex.Query, drops signature.Signature) (sigindex.Work, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	b := &t.buffer
	query, err := arguments.Query(q, b.width, drops, b.limit)
	if err = cmp.Or(t.broken, err); err != nil {
		return sigindex.Work{}, err
	}
	b.reads = 0
	work, err := b.walk(query, b.get, func(blocks []uint32) error {
		for _, block := range blocks {
			s, err := t.row(block)
			if err != nil {
				return err
			}
			if s.Covers(query) {
				drops.Set(int(block))
			}
		}
		return nil
	})
	work.PagesRead = b.reads
	return work, err
}

func (t *Tree) rowSize() int { return 8 * signature.Words(t.buffer.width) }

func (t *Tree) row(block uint32) (signature.Signature, error) {
	if int(block) >= t.buffer.limit {
		return nil, section.Corrupt("a leaf names block %d of %d", block, t.buffer.limit)
	}
	raw := make([]byte, t.rowSize())
	err := readAt(t.rows, raw, int(block)*len(raw))
	return le.View[uint64](raw), err
}
