package records

// An index is a series of segments, each of which indexes as many records as fit in memory.
// Both kinds of index have these sections, beside their own:
//
//	metadata  a [metadata], as JSON
//	text      the decoded text, unless the file is plain UTF-8 and can be read itself
//	spans.N   for each record of segment N, the offsets of its start and end in the text (8 bytes each)
//	fields.N  the name of each field that has values in segment N

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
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

// An indexer gathers the records of a segment, and writes the sections of one kind of index.
type indexer interface {
	visitor
	reset() // starts a segment
	endRecord()
	size() int // the memory that the segment takes until it has been written
	write(ctx context.Context, w *store.Writer, segment int) error
}

// An indexKind is the index for Find, or one for Nearest and Pairs.
type indexKind struct {
	name       string   // is part of the index's name, with the options that only this kind depends on
	ignore     []string // paths of the fields that it leaves out
	newIndexer func(ignore []*caseResolver) indexer
}

// metadata describes a whole index.
type metadata struct {
	layout
	Stamp   walk.Stamp // of the file; zero if a change might not show in it
	Plain   bool       // the text is the file's own bytes, so the index has no copy
	Memory  int        // the least under which the index may be searched; 0 if any will do
	Notes   []string   // what the user should know was assumed
	Ignored []string   // each path of Options.Ignore as the file spells it, or "" if it has no such field
	Firsts  []int      // the first record of each segment, and then the number of records
}

// An index is an open index of either kind.
type index struct {
	metadata
	file      *store.File
	text      store.Section
	namesErr  error // from [index.fieldNames]
	answering bool  // some of the answer may have been given
}

func (ix *index) records() int  { return ix.Firsts[ix.segments()] }
func (ix *index) segments() int { return len(ix.Firsts) - 1 }

// segmentOf returns the segment that holds a record, which counts from 0.
func (ix *index) segmentOf(record int) int {
	next, _ := slices.BinarySearch(ix.Firsts, record+1)
	return next - 1
}

func sectionName(kind string, segment int) string { return fmt.Sprintf("%s.%d", kind, segment) }

// section returns a section of a segment. One that is missing is empty.
func (ix *index) section(kind string, segment int) store.Section {
	s, _ := ix.file.Section(sectionName(kind, segment))
	return s
}

// eachSegment calls visit with the segments in order, and releases the mapped pages after each.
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

// withIndex calls use with an index of the file as it is now, which it builds if need be. If a stored index
// proves damaged it is built again, and use is called again unless it has begun to answer.
func (f *File) withIndex(ctx context.Context, k indexKind, use func(*index) error) error {
	if ix := f.openCurrent(f.indexPath(k)); ix != nil {
		err := f.run(ix, use)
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
	return f.run(ix, use)
}

// run gives the notes of an index, calls use with it and closes it.
func (f *File) run(ix *index, use func(*index) error) error {
	defer ix.file.Close()
	for i := 0; !f.noted && i < len(ix.Notes); i++ {
		f.note(ix.Notes[i])
	}
	f.noted = true
	return store.Guard(func() error { return use(ix) })
}

// indexPath returns where an index is kept, or "" if nowhere. The name depends on indexVersion, so an
// index that another release stored, perhaps under other rules of reading, is never consulted.
func (f *File) indexPath(k indexKind) string {
	path, err := rawfile.Abs(f.path)
	dir := cmp.Or(f.opts.CacheDir, f.scratch)
	if err != nil || dir == "" {
		return ""
	}
	key := xxh3.HashString128(fmt.Sprintf("%d %q %q %#v", indexVersion, path, k.name, f.opts.Dialect))
	return filepath.Join(dir, fmt.Sprintf("%x%s", key.Bytes(), indexSuffix))
}

// openCurrent returns the index at path if it is of the file as it is now, and its segments fit in memory.
func (f *File) openCurrent(path string) *index {
	file, err := walk.Stat(f.path)
	if err != nil {
		return nil
	}
	ix, err := openIndex(path)
	if err != nil {
		return nil
	}
	if ix.Stamp != file.Stamp || f.budget.strict && ix.Memory > f.budget.memory {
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
	ix := &index{file: file}
	ix.text, _ = file.Section("text")
	section, _ := file.Section("metadata")
	data, err := section.All()
	if err == nil && (json.Unmarshal(data, &ix.metadata) != nil || len(ix.Firsts) == 0) {
		err = file.Corrupt("its metadata is malformed")
	}
	if err != nil {
		_ = file.Close() // it was only read
		return nil, err
	}
	return ix, nil
}

// eachName calls visit with the names in a segment's section "fields", as long as it returns true.
func (ix *index) eachName(segment int, visit func(name string) bool) error {
	data, err := ix.section("fields", segment).All()
	d := store.NewDecoder(data)
	for more := err == nil; more && d.More(); {
		more = visit(string(d.Field()))
	}
	if d.Failed() {
		return ix.file.Corrupt("its names of fields are malformed")
	}
	return err
}

// fieldNames yields the names of the fields that have values, and leaves any error in ix.namesErr. A file may
// have as many keys as records, so the names are not held, and one comes again for each segment that has it.
func (ix *index) fieldNames(ctx context.Context) iter.Seq[string] {
	return func(yield func(string) bool) {
		more := true
		ix.namesErr = cmp.Or(ix.namesErr, ix.eachSegment(ctx, func(segment int) error {
			return ix.eachName(segment, func(name string) bool {
				more = more && ctx.Err() == nil && yield(name)
				return more
			})
		}))
	}
}
