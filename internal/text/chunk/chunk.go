// Package chunk reads a text of any size in pieces that end between words.
package chunk

import (
	"errors"
	"io"

	"github.com/sigsearch/sigsearch/analyze"
)

const (
	// maxChunk is the largest chunk, and so the longest word: a longer one is cut
	// into such pieces, at the same places whoever reads it.
	maxChunk = 1 << 20
	// usualChunk fits a processor's cache.
	usualChunk = 1 << 17
	// lookahead is how much of the following text a chunk comes with.
	lookahead = 256
)

// A Chunk is a piece of a text that ends between words, and at the end of a
// line unless the line is very long.
type Chunk struct {
	Offset int64
	Text   []byte
	Window []byte // Text, and a little of what follows it
}

// A buffered text has its start in memory, where it is read without a copy.
type buffered interface{ Head() []byte }

// A Reader reads texts of any size in bounded memory. The zero value is ready
// to use.
type Reader struct {
	buffer []byte
}

// Each calls visit for the chunks of text from start, which must not be inside
// a word, up to end, until visit returns false. A chunk is valid during the
// call. A text that ends early is no error.
func (c *Reader) Each(text io.ReaderAt, start, end int64, visit func(Chunk) bool) error {
	for size := int64(usualChunk); start < end; {
		length := min(end-start, size)
		window, err := c.Read(text, start, int(min(end-start, size+lookahead)))
		if err != nil {
			return err
		}
		if int64(len(window)) <= length {
			length, end = int64(len(window)), start+int64(len(window))
		} else {
			length = int64(analyze.Cut(window[:length]))
			if size < maxChunk && window[length-1] != '\n' {
				size = maxChunk
				continue
			}
		}
		if length > 0 && !visit(Chunk{start, window[:length], window}) {
			break
		}
		start += length
	}
	return nil
}

// Read returns up to length bytes of text, fewer only at its end. They are
// valid until the Reader is used again.
func (c *Reader) Read(text io.ReaderAt, offset int64, length int) ([]byte, error) {
	if h, ok := text.(buffered); ok && offset+int64(length) <= int64(len(h.Head())) {
		return h.Head()[offset : offset+int64(length)], nil
	}
	if cap(c.buffer) < length {
		c.buffer = make([]byte, max(length, min(2*length, usualChunk+lookahead)))
	}
	n, err := text.ReadAt(c.buffer[:length], offset)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return c.buffer[:n], err
}
