package index

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
)

// FolderName is the name of an index inside the directory that it covers.
const FolderName = ".sigsearch"

// A Location is a directory and the folder where its index is, or would be.
type Location struct {
	Root, Dir string // absolute
	Named     bool   // the user chose Dir
}

// At returns the location of the index of exactly this directory. named is the
// index folder that the user chose, if any.
func At(dir, named string) (Location, error) {
	root, isDir, err := Resolve(dir)
	if err != nil {
		return Location{}, err
	}
	if !isDir {
		return Location{}, fmt.Errorf("%s is a file: name the folder that holds it", dir)
	}
	if named != "" {
		indexDir, err := rawfile.Abs(named)
		return Location{Root: root, Dir: indexDir, Named: true}, err
	}
	l, _ := locate(root)
	return l, nil
}

// Find returns the location of the nearest index that covers a path, or else
// that of one for the path's own directory.
func Find(path, named string) (Location, error) {
	dir, isDir, err := Resolve(path)
	if err != nil {
		return Location{}, err
	}
	if !isDir {
		dir = filepath.Dir(dir)
	}
	if named != "" {
		l, err := At(dir, named)
		if root := storedRoot(l.Dir); root != "" && Contains(root, dir) {
			l.Root = root
		}
		return l, err
	}
	for above := dir; ; above = filepath.Dir(above) {
		if l, found := locate(above); found {
			return l, nil
		}
		if above == filepath.Dir(above) {
			return Location{Root: dir, Dir: filepath.Join(dir, FolderName)}, nil
		}
	}
}

// Contains reports whether path is dir or lies under it. Both are clean paths of the operating system; [Under] is
// the same for paths under the root.
func Contains(dir, path string) bool {
	rest, ok := strings.CutPrefix(path, dir)
	return ok && (rest == "" || os.IsPathSeparator(rest[0]) || os.IsPathSeparator(dir[len(dir)-1]))
}

// Resolve returns the absolute form of a path that must be a file or a folder.
func Resolve(path string) (absolute string, isDir bool, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return "", false, fmt.Errorf("cannot open %s: %w; check the path", path, errors.Unwrap(err))
	}
	if !info.IsDir() && !info.Mode().IsRegular() {
		const advice = "save its text to a file, and search that"
		return "", false, fmt.Errorf("%s is neither a file nor a folder: %s", path, advice)
	}
	absolute, err = rawfile.Abs(path)
	return absolute, info.IsDir(), err
}

// locate returns where the index of root is and true, or else the usual place for it and false.
func locate(root string) (Location, bool) {
	usual := Location{Root: root, Dir: filepath.Join(root, FolderName)}
	if isIndex(usual.Dir) {
		return usual, true
	}
	if cached := InCache(root); cached.Dir != "" && isIndex(cached.Dir) {
		return cached, true
	}
	return usual, false
}

// InCache returns the location of a directory's index in the user's cache, or the zero Location if there is no cache.
func InCache(root string) Location {
	cache, err := os.UserCacheDir()
	if err != nil {
		return Location{}
	}
	name := fmt.Sprintf("%016x", xxh3.HashString(root))
	return Location{Root: root, Dir: filepath.Join(cache, "sigsearch", "indexes", name)}
}

// Path returns the path at which to open a file, given its slash-separated name under the root.
func (l Location) Path(name string) string {
	const separator = string(os.PathSeparator)
	return strings.TrimSuffix(l.Root, separator) + separator + filepath.FromSlash(name)
}

// Exists reports whether there is an index.
func (l Location) Exists() bool { return isIndex(l.Dir) }

// isIndex reports whether a folder holds an index, even one that has lost its manifest. It is false for an index
// that this user may not read.
func isIndex(dir string) bool {
	_, err := rawfile.Stat(filepath.Join(dir, ManifestName))
	return err == nil || len(segmentNames(dir)) > 0
}

// unreadableIndex returns the nearest index folder at or above the root that this user may not read, if there is one.
func (l Location) unreadableIndex() string {
	for dir, above := l.Dir, l.Root; ; dir = filepath.Join(above, FolderName) {
		if _, err := rawfile.Stat(filepath.Join(dir, ManifestName)); errors.Is(err, fs.ErrPermission) {
			if _, err := rawfile.Stat(dir); err == nil {
				return dir
			}
		}
		if l.Named || above == filepath.Dir(above) {
			return ""
		}
		above = filepath.Dir(above)
	}
}
