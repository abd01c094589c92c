package records

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
)

// chunkSize is how much of a text is read at once.
const chunkSize = 256 << 10

// A text is the UTF-8 of a file. It is read a window at a time, so it may be larger than memory.
// A window is valid until the next read, and every read heeds the context.
type text struct {
	ctx    context.Context
	data   io.ReaderAt
	size   int
	budget budget
	buffer []byte
}

// window returns size bytes from an offset on, or as many as there are.
func (t *text) window(offset, size int) ([]byte, error) {
	size = min(size, t.size-offset)
	t.buffer = slices.Grow(t.buffer[:0], size)[:size]
	if n, err := t.ReadAt(t.buffer, int64(offset)); n < size {
		return nil, err
	}
	return t.buffer, nil
}

var errChanged = errors.New("it changed while it was being read: try again")

// ReadAt reads a range, which must lie inside the text.
func (t *text) ReadAt(p []byte, offset int64) (int, error) {
	if err := t.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := t.data.ReadAt(p, offset)
	if n == len(p) {
		return n, nil
	} else if errors.Is(err, io.EOF) {
		err = errChanged
	}
	return n, err
}

// reader returns the text from an offset on.
func (t *text) reader(offset int) io.Reader {
	return io.NewSectionReader(t, int64(offset), int64(t.size-offset))
}

// chunks calls visit with pieces of the text from an offset on, and leaves the window as it is. visit returns how
// many bytes it has used; the others come again in the next piece. Using none ends the reading.
func (t *text) chunks(offset int, visit func(offset int, chunk []byte) (used int)) error {
	for own := (text{ctx: t.ctx, data: t.data, size: t.size}); offset < t.size; {
		chunk, err := own.window(offset, chunkSize)
		if err != nil {
			return err
		}
		used := visit(offset, chunk)
		if used == 0 {
			break
		}
		offset += used
	}
	return nil
}

// lines returns whole lines from an offset on: more than least bytes of them, unless the text ends.
func (t *text) lines(offset, least int) ([]byte, error) {
	for size := max(2*least, chunkSize); ; size *= 2 {
		window, err := t.window(offset, min(size, t.budget.recordText))
		if err != nil || offset+len(window) == t.size {
			return window, err
		}
		if end := bytes.LastIndexByte(window, '\n') + 1; end > least {
			return window[:end], nil
		}
		if size >= t.budget.recordText {
			return nil, t.budget.recordTooLarge()
		}
	}
}

// hasQuoteFrom reports whether a quote lies at or after an offset. Without one, a quoted value that is still
// open there never closes, and need not be read into memory. After an error it says yes.
func (t *text) hasQuoteFrom(offset int) (found bool) {
	err := t.chunks(offset, func(_ int, chunk []byte) int {
		if found = bytes.IndexByte(chunk, '"') >= 0; found {
			return 0
		}
		return len(chunk)
	})
	return found || err != nil
}

// lineStart returns the offset of a line, which counts from 1.
func (t *text) lineStart(wanted int) (start int, err error) {
	line := 1
	err = t.chunks(0, func(offset int, chunk []byte) (used int) {
		for line < wanted && used < len(chunk) {
			if used = lineEnd(chunk, used); chunk[used-1] == '\n' && offset+used < t.size {
				line, start = line+1, offset+used
			}
		}
		return used
	})
	if err == nil && line < wanted {
		err = fmt.Errorf("there is no line %d to start at: the last is line %d", wanted, line)
	}
	return start, err
}

// lineAt returns the number of the line that holds an offset. It is for messages, and
// counts as far as it can read.
func (t *text) lineAt(at int) int {
	line := 1
	_ = t.chunks(0, func(offset int, chunk []byte) int {
		chunk = chunk[:min(len(chunk), at-offset)]
		line += bytes.Count(chunk, []byte("\n"))
		return len(chunk)
	})
	return line
}

func (t *text) errorAt(offset int, err error) error {
	return fmt.Errorf("line %d: %w", t.lineAt(offset), err)
}

// trimmedSize returns the size without the white space at the end.
func (t *text) trimmedSize() int {
	offset := max(0, t.size-chunkSize)
	window, _ := t.window(offset, chunkSize) // it is for a message
	return offset + len(bytes.TrimRight(window, whiteSpace))
}
