package watch

import (
	"maps"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/store"
)

// changes says where, under the root, the index may be out of date. A path is
// in it if the directory there must be looked at, and maps to true if all under
// it must be too.
type changes map[string]bool

// mostChanges is where looking at every file costs less than the bookkeeping.
const mostChanges = 10_000

func (c changes) add(path string, deep bool) {
	if c[""] {
		return
	}
	if len(c) > mostChanges {
		clear(c)
		path, deep = "", true
	}
	// The look starts at the root, and has to be led down to the change.
	for c[path] = c[path] || deep; path != ""; {
		path, _ = index.Split(path)
		if _, known := c[path]; known {
			break
		}
		c[path] = false
	}
}

func (c changes) with(other changes) changes {
	both := maps.Clone(c)
	for path, deep := range other {
		both[path] = both[path] || deep
	}
	return both
}

func (c changes) quiet(dir string) bool {
	if _, changed := c[dir]; changed {
		return false
	}
	for dir != "" {
		if dir, _ = index.Split(dir); c[dir] {
			return false
		}
	}
	return true
}

func (c changes) append(dst []byte) []byte {
	dst = store.AppendInt(dst, len(c))
	for path, deep := range c {
		dst = store.AppendInt(store.AppendField(dst, path), flag(deep))
	}
	return dst
}

func readChanges(d *store.Decoder) changes {
	c := changes{}
	for n := d.Int(); n > 0 && !d.Failed(); n-- {
		path := string(d.Field())
		c[path] = d.Int() == 1
	}
	return c
}

func flag(set bool) int {
	if set {
		return 1
	}
	return 0
}
