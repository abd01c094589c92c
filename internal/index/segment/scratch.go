package segment

import (
	"path/filepath"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/store/vfs"
)

// A Scratch is a mapped file that holds data moved out of memory during an update.
type Scratch struct {
	*store.File // nil once it is removed
	fs          vfs.FS
	path        string
}

// Scratch writes a scratch file. The caller must Remove it.
func (t Target) Scratch(write func(*store.Writer) error) (*Scratch, error) {
	s := &Scratch{fs: t.FS, path: filepath.Join(t.Dir, newName(ScratchExtension))}
	w, err := store.Create(t.FS, s.path)
	if err != nil {
		return nil, err
	}
	defer w.Discard()
	if err := write(w); err != nil {
		return nil, err
	}
	if err := w.CloseScratch(); err != nil {
		return nil, err
	}
	if s.File, err = store.Open(s.path); err != nil {
		return nil, err
	}
	s.Release()
	return s, nil
}

// Remove unmaps and deletes the file, unless that has been done.
func (s *Scratch) Remove() {
	if s.File != nil {
		_ = s.Close()
		_ = s.fs.Remove(s.path) // the next update clears what stays
		s.File = nil
	}
}
