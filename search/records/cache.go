package records

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"time"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/store/vfs"
)

// unsyncedFS does not wait for the disk, which can take seconds and cannot be interrupted.
// An index that a power cut has damaged fails its checksums, and is built again.
type unsyncedFS struct{ vfs.OS }

type unsyncedFile struct{ vfs.File }

func (fs unsyncedFS) Create(path string) (vfs.File, error) {
	file, err := fs.OS.Create(path)
	return unsyncedFile{file}, err
}

func (unsyncedFile) Sync() error { return nil }

// createDraft starts the file of a new index, in the cache folder or else in a temporary one.
func (f *File) createDraft() (w *store.Writer, path string, err error) {
	name := fmt.Sprintf("%016x%s", rand.Uint64(), draftSuffix)
	if dir := f.opts.CacheDir; dir != "" {
		evict(dir)
		if err = os.MkdirAll(dir, 0o700); err == nil {
			w, err = store.Create(unsyncedFS{}, filepath.Join(dir, name))
		}
		if err == nil {
			return w, filepath.Join(dir, name), nil
		}
		f.note(fmt.Sprintf("its index will not be kept: %v", err))
		f.opts.CacheDir = ""
	}
	dir, err := f.scratchDir()
	if err != nil {
		return nil, "", err
	}
	w, err = store.Create(unsyncedFS{}, filepath.Join(dir, name))
	return w, filepath.Join(dir, name), err
}

// publish opens a finished draft, and gives it its lasting name if it has one. It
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
