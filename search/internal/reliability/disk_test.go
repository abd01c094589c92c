package reliability

import (
	"errors"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/sigsearch/sigsearch/internal/store/vfs"
)

var errInjected = errors.New("injected fault")

// An image is the contents of an index folder, by name.
type image map[string]string

// A disk is a vfs.FS that fails when told to, and knows what a power cut could
// leave. It writes real files, which the update reads back, but never syncs them.
type disk struct {
	fails  func(operation int) bool // may be nil
	before func()                   // is called before each operation; may be nil

	mutex      sync.Mutex
	operations int
	names      map[string]*inode
	durable    map[string]*inode
	unsynced   []link // since the last SyncDir
}

type inode struct {
	data   string
	synced int
}

// A link is one atomic change of names. A name may be empty.
type link struct {
	removed, added string
	file           *inode
}

func newDisk(start image) *disk {
	d := &disk{names: map[string]*inode{}}
	for name, data := range start {
		d.names[name] = &inode{data, len(data)}
	}
	d.durable = maps.Clone(d.names)
	return d
}

func (l link) apply(names map[string]*inode) {
	if delete(names, l.removed); l.added != "" {
		names[l.added] = l.file
	}
}

func (d *disk) do(operation func() error) error {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if d.before != nil {
		d.before()
	}
	if d.operations++; d.fails != nil && d.fails(d.operations-1) {
		return errInjected
	}
	return operation()
}

func (d *disk) relink(l link, err error) error {
	if err == nil {
		l.apply(d.names)
		d.unsynced = append(d.unsynced, l)
	}
	return err
}

func (d *disk) Create(path string) (vfs.File, error) {
	f := &diskFile{disk: d, inode: &inode{}}
	return f, d.do(func() (err error) {
		f.real, err = vfs.OS{}.Create(path)
		return d.relink(link{"", filepath.Base(path), f.inode}, err)
	})
}

func (d *disk) Rename(from, to string) error {
	return d.do(func() error {
		renamed := link{filepath.Base(from), filepath.Base(to), d.names[filepath.Base(from)]}
		return d.relink(renamed, vfs.OS{}.Rename(from, to))
	})
}

func (d *disk) Remove(path string) error {
	return d.do(func() error { return d.relink(link{removed: filepath.Base(path)}, os.Remove(path)) })
}

func (d *disk) SyncDir(string) error {
	return d.do(func() error {
		d.durable, d.unsynced = maps.Clone(d.names), nil
		return nil
	})
}

type diskFile struct {
	*inode
	disk *disk
	real vfs.File
}

// Write is two operations, so that a fault can come in the middle.
func (f *diskFile) Write(p []byte) (n int, err error) {
	for _, half := range [][]byte{p[:len(p)/2], p[len(p)/2:]} {
		err := f.disk.do(func() error {
			f.data += string(half)
			_, err := f.real.Write(half)
			return err
		})
		if err != nil {
			return n, err
		}
		n += len(half)
	}
	return n, nil
}

func (f *diskFile) Sync() error {
	return f.disk.do(func() error {
		f.synced = len(f.data)
		return nil
	})
}

func (f *diskFile) Close() error {
	return errors.Join(f.disk.do(func() error { return nil }), f.real.Close())
}

// cuts yields what a power cut now could leave: of the unsynced changes of names
// none, all, any one alone or all but any one; of the unsynced bytes none or all.
func (d *disk) cuts() iter.Seq[image] {
	return func(yield func(image) bool) {
		for odd := -1; odd < len(d.unsynced); odd++ {
			for _, othersLast := range []bool{false, true} {
				names := maps.Clone(d.durable)
				for i, l := range d.unsynced {
					if othersLast != (i == odd) {
						l.apply(names)
					}
				}
				synced, written := image{}, image{}
				for name, file := range names {
					synced[name], written[name] = file.data[:file.synced], file.data
				}
				if !yield(synced) || !yield(written) {
					return
				}
			}
		}
	}
}

func appendNew(images []image, more iter.Seq[image]) []image {
	for candidate := range more {
		if !slices.ContainsFunc(images, func(known image) bool { return maps.Equal(known, candidate) }) {
			images = append(images, candidate)
		}
	}
	return images
}
