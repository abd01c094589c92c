package scope

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/sigsearch/sigsearch/internal/index"
)

// relative returns the way from a folder to a path at or under it, with slashes.
func relative(folder, path string) string {
	return strings.TrimPrefix(filepath.ToSlash(path[len(folder):]), "/")
}

// A namedPath is a file or folder as the caller named it.
type namedPath struct {
	given, absolute string
	globbed         string // the prefix of its files' paths when they are matched against globs
	isDir           bool
}

func newNamedPath(path string) (namedPath, error) {
	absolute, isDir, err := index.Resolve(path)
	return namedPath{path, absolute, path, isDir}, err
}

// isIn reports whether the path is another, or lies under it.
func (p namedPath) isIn(other namedPath) bool { return index.Contains(other.absolute, p.absolute) }

// join returns the path of something under a folder, in the caller's terms.
func (p namedPath) join(rest string) string {
	rest = filepath.FromSlash(rest)
	if p.given == "" || rest == "" || os.IsPathSeparator(p.given[len(p.given)-1]) {
		return p.given + rest
	}
	return p.given + string(filepath.Separator) + rest
}
