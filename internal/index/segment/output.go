package segment

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"

	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/store/le"
	"github.com/sigsearch/sigsearch/internal/store/vfs"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/sigindex"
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
	// AverageSize estimates that of the texts in the whole index, or is 0. It only makes score bounds closer.
	AverageSize int64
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
	scratches []*Scratch
}

// newName returns a random file name, so that even after a crash no name is used twice, and a reader never finds
// other contents under a name that it knows.
func newName(extension string) string { return fmt.Sprintf("%016x%s", rand.Uint64(), extension) }

func newOutput(target Target) (*output, error) {
	o := &output{Target: target, name: newName(Extension)}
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
	for _, file := range o.scratches {
		file.Remove()
	}
}

// scratch moves data out of memory, into a file that lasts until Discard at most.
func (o *output) scratch(write func(*store.Writer) error) (*Scratch, error) {
	file, err := o.Scratch(write)
	if err == nil {
		o.scratches = append(o.scratches, file)
	}
	return file, err
}

// finish writes the table and the engines. Rows and entries are read only if
// the layout has an engine that needs them.
func (o *output) finish(
	ctx context.Context, rows rowSet, entries inverted.Entries, evidence allEvidence,
	ngrams, pairs, noise sectionWriter,
) (Ref, error) {
	src := engines.Source{Entries: interrupt.Seq(ctx.Err, entries), Language: o.Layout.Language}
	src.FirstBlocks = le.View[uint32](o.table.firstBlocks)
	padding := o.padding()
	src.Bound = textBound(o.table.sizes, padding)
	src.Source = sigindex.Source{
		Code: o.Layout.Code, Blocks: o.table.blocks, Signatures: rows.File, Resident: rows.resident,
		Checkpoint: func() error {
			rows.release()
			return ctx.Err()
		},
	}
	o.w.Put(settingsSection, o.Settings)
	o.table.write(o.w, padding)
	if err := writeDefinitions(o.w, evidence.definitions, o.table.files); err != nil {
		return Ref{}, err
	}
	o.w.Section(evidenceSection)
	words := interrupt.Seq(ctx.Err, evidence.words)
	opts := inverted.WriteOptions{Bound: evidenceBound}
	if err := inverted.WriteWith(o.w, words, 0, o.table.files, opts); err != nil {
		return Ref{}, err
	}
	if err := o.writeNgrams(ctx, o.w, ngrams); err != nil {
		return Ref{}, err
	}
	if err := o.writePairs(ctx, o.w, pairs); err != nil {
		return Ref{}, err
	}
	if err := writeNoise(ctx, o.w, noise); err != nil {
		return Ref{}, err
	}
	if o.Layout.Engines.StoresRows() {
		o.w.Section(rowsSection)
		if err := sigindex.WriteRows(interrupt.Writer(src.Checkpoint, o.w), rows.File); err != nil {
			return Ref{}, err
		}
	}
	for engine := range o.Layout.Engines.All() {
		o.w.Section(engine.Name)
		if err := cmp.Or(engine.Write(o.w, src), src.Checkpoint()); err != nil {
			return Ref{}, err
		}
	}
	identity, err := o.w.Close()
	return Ref{o.name, identity}, err
}
