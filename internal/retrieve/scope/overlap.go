package scope

import (
	"path/filepath"
	"slices"

	"github.com/sigsearch/sigsearch/internal/index"
)

// A Tree tells which directories of one searched folder are also those of another. It is not safe for
// concurrent use.
type Tree struct {
	root  string
	links map[string]string // where each directory leads; nil unless links under the root are resolved
}

// NewTree returns a tree in which a directory is known by its path alone.
func NewTree(root string) *Tree { return &Tree{root: root} }

// NewResolvedTree returns a tree in which a directory is known by where its path leads. follow says whether
// the search enters links under the root.
func NewResolvedTree(root string, follow bool) *Tree {
	t := &Tree{root: resolve(root)}
	if follow {
		t.links = map[string]string{}
	}
	return t
}

func resolve(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path // the search reports why
}

// Root returns the path by which the tree knows its root.
func (t *Tree) Root() string { return t.root }

// Dir returns the path by which all trees know a directory, given its name from the root, and whether
// that name leads through a link.
func (t *Tree) Dir(name string) (path string, linked bool) {
	path = filepath.Join(t.root, filepath.FromSlash(name))
	if t.links == nil {
		return path, false
	}
	if t.links[path] == "" {
		t.links[path] = resolve(path)
	}
	return t.links[path], t.links[path] != path
}

// Overlaps reports whether the tree may share a directory with another of some trees.
func (t *Tree) Overlaps(all []*Tree) bool {
	return slices.ContainsFunc(all, func(other *Tree) bool {
		nested := index.Contains(t.root, other.root) || index.Contains(other.root, t.root)
		return other != t && (nested || t.links != nil || other.links != nil)
	})
}
