package writer

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/sigsearch/sigsearch/internal/index"
)

// Prepare makes the index folder, and returns where it is: in the user's cache
// if the directory cannot be written to. Bad settings leave no folder behind.
func Prepare(l index.Location, change func(*index.Settings)) (index.Location, error) {
	if !l.Exists() {
		if _, _, err := configure(index.DefaultSettings(), change).Resolve(); err != nil {
			return l, err
		}
	}
	err := makeFolder(l)
	if unwritable := errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS); unwritable && !l.Named {
		if cached := index.InCache(l.Root); cached.Dir != "" {
			l, err = cached, makeFolder(cached)
		}
	}
	if err != nil {
		return l, fmt.Errorf("cannot keep the index in %s: %w; choose a folder with --index", l.Dir, err)
	}
	return l, nil
}

func makeFolder(l index.Location) error {
	if err := os.MkdirAll(l.Dir, 0o700); err != nil {
		return err
	}
	entries, err := os.ReadDir(l.Dir)
	if err != nil {
		return err
	}
	ours := func(e fs.DirEntry) bool { return e.Name() == writerLockName || index.IsDataFile(e.Name()) }
	if l.Named && len(entries) > 0 && !slices.ContainsFunc(entries, ours) {
		return errors.New("it holds other files")
	}
	// The lock file comes first, as it marks the folder as an index.
	for _, file := range [][2]string{{writerLockName, ""}, {".gitignore", "*\n"}} {
		path := filepath.Join(l.Dir, file[0])
		// A power cut may have left the file empty.
		if info, err := os.Lstat(path); err != nil || info.Size() == 0 && file[1] != "" {
			if err := os.WriteFile(path, []byte(file[1]), 0o600); err != nil {
				return err
			}
		}
	}
	return nil
}
