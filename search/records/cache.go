package records

import (
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/store/vfs"
)

// createTemp creates a file that the caller must remove, in the cache folder or else in the temporary one.
func (f *File) createTemp() (_ *os.File, err error) {
	if file, err := createIn(f.opts.CacheDir); err == nil {
		return file, nil
	}
	if f.scratch == "" {
		if f.scratch, err = os.MkdirTemp("", "sigsearch-records-"); err != nil {
			return nil, err
		}
	}
	return createIn(f.scratch)
}

func createIn(dir string) (*os.File, error) {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	return os.CreateTemp(dir, "*"+draftSuffix)
}

// removeTemp closes and removes what createTemp returned, which may be nil.
func removeTemp(file *os.File) {
	if file != nil {
		_, _ = file.Close(), os.Remove(file.Name()) // what stays is evicted later
	}
}

// createDraft starts the file of a new index. If the cache folder cannot be written, it is given up.
func (f *File) createDraft() (w *store.Writer, path string, err error) {
	evict(f.opts.CacheDir)
	file, err := createIn(f.opts.CacheDir)
	if err != nil {
		if f.opts.CacheDir != "" {
			f.note(fmt.Sprintf("its index will not be kept: %v", err))
		}
		f.opts.CacheDir = ""
		if file, err = f.createTemp(); err != nil {
			return nil, "", err
		}
	}
	_ = file.Close() // only its name is wanted
	w, err = store.Create(vfs.OS{}, file.Name())
	return w, file.Name(), err
}

// publish opens a finished draft, and renames it to path unless that is empty. It
// opens first, because another run may replace or remove what has that name.
func (f *File) publish(draft, path string) (*index, error) {
	ix, err := openIndex(draft)
	if err != nil || path == "" || os.Rename(draft, path) == nil {
		return ix, err
	}
	// Windows does not rename a mapped file.
	_ = ix.file.Close() // it was only read
	if err := (vfs.OS{}).Rename(draft, path); err != nil {
		f.note(fmt.Sprintf("its index will not be kept: %v", err))
		return openIndex(draft)
	}
	return openIndex(path)
}

// evict removes the indexes that have gone unused, and drafts that a killed
// process left. Whatever cannot be removed only takes up space.
func evict(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		life := map[string]time.Duration{indexSuffix: indexLife, draftSuffix: day}[filepath.Ext(entry.Name())]
		if info, err := entry.Info(); err == nil && life > 0 && time.Since(info.ModTime()) > life {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}
