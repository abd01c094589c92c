package watch

import (
	"maps"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/store"
)

// changes is the directories in which the index may be out of date, by path under the root. The value is true if
// all below the directory may be out of date too.
type changes map[string]bool

// maxChanges is the number of changes beyond which checking every file costs less than recording them.
const maxChanges = 10_000

func (c changes) add(path string, recursive bool) {
	if c[""] {
		return
	}
	if len(c) > maxChanges {
		clear(c)
		path, recursive = "", true
	}
	// A check starts at the root, so the directories above a change count as changed too.
	for c[path] = c[path] || recursive; path != ""; {
		path, _ = index.Split(path)
		if _, known := c[path]; known {
			break
		}
		c[path] = false
	}
}

func (c changes) with(other changes) changes {
	both := maps.Clone(c)
	for path, recursive := range other {
		both[path] = both[path] || recursive
	}
	return both
}

func (c changes) unchanged(dir string) bool {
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
	for path, recursive := range c {
		dst = store.AppendInt(store.AppendField(dst, path), flag(recursive))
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
