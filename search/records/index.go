package records

// An index is a series of segments, each of which indexes as many records as fit in memory.
// Both kinds of index have these sections, beside their own:
//
//	about     the file's stamp (8 bytes), 1 if it is plain, the memory that the segments were
//	          sized for or 0 if any will do, the format, the separator, the quoting, the
//	          header, the columns and notes, each list after its length, and the number
//	          of records in each segment
//	text      the decoded text, unless the file is plain UTF-8 and can be read itself
//	spans.N   for each record of segment N, the offsets of its start and end in the text (8 bytes each)
//	fields.N  the name of each field that has values in segment N

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/sigindex"
)

const (
	// indexVersion changes with the sections, the hashes or the rules of reading.
	indexVersion = 3
	indexSuffix  = ".records"
	draftSuffix  = ".draft" // of an index that is being written
	spanSize     = 16
	day          = 24 * time.Hour
	indexLife    = 30 * day // an index that is unused for so long is removed
)

// An indexer gathers the records of a segment for one kind of index.
type indexer interface {
	visitor
	reset() // starts a segment
	endRecord()
	size() int // is the memory that the segment takes, until it has been written
	write(ctx context.Context, w *store.Writer, segment int) error
	finish(w *store.Writer) error // follows the last segment
}

// A kind is the index for Find, or one for Nearest and Pairs.
type kind struct {
	name       string // includes the options that shape only this kind
	newIndexer func() indexer
}

// An index is an open index of either kind.
type index struct {
	layout
	file      *store.File
	stamp     walk.Stamp
	plain     bool
	memory    int // the least under which it may be searched
	notes     []string
	text      store.Section
	firsts    []int // the first record of each segment, and then the number of records
	answering bool  // some of the answer may have been given
}

func (ix *index) records() int  { return ix.firsts[ix.segments()] }
func (ix *index) segments() int { return len(ix.firsts) - 1 }

// segmentOf returns the segment that holds a record, which counts from 0.
func (ix *index) segmentOf(record int) int {
	next, _ := slices.BinarySearch(ix.firsts, record+1)
	return next - 1
}

func sectionName(kind string, segment int) string { return fmt.Sprintf("%s.%d", kind, segment) }

// section returns a section of a segment. One that is missing is empty, and reading it shows the damage.
func (ix *index) section(kind string, segment int) store.Section {
	s, _ := ix.file.Section(sectionName(kind, segment))
	return s
}

// eachSegment calls visit with the segments in order, and gives back the pages that each has mapped.
func (ix *index) eachSegment(ctx context.Context, visit func(segment int) error) error {
	for segment := range ix.segments() {
		if err := cmp.Or(visit(segment), ctx.Err()); err != nil {
			return err
		}
		if ix.segments() > 1 {
			ix.file.Release()
		}
	}
	return nil
}

// with calls use with a current index. If that proves damaged it is replaced, and
// use is called again unless it has begun to answer.
func (f *File) with(ctx context.Context, k kind, use func(*index) error) error {
	if ix := f.current(f.indexPath(k)); ix != nil {
		err := f.use(ix, use)
		if !errors.Is(err, store.ErrCorrupt) && !errors.Is(err, sigindex.ErrCorrupt) {
			return err
		}
		if ix.answering {
			return fmt.Errorf("%s: its index is %w; try again", f.name, err)
		}
	}
	ix, err := f.build(ctx, k)
	if err != nil {
		return fmt.Errorf("%s: %w", f.name, err)
	}
	return f.use(ix, use)
}

func (f *File) use(ix *index, use func(*index) error) error {
	defer ix.file.Close()
	for i := 0; !f.noted && i < len(ix.notes); i++ {
		f.note(ix.notes[i])
	}
	f.noted = true
	return store.Guard(func() error { return use(ix) })
}

// indexPath returns where an index is kept, or "" if nowhere. The name depends on indexVersion, so an
// index that another release stored, perhaps under other rules of reading, is never consulted.
func (f *File) indexPath(k kind) string {
	path, err := rawfile.Abs(f.path)
	dir := cmp.Or(f.opts.CacheDir, f.scratch)
	if err != nil || dir == "" {
		return ""
	}
	key := xxh3.HashString128(fmt.Sprintf("%d %q %q %#v", indexVersion, path, k.name, f.opts.Reading))
	return filepath.Join(dir, fmt.Sprintf("%x%s", key.Bytes(), indexSuffix))
}

// current returns the index at path if it is of the file as it is now, and its segments fit in memory.
func (f *File) current(path string) *index {
	file, err := walk.Stat(f.path)
	if err != nil {
		return nil
	}
	ix, err := openIndex(path)
	if err != nil {
		return nil
	}
	if ix.stamp != file.Stamp || f.budget.strict && ix.memory > f.budget.memory {
		_ = ix.file.Close() // it was only read
		return nil
	}
	_ = os.Chtimes(path, time.Time{}, time.Now()) // at worst it is evicted early
	return ix
}

func openIndex(path string) (*index, error) {
	file, err := store.Open(path)
	if err != nil {
		return nil, err
	}
	ix := &index{file: file, firsts: []int{0}}
	ix.text, _ = file.Section("text")
	err = ix.decode("about", func(d *store.Decoder) {
		ix.stamp, ix.plain, ix.memory = walk.Stamp(d.Uint64()), d.Int() == 1, d.Int()
		ix.format, ix.separator, ix.quoting = Format(d.Field()), byte(d.Int()), Quoting(d.Field())
		ix.header, ix.columns, ix.notes = string(d.Field()), decodeList(d), decodeList(d)
		for d.More() {
			ix.firsts = append(ix.firsts, ix.records()+d.Int())
		}
	})
	if err != nil {
		_ = file.Close() // it was only read
		return nil, err
	}
	return ix, nil
}

// decode passes a whole section to read.
func (ix *index) decode(name string, read func(*store.Decoder)) error {
	section, found := ix.file.Section(name)
	data, err := section.All()
	if err != nil {
		return err
	}
	d := store.NewDecoder(data)
	if read(&d); d.Failed() || !found {
		return ix.file.Corrupt("its section " + name + " is malformed")
	}
	return nil
}

func appendList(b []byte, list []string) []byte {
	b = store.AppendInt(b, len(list))
	for _, text := range list {
		b = store.AppendField(b, text)
	}
	return b
}

func decodeList(d *store.Decoder) (list []string) {
	for n := d.Int(); n > 0 && !d.Failed(); n-- {
		list = append(list, string(d.Field()))
	}
	return list
}
