package records

// Both kinds of index have these sections, beside their own:
//
//	about  the file's stamp (8 bytes), 1 if it is plain, the format, the separator,
//	       the header, and the columns and notes, each list after its length
//	spans  for each record, the offsets of its start and end in the text (8 bytes each)
//	text   the decoded text, unless the file is plain UTF-8 and can be read itself

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/walk"
	"github.com/sigsearch/sigsearch/sigindex"
)

const (
	// indexVersion changes with the sections, the hashes or the rules of reading.
	indexVersion = 2
	indexSuffix  = ".records"
	draftSuffix  = ".draft"
	spanSize     = 16
	day          = 24 * time.Hour
	indexLife    = 30 * day // unused for so long, an index is removed
)

// An indexer gathers the records of a file for one kind of index.
type indexer interface {
	visitor
	endRecord()
	write(ctx context.Context, w *store.Writer) error
}

// A kind is a kind of index.
type kind struct {
	name       string // includes the options that shape only this kind
	newIndexer func() indexer
}

// An index is an open index of either kind.
type index struct {
	layout
	file        *store.File
	stamp       walk.Stamp
	plain       bool
	notes       []string
	spans, text store.Section
	answering   bool // some of the answer may have been given
}

func (ix *index) records() int { return ix.spans.Len() / spanSize }

// with calls use with a current index. If that proves damaged it is replaced, and
// use is called again unless it has begun to answer.
func (f *File) with(ctx context.Context, k kind, use func(*index) error) error {
	path := f.cachePath(k)
	if ix := f.current(path); ix != nil {
		err := f.use(ix, use)
		if !errors.Is(err, store.ErrCorrupt) && !errors.Is(err, sigindex.ErrCorrupt) {
			return err
		}
		if ix.answering {
			return fmt.Errorf("%s: its index is %w; try again", f.name, err)
		}
	}
	ix, err := f.build(ctx, k, path)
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

// cachePath returns where an index is kept, or "" if nowhere.
func (f *File) cachePath(k kind) string {
	path, err := filepath.Abs(f.path)
	if err != nil || f.opts.CacheDir == "" {
		return ""
	}
	key := xxh3.HashString128(fmt.Sprintf("%d %q %q %#v", indexVersion, path, k.name, f.opts.Reading))
	return filepath.Join(f.opts.CacheDir, fmt.Sprintf("%x%s", key.Bytes(), indexSuffix))
}

// current returns the index at path if it is of the file as it is now.
func (f *File) current(path string) *index {
	file, err := walk.Stat(f.path)
	if err != nil {
		return nil
	}
	ix, err := openIndex(path)
	if err != nil {
		return nil
	}
	if ix.stamp != file.Stamp {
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
	ix.spans, _ = file.Section("spans")
	ix.text, _ = file.Section("text")
	err = ix.decode("about", func(d *store.Decoder) {
		ix.stamp, ix.plain = walk.Stamp(d.Uint64()), d.Int() == 1
		ix.format, ix.separator = Format(d.Field()), byte(d.Int())
		ix.header, ix.columns, ix.notes = string(d.Field()), decodeList(d), decodeList(d)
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
