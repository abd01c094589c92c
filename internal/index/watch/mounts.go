package watch

import (
	"github.com/sigsearch/sigsearch/internal/index"
)

// mounts is what is mounted inside a tree.
type mounts struct {
	points      []string // paths under the root
	fingerprint uint64   // the same in every mount namespace that has the same there
}

// checkMounts records everything as changed after a mount or an unmount. Even one that leaves the tree as it was
// counts: an update may have read what was there meanwhile.
func (w *watcher) checkMounts() {
	if w.mountTable != nil && w.mountTable.changed() {
		w.mounts, w.mountsErr = readMounts(w.Location)
		w.recordChange("", true)
	}
}

// addMountedFiles adds the folders of files that are bind mounts. A write by such
// a file's other name raises an event only in the other name's folder.
func (w *watcher) addMountedFiles(c changes) {
	for _, path := range w.mounts.points {
		dir, _ := index.Split(path)
		if w.folders.byPath[dir] != nil && w.folders.byPath[path] == nil {
			c.add(dir, false)
		}
	}
}

// seesSameMounts reports whether this process has the same mounted in the tree as the
// watcher that answered. One of the two may be in a container.
func (a *Answer) seesSameMounts(l index.Location) bool {
	if a.namespace == mountNamespace() {
		return true
	}
	own, err := readMounts(l)
	return err == nil && own.fingerprint == a.mounts
}
