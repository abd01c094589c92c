package similar

import (
	"context"
	"errors"
	"io/fs"
	"sort"
	"sync"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/index/segment"
)

// Files are the files in a search's scope (its view), to be compared by their terms. They are numbered
// in one sequence: those of each segment, then those that have changed since they were indexed.
type Files struct {
	// Unreadable lists what had no text to compare.
	Unreadable []walk.Skipped

	snapshot *index.Snapshot
	view     *index.View
	firsts   []int // the number of each segment's first file, and of the first changed one
	readers  []fileReader
	mutex    sync.Mutex // for Unreadable
}

type fileReader struct {
	termReader
	documents *corpus.Reader
}

// NewFiles returns the files of a view of a snapshot.
func NewFiles(s *index.Snapshot, view *index.View) *Files {
	f := &Files{snapshot: s, view: view, firsts: []int{0}, readers: make([]fileReader, parallel.Workers())}
	for i, part := range s.Segments {
		f.firsts = append(f.firsts, f.firsts[i]+part.Files())
	}
	for i := range f.readers {
		f.readers[i].language = s.Settings.Language
		f.readers[i].documents = corpus.NewReader(s.Settings.ReadOptions(s.Dir))
	}
	return f
}

// ReadQuery returns the terms of the file at a path, which may lie anywhere.
func (f *Files) ReadQuery(ctx context.Context, path string) (Query, error) {
	terms, err := f.readers[0].readFile(ctx, path)
	if err != nil {
		return nil, err
	}
	return newQuery(ctx, terms)
}

func (f *Files) firstChanged() int { return f.firsts[len(f.firsts)-1] }

func (f *Files) count() int { return f.firstChanged() + len(f.view.Stale) }

// locate returns a file's segment and its number there. A changed file has no segment.
func (f *Files) locate(number int) (_ *segment.Segment, file int) {
	part := sort.SearchInts(f.firsts, number+1) - 1
	if file = number - f.firsts[part]; part == len(f.snapshot.Segments) {
		return nil, file
	}
	return f.snapshot.Segments[part].Segment, file
}

func (f *Files) name(number int) string {
	part, file := f.locate(number)
	if part == nil {
		return f.view.Stale[file].Path
	}
	return part.Path(file)
}

// eachTermSet passes on the terms of every file. It calls fromIndex with each segment that has an inverted
// index. It reads all other files, and calls fromText with their terms, from several goroutines at once.
func (f *Files) eachTermSet(
	ctx context.Context,
	fromIndex func(indexedFiles) error,
	fromText func(number int, text termCounts) error,
) error {
	var toRead []int
	for i, part := range f.snapshot.Segments {
		// A mailbox or archive is compared as one file, and postings do not give the terms of that.
		fromPostings := part.FirstEntries(f.view.Indexed[i])
		noisy, err := part.NoisyFiles() // nor do they give the terms of these
		if err != nil {
			return err
		}
		for file := range part.FirstEntries(f.view.Indexed[i]).Bits() {
			if !f.snapshot.Layout.Has(engines.Inverted) || part.Continues(file+1) || noisy.Has(file) {
				toRead = append(toRead, f.firsts[i]+file)
				fromPostings.Clear(file)
			}
		}
		if fromPostings.Weight() > 0 {
			postings, err := part.Inverted()
			if err != nil {
				return err
			}
			if err := fromIndex(indexedFiles{postings, part.Files(), f.firsts[i], fromPostings}); err != nil {
				return err
			}
		}
	}
	for number := f.firstChanged(); number < f.count(); number++ {
		toRead = append(toRead, number)
	}
	return parallel.EachOn(ctx, len(f.readers), len(toRead), func(worker, i int) error {
		terms, err := f.terms(ctx, &f.readers[worker], toRead[i])
		if err != nil {
			return err
		}
		return fromText(toRead[i], terms)
	})
}

// terms returns a file's terms, or none if it is gone or has no text.
func (f *Files) terms(ctx context.Context, r *fileReader, number int) (termCounts, error) {
	if part, file := f.locate(number); part != nil && part.Note(file).Stored {
		text, size := part.FileText(file)
		return r.read(ctx, text, size)
	}
	name := f.name(number)
	terms, err := r.readFile(ctx, f.snapshot.Path(name))
	if err == nil || ctx.Err() != nil || errors.Is(err, fs.ErrNotExist) {
		return terms, ctx.Err()
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	f.Unreadable = append(f.Unreadable, walk.Skipped{Name: name, Reason: err.Error()})
	return termCounts{}, nil
}

func (r *fileReader) readFile(ctx context.Context, path string) (termCounts, error) {
	doc, err := r.documents.Open(ctx, path)
	if err != nil {
		return termCounts{}, err
	}
	defer doc.Close()
	return r.read(ctx, doc, doc.Size)
}
