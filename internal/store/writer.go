package store

import (
	"encoding/binary"
	"errors"
	"path/filepath"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/internal/store/vfs"
)

// A Writer writes a new file, one section after another. It keeps its first error, and Close returns that, so the
// caller need not check each Write.
type Writer struct {
	fs      vfs.FS
	path    string
	file    vfs.File
	pending []byte // starts at a piece boundary
	size    int
	sums    []byte
	table   []byte
	start   int // of the open section; negative before the first
	err     error
}

const bufferSize = 64 * pieceSize

// Create starts a file. The caller must end with Close, CloseScratch, Replace or Discard.
func Create(fs vfs.FS, path string) (*Writer, error) {
	file, err := fs.Create(path)
	if err != nil {
		return nil, err
	}
	return &Writer{fs: fs, path: path, file: file, pending: make([]byte, 0, bufferSize), start: -1}, nil
}

// Section ends the open section and starts another, which Write fills.
func (w *Writer) Section(name string) {
	w.endSection()
	var padding [alignment]byte
	_, _ = w.Write(padding[:-w.size&(alignment-1)])
	w.table = AppendField(w.table, name)
	w.start = w.size
}

// Put writes a whole section.
func (w *Writer) Put(name string, parts ...[]byte) {
	w.Section(name)
	for _, part := range parts {
		_, _ = w.Write(part)
	}
}

// Offset returns the length of the open section so far.
func (w *Writer) Offset() int { return w.size - w.start }

func (w *Writer) endSection() {
	if w.start >= 0 {
		w.table = AppendInt(AppendInt(w.table, w.start), w.Offset())
	}
}

func (w *Writer) Write(p []byte) (int, error) {
	for rest := p; len(rest) > 0; {
		n := min(len(rest), bufferSize-len(w.pending))
		w.pending, rest = append(w.pending, rest[:n]...), rest[n:]
		if len(w.pending) == bufferSize {
			w.sumPending()
			w.flush()
		}
	}
	w.size += len(p)
	if w.err != nil {
		return 0, w.err
	}
	return len(p), nil
}

func (w *Writer) sumPending() {
	for at := 0; at < len(w.pending); at += pieceSize {
		piece := w.pending[at:min(at+pieceSize, len(w.pending))]
		w.sums = binary.LittleEndian.AppendUint32(w.sums, uint32(xxh3.Hash(piece)))
	}
}

func (w *Writer) flush() {
	if w.err == nil {
		_, w.err = w.file.Write(w.pending)
	}
	w.pending = w.pending[:0]
}

// Close completes the file and makes its bytes, but not its name, durable. It
// returns the file's identity, a checksum of all of it. On an error the file
// is removed.
func (w *Writer) Close() (identity uint64, err error) { return w.complete(true) }

// CloseScratch is Close for a file that no later process will read. It does not
// wait for the disk.
func (w *Writer) CloseScratch() error {
	_, err := w.complete(false)
	return err
}

func (w *Writer) complete(durable bool) (identity uint64, err error) {
	w.endSection()
	w.sumPending()
	tail := binary.LittleEndian.AppendUint64(w.table, uint64(w.size))
	tail = binary.LittleEndian.AppendUint64(tail, xxh3.Hash(w.sums))
	tail = binary.LittleEndian.AppendUint32(tail, Version)
	identity = xxh3.Hash(tail)
	tail = append(binary.LittleEndian.AppendUint64(tail, identity), magic...)
	w.pending = append(append(w.pending, w.sums...), tail...)
	w.flush()
	if w.err == nil && durable {
		w.err = w.file.Sync()
	}
	err = errors.Join(w.err, w.file.Close())
	w.file = nil
	if err != nil {
		_ = w.fs.Remove(w.path) // the first error is the one to report
	}
	return identity, err
}

// Replace completes the file and durably puts it in the place of another in
// the same folder, in one step.
func (w *Writer) Replace(path string) error {
	if _, err := w.Close(); err != nil {
		return err
	}
	if err := w.fs.Rename(w.path, path); err != nil {
		_ = w.fs.Remove(w.path)
		return err
	}
	return w.fs.SyncDir(filepath.Dir(path))
}

// Discard removes the file, unless it has been completed.
func (w *Writer) Discard() {
	if w.file != nil {
		_ = w.file.Close()
		_ = w.fs.Remove(w.path)
		w.file = nil
	}
}
