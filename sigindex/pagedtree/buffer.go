package pagedtree

import (
	"container/list"
	"errors"
	"fmt"
	"io"

	"github.com/sigsearch/sigsearch/internal/store/le"
	"github.com/sigsearch/sigsearch/internal/store/section"
)

// A buffer is an LRU cache of pages. It writes a changed page back when it evicts it.
type buffer struct {
	header
	file      File
	maxFrames int
	frames    map[int]*list.Element
	recent    list.List // of frames, the last used first
	reads     int
}

type frame struct {
	page  int
	nodes nodes
	dirty bool
}

func readAt(f File, p []byte, offset int) error {
	n, err := f.ReadAt(p, int64(offset))
	switch {
	case n == len(p):
		return nil
	case errors.Is(err, io.EOF):
		return section.Corrupt("a file of a paged tree ends before byte %d", offset+len(p))
	}
	return fmt.Errorf("read a paged tree: %w", err)
}

func (b *buffer) read(page int) ([]uint32, error) {
	if err := b.checkPage(page); err != nil {
		return nil, err
	}
	raw := make([]byte, b.pageSize)
	err := readAt(b.file, raw, page*b.pageSize)
	b.reads++
	return le.View[uint32](raw), err
}

func (b *buffer) write(page int, words ...uint32) error {
	padded := make([]uint32, b.pageSize/4)
	copy(padded, words)
	_, err := b.file.WriteAt(le.Bytes(padded), int64(page*b.pageSize))
	return err
}

func (b *buffer) writeBack(f *frame) error {
	if !f.dirty {
		return nil
	}
	err := b.write(f.page, append([]uint32{uint32(f.nodes.count())}, f.nodes...)...)
	f.dirty = err != nil
	return err
}

// get returns a page. A caller who changes it must put it back.
func (b *buffer) get(page int) (nodes, error) {
	if e, ok := b.frames[page]; ok {
		b.recent.MoveToFront(e)
		return e.Value.(*frame).nodes, nil
	}
	words, err := b.read(page)
	if err != nil {
		return nil, err
	}
	n, err := b.nodesOf(words)
	if err == nil {
		err = n.check()
	}
	if err != nil {
		return nil, err
	}
	return n, b.admit(&frame{page, n, false})
}

func (b *buffer) put(page int, n nodes) error {
	if e, ok := b.frames[page]; ok {
		*e.Value.(*frame) = frame{page, n, true}
		return nil
	}
	return b.admit(&frame{page, n, true})
}

func (b *buffer) admit(f *frame) error {
	if len(b.frames) == b.maxFrames {
		oldest := b.recent.Back().Value.(*frame)
		if err := b.writeBack(oldest); err != nil {
			return err
		}
		b.forget(oldest.page)
	}
	b.frames[f.page] = b.recent.PushFront(f)
	return nil
}

func (b *buffer) forget(page int) {
	if e, ok := b.frames[page]; ok {
		b.recent.Remove(e)
		delete(b.frames, page)
	}
}

// add gives some nodes a page, a free one if there is any.
func (b *buffer) add(n nodes) (link, error) {
	page := b.free
	if page == 0 {
		page = b.pages
		b.pages++
		return linkTo(page), b.put(page, n)
	}
	words, err := b.read(page)
	if err != nil {
		return 0, err
	}
	if words[0] != 0 {
		return 0, section.Corrupt("page %d is both free and in use", page)
	}
	b.free = int(words[1])
	return linkTo(page), b.put(page, n)
}

func (b *buffer) release(page int) error {
	b.forget(page)
	next := b.free
	b.free = page
	return b.write(page, 0, uint32(next))
}

func (b *buffer) flush() error {
	for e := b.recent.Front(); e != nil; e = e.Next() {
		if err := b.writeBack(e.Value.(*frame)); err != nil {
			return err
		}
	}
	return b.write(0, b.words()...)
}
