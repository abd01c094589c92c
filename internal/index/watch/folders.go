package watch

import (
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/index"
)

// folders is the set of watched folders. A folder is watched only while its parent is, because the parent's events
// tell when it is moved or replaced.
type folders struct {
	root       string
	source     source
	byPath     map[string]*folder
	byIdentity map[rawfile.Identity]*folder
}

type folder struct {
	path     string
	identity rawfile.Identity
	remote   bool
	children map[*folder]struct{}
}

var (
	errRemote = errors.New("some folders are on a file system that may change without events " +
		"(network, FUSE, overlay)")
	errMountedTwice = errors.New("a folder is mounted twice")
)

func newFolders(root string, events source) *folders {
	return &folders{root, events, map[string]*folder{}, map[rawfile.Identity]*folder{}}
}

func identify(path string) (rawfile.Identity, error) {
	info, err := rawfile.Stat(path)
	return info.Identity, err
}

func (f *folders) absolute(path string) string {
	return filepath.Join(f.root, filepath.FromSlash(path))
}

// watchAll watches exactly the given directories. It returns those that it had not
// been watching, and why changes could still go unseen.
func (f *folders) watchAll(dirs []string) (added []string, gap error) {
	slices.Sort(dirs) // parents first
	for path := range f.byPath {
		if _, wanted := slices.BinarySearch(dirs, path); !wanted {
			f.drop(path)
		}
	}
	for _, path := range dirs {
		if f.byPath[path] == nil {
			if err := f.watch(path); err == nil {
				added = append(added, path)
			} else if !isAbsent(err) && gap == nil {
				gap = err
			}
		}
		if watched := f.byPath[path]; watched != nil && watched.remote {
			gap = errRemote
		}
	}
	return added, gap
}

// isAbsent reports whether an error means that a folder is gone or may not be read. An event of its parent tells
// when that changes.
func isAbsent(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.ENOTDIR)
}

func (f *folders) watch(path string) error {
	above, _ := index.Split(path)
	parent, absolute := f.byPath[above], f.absolute(path)
	if parent == nil && path != "" {
		return fs.ErrNotExist
	}
	identity, err := identify(absolute)
	if err != nil {
		return err
	}
	// The system keeps one watch for a folder, and a source knows one path for a watch.
	if other := f.byIdentity[identity]; other != nil && eventsInOrder {
		if !f.hasMoved(other) {
			return errMountedTwice
		}
		f.drop(other.path) // the events of the move are on their way
		return f.watch(path)
	}
	if err := f.source.add(absolute); err != nil {
		return err
	}
	watched := &folder{path: path, identity: identity}
	if parent != nil && parent.identity.Device == identity.Device {
		watched.remote = parent.remote
	} else {
		watched.remote = isRemote(absolute, identity.Device)
	}
	if parent != nil {
		if parent.children == nil {
			parent.children = map[*folder]struct{}{}
		}
		parent.children[watched] = struct{}{}
	}
	f.byPath[path], f.byIdentity[identity] = watched, watched
	return nil
}

func (f *folders) hasMoved(watched *folder) bool {
	now, err := identify(f.absolute(watched.path))
	return err != nil || now != watched.identity
}

// dropMoved drops the watches that a mount has covered or taken away.
func (f *folders) dropMoved() {
	for path, watched := range f.byPath {
		if f.hasMoved(watched) {
			f.drop(path)
		}
	}
}

// drop ends the watches at and under a path.
func (f *folders) drop(path string) {
	watched := f.byPath[path]
	if watched == nil {
		return
	}
	for child := range watched.children {
		f.drop(child.path)
	}
	f.source.remove(f.absolute(path))
	above, _ := index.Split(path)
	delete(f.byPath[above].children, watched)
	delete(f.byPath, path)
	delete(f.byIdentity, watched.identity)
}
