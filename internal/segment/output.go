package segment

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"unsafe"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/vfs"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// The endings of the names of segments, and of files used while making one.
const (
	Extension        = ".seg"
	ScratchExtension = ".tmp"
)

// A Target says where and how new segments are written.
type Target struct {
	FS       vfs.FS
	Dir      string
	Layout   Layout
	Settings []byte // a copy of the index's settings, which outlives a lost manifest
}

// A Ref names a finished segment.
type Ref struct {
	Name     string
	Identity uint64
}

// An output is a segment being written. Stored texts come first, as they are
// read; all else follows in finish.
type output struct {
	Target
	name      string
	w         *store.Writer
	table     table
	scratches map[string]*store.File
}

// newName is random so that no name comes back, even after a crash, to mean
// something else to a reader.
func newName(extension string) string { return fmt.Sprintf("%016x%s", rand.Uint64(), extension) }

func newOutput(target Target) (*output, error) {
	o := &output{Target: target, name: newName(Extension), scratches: map[string]*store.File{}}
	var err error
	if o.w, err = store.Create(o.FS, filepath.Join(o.Dir, o.name)); err != nil {
		return nil, err
	}
	o.w.Section(textsSection)
	return o, nil
}

// Discard removes all that was written, except a finished segment.
func (o *output) Discard() {
	o.w.Discard()
	for path, file := range o.scratches {
		_ = file.Close()
		_ = o.FS.Remove(path) // the next update clears what stays
	}
	clear(o.scratches)
}

// scratch moves data out of memory, into a file that is mapped until Discard.
func (o *output) scratch(write func(*store.Writer) error) (*store.File, error) {
	path := filepath.Join(o.Dir, newName(ScratchExtension))
	w, err := store.Create(o.FS, path)
	if err != nil {
		return nil, err
	}
	defer w.Discard()
	if err := write(w); err != nil {
		return nil, err
	}
	if _, err := w.Close(); err != nil {
		return nil, err
	}
	file, err := store.Open(path)
	if err == nil {
		o.scratches[path] = file
	}
	return file, err
}

// gatherRows joins the signatures that each yields in one mapped file.
func (o *output) gatherRows(each func(add func(words []uint64)) error) (signature.File, error) {
	rows := signature.File{Width: o.Layout.Code.Width}
	if !o.Layout.hasSignatures() {
		return rows, nil
	}
	file, err := o.scratch(func(w *store.Writer) error {
		w.Section(rowsSection)
		return each(func(words []uint64) {
			_, _ = w.Write(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 8*len(words)))
		})
	})
	if err != nil {
		return rows, err
	}
	section, _ := file.Section(rowsSection)
	data, err := section.All()
	if len(data) > 0 {
		rows.Words = unsafe.Slice((*uint64)(unsafe.Pointer(&data[0])), len(data)/8)
	}
	return rows, err
}

// finish writes the table and the engines. Rows and entries are read only if
// the layout has an engine that needs them.
func (o *output) finish(rows signature.File, entries inverted.Entries) (Ref, error) {
	o.w.Put(settingsSection, o.Settings)
	o.table.write(o.w)
	if o.Layout.storesRows() {
		o.w.Section(rowsSection)
		if err := sigindex.WriteRows(o.w, rows); err != nil {
			return Ref{}, err
		}
	}
	for _, name := range o.Layout.Engines {
		o.w.Section(name)
		if err := o.writeEngine(name, rows, o.releasing(entries)); err != nil {
			return Ref{}, err
		}
	}
	identity, err := o.w.Close()
	return Ref{o.name, identity}, err
}

func (o *output) writeEngine(name string, rows signature.File, entries inverted.Entries) error {
	if name == Inverted {
		return inverted.Write(o.w, entries, o.table.blocks, o.table.files)
	}
	organisation, err := organisation(name)
	if err != nil {
		return err
	}
	var entriesErr error
	terms := func(yield func(uint64, []uint32) bool) {
		for entry, err := range entries {
			if err != nil {
				entriesErr = err
				return
			}
			if !o.Layout.Language.IsStop(string(entry.Term)) && !yield(signature.Hash(entry.Term), entry.Blocks) {
				return
			}
		}
	}
	err = organisation.Build(o.w, sigindex.Source{Code: o.Layout.Code, Blocks: o.table.blocks, Signatures: rows, Terms: terms})
	return errors.Join(entriesErr, err)
}

// releasing keeps the scratch files from piling up in memory as they are read.
func (o *output) releasing(entries inverted.Entries) inverted.Entries {
	const stretch = 1 << 18
	return func(yield func(*inverted.Entry, error) bool) {
		n := 0
		for entry, err := range entries {
			if n++; n%stretch == 0 {
				for _, file := range o.scratches {
					file.Release()
				}
			}
			if !yield(entry, err) {
				return
			}
		}
	}
}
