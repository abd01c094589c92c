package search

import (
	"context"
	"errors"
	"io/fs"
	"sort"
	"sync"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/parallel"
	"github.com/sigsearch/sigsearch/internal/retrieve"
	"github.com/sigsearch/sigsearch/internal/segment"
	"github.com/sigsearch/sigsearch/internal/similar"
	"github.com/sigsearch/sigsearch/internal/watch"
	"github.com/sigsearch/sigsearch/inverted"
)

// A comparison is the files in scope as they are now, numbered in one sequence:
// those of each part of the index, then the fresh ones.
type comparison struct {
	ctx      context.Context
	snapshot *index.Snapshot
	scope    *scope
	view     *index.View
	firsts   []int // the number of each part's first file, and of the first fresh one
	readers  []termReader

	mutex   sync.Mutex
	skipped []Skipped
}

type termReader struct {
	similar.Reader
	documents *corpus.Reader
}

// compare calls do with the files that a search would cover, and then report,
// which may be nil, with each that could not be read.
func (x *Index) compare(ctx context.Context, globs []string, report func(Skipped), do func(*comparison) error) error {
	return x.use(true, func(s *index.Snapshot, watcher *watch.Answer) (err error) {
		c := &comparison{ctx: ctx, snapshot: s, firsts: []int{0}, readers: make([]termReader, parallel.Workers())}
		scopes, err := x.scopes(Options{Globs: globs})
		if err != nil {
			return err
		}
		c.scope = scopes[0]
		if c.view, err = watcher.Look(ctx, s, c.scope.Scope); err != nil {
			return err
		}
		for i, part := range s.Parts {
			c.firsts = append(c.firsts, c.firsts[i]+part.Files())
		}
		for i := range c.readers {
			c.readers[i].Language, c.readers[i].documents = s.Settings.Language, corpus.NewReader(s.Settings.Corpus())
		}
		for _, dir := range c.view.Unreadable {
			c.skipped = append(c.skipped, Skipped{Name: dir.Name, Reason: dir.Reason, Fault: true})
		}
		if err := do(c); err != nil {
			return err
		}
		if report != nil {
			sortByName(c.skipped)
			for _, skipped := range c.skipped {
				report(skipped)
			}
		}
		return s.Err()
	})
}

func (c *comparison) firstFresh() int { return c.firsts[len(c.firsts)-1] }

func (c *comparison) files() int { return c.firstFresh() + len(c.view.Fresh) }

// locate returns no segment for a fresh file.
func (c *comparison) locate(number int) (_ *segment.Segment, file int) {
	part := sort.SearchInts(c.firsts, number+1) - 1
	if file = number - c.firsts[part]; part == len(c.snapshot.Parts) {
		return nil, file
	}
	return c.snapshot.Parts[part].Segment, file
}

func (c *comparison) name(number int) string {
	part, file := c.locate(number)
	if part == nil {
		return c.view.Fresh[file].Path
	}
	return part.Path(file)
}

// gather passes on every file's terms: the inverted engine of each part that has
// one to fromIndex, and the terms of all other files, concurrently, to fromText.
func (c *comparison) gather(fromIndex func(part int, postings *inverted.Index) error, fromText func(number int, terms [][]byte)) error {
	var unknown []int
	for i, part := range c.snapshot.Parts {
		if !c.snapshot.Layout.Has(segment.Inverted) {
			for file := range c.view.Indexed[i].Bits() {
				unknown = append(unknown, c.firsts[i]+file)
			}
		} else if c.view.Indexed[i].Weight() > 0 {
			postings, err := part.Inverted()
			if err != nil {
				return err
			}
			if err := fromIndex(i, postings); err != nil {
				return err
			}
		}
	}
	for number := c.firstFresh(); number < c.files(); number++ {
		unknown = append(unknown, number)
	}
	return parallel.EachOn(c.ctx, len(c.readers), len(unknown), func(worker, i int) error {
		terms, err := c.terms(&c.readers[worker], unknown[i])
		fromText(unknown[i], terms)
		return err
	})
}

// terms returns none for a file that is gone or has no text.
func (c *comparison) terms(r *termReader, number int) ([][]byte, error) {
	if part, file := c.locate(number); part != nil && part.Note(file).Stored {
		return r.Terms(c.ctx, part.StoredText(file), part.Size(file))
	}
	name := c.name(number)
	terms, err := r.readFile(c.ctx, c.scope.absolute(name))
	if err == nil || c.ctx.Err() != nil || errors.Is(err, fs.ErrNotExist) {
		return terms, c.ctx.Err()
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.skipped = append(c.skipped, Skipped{Name: name, Reason: err.Error(), Fault: retrieve.IsFault(err.Error())})
	return nil, nil
}

func (r *termReader) readFile(ctx context.Context, path string) ([][]byte, error) {
	doc, err := r.documents.Open(ctx, path)
	if err != nil {
		return nil, err
	}
	defer doc.Close()
	return r.Terms(ctx, doc, doc.Size)
}
