// Package spool holds decoded text: in memory while it is small, and then in a temporary file.
package spool

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/text/extract"
)

const (
	// HeadSize is how much of a text is always in memory.
	HeadSize = 1 << 20
	// MemorySize is how much of a Spool stays in memory, unless it is Small.
	MemorySize = 4 << 20
)

// A Spool collects text. Set its Limit before writing, and Clear it after use.
type Spool struct {
	Content
	Limit     int64           // on its size; more gives extract.ErrOversized
	Small     bool            // it keeps only HeadSize bytes in memory
	Cancelled <-chan struct{} // checked on each write, as one read of compressed input can give gigabytes
	file      *os.File
	named     bool // the file is still to be removed, which Windows does not allow while it is open
}

// Write implements io.Writer.
func (s *Spool) Write(p []byte) (int, error) {
	select {
	case <-s.Cancelled:
		return 0, context.Canceled
	default:
	}
	if s.Size+int64(len(p)) > s.Limit {
		return 0, extract.ErrOversized
	}
	room := MemorySize
	if s.Small {
		room = HeadSize
	}
	kept := min(len(p), room-len(s.Memory))
	s.Memory = append(s.Memory, p[:kept]...)
	if kept < len(p) {
		if err := s.overflow(p[kept:], s.Size+int64(kept)); err != nil {
			const reason = "no room for its text in %s: %s; free some, or set TMPDIR"
			return 0, &extract.Refusal{Retry: true, Reason: fmt.Sprintf(reason, os.TempDir(), walk.Cause(err))}
		}
	}
	s.Size += int64(len(p))
	return len(p), nil
}

// overflow writes to the temporary file, whose start is a hole in place of what is in memory.
func (s *Spool) overflow(p []byte, offset int64) error {
	if s.file == nil {
		file, err := os.CreateTemp("", "sigsearch-text-")
		if err != nil {
			return err
		}
		s.file, s.Whole, s.named = file, file, os.Remove(file.Name()) != nil
	}
	_, err := s.file.WriteAt(p, offset)
	return err
}

// Truncate drops all but the first size bytes.
func (s *Spool) Truncate(size int64) {
	s.Size, s.Memory = size, s.Memory[:min(int64(len(s.Memory)), size)]
}

// Clear empties the Spool and removes its file, but keeps its buffer.
func (s *Spool) Clear() (err error) {
	if s.file != nil {
		if err = s.file.Close(); s.named {
			err = errors.Join(err, os.Remove(s.file.Name()))
		}
	}
	*s = Spool{Content: Content{Memory: s.Memory[:0]}, Small: s.Small}
	return err
}

// Content is a sequence of bytes with its start, or all of it, in memory.
type Content struct {
	Memory []byte
	Whole  io.ReaderAt // all of it; unused if Memory has all
	Size   int64
}

// Head returns the first HeadSize bytes, or all if there are fewer.
func (c Content) Head() []byte { return c.Memory[:min(len(c.Memory), HeadSize)] }

// ReadAt implements io.ReaderAt.
func (c Content) ReadAt(p []byte, offset int64) (int, error) {
	if offset < 0 {
		return 0, errors.New("spool: read at a negative offset")
	}
	if offset >= c.Size {
		return 0, io.EOF
	}
	want := int(min(int64(len(p)), c.Size-offset))
	n := copy(p[:want], c.Memory[min(offset, int64(len(c.Memory))):])
	if n < want {
		more, err := c.Whole.ReadAt(p[n:want], offset+int64(n))
		if n += more; n < want {
			return n, err
		}
	}
	if n < len(p) {
		return n, io.EOF
	}
	return n, nil
}
