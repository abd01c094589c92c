package corpus

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"path/filepath"
	"slices"

	"github.com/sigsearch/sigsearch/internal/rawfile"
)

// Reader opens files as text, one at a time, and reuses its buffers. Use one for each goroutine.
type Reader struct {
	opts     Options
	head     []byte
	handle   rawfile.Handle
	open     bool
	document Document
}

// NewReader returns a Reader that reads as opts say.
func NewReader(opts Options) *Reader { return &Reader{opts: opts} }

// Open reads the file at path.
func (r *Reader) Open(_ context.Context, path string) (*Document, error) {
	handle, err := rawfile.Open(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	if err != nil {
		return nil, &SkipError{Reason: err.Error(), Retry: true}
	}
	r.handle, r.open = handle, true
	info, err := handle.Stat()
	file := fileOf(filepath.Base(path), info)
	size := int(min(info.Size, headSize))
	r.head = slices.Grow(r.head[:0], size)[:size]
	if err == nil {
		size, err = handle.ReadAt(r.head, 0)
	}
	if errors.Is(err, io.EOF) {
		info.Size, err = int64(size), nil
	}
	if err != nil {
		return nil, errors.Join(&SkipError{Reason: err.Error(), Retry: true, File: file}, r.release())
	}
	if !r.opts.Binary && bytes.IndexByte(r.head[:size], 0) >= 0 {
		return nil, errors.Join(&SkipError{Reason: "binary", File: file}, r.release())
	}
	r.document = Document{File: file, Size: info.Size, Format: "text", Encoding: "utf-8", Plain: true,
		memory: r.head[:size], whole: &r.handle, reader: r}
	return &r.document, nil
}

func (r *Reader) release() error {
	if !r.open {
		return nil
	}
	r.open = false
	return r.handle.Close()
}
