package retrieve

import (
	"context"
	"io"
	"math"
	"slices"
	"sync"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/retrieve/plan"
	"github.com/sigsearch/sigsearch/internal/retrieve/verify"
	"github.com/sigsearch/sigsearch/internal/text/extract"
	"github.com/sigsearch/sigsearch/internal/text/spool"
)

// A partStore keeps the text of the matching messages and members of files that are read whole. Their lines are
// found after ranking, and without it a mailbox would be decoded again for each of its messages.
type partStore struct {
	mutex   sync.Mutex
	texts   spool.Spool
	changed map[string]*changedFile // by name
}

// A changedFile has parts in the index, and proved to have changed while it was being searched.
type changedFile struct {
	once  sync.Once
	parts map[string]reading
	err   error
}

// keep copies a text, which then lasts until the end of the search.
func (s *partStore) keep(doc *corpus.Document) (io.ReaderAt, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	start := s.texts.Size
	s.texts.Limit = math.MaxInt64
	_, err := s.texts.Write(doc.Head())
	if rest := doc.Size - int64(len(doc.Head())); err == nil && rest > 0 {
		_, err = io.Copy(&s.texts, io.NewSectionReader(doc, doc.Size-rest, rest))
	}
	return io.NewSectionReader(s.texts.Content, start, doc.Size), err
}

// readParts counts the query's words in each message or member of a file, and reports those that are skipped.
func (r *reader) readParts(ctx context.Context, name string, file *corpus.Document) (all reading, err error) {
	var lastPath string // messages share their file's
	for doc, err := range file.Documents() {
		if err != nil {
			return reading{}, err
		}
		if path := segment.EvidencePath(name, doc.Part, doc.Format); r.folder.opts.Names && path != lastPath {
			byName, err := r.folder.matchNames(ctx, 1, slices.All([]string{path}))
			if err != nil {
				return reading{}, err
			}
			r.truths, lastPath = byName.Truths(0), path
		}
		found, err := r.readDocument(ctx, name, doc, plan.Count)
		if err == nil && found.Matched && r.folder.opts.Detail != PathsOnly {
			found.truths = slices.Clone(r.truths)
			found.text, err = r.folder.parts.keep(doc)
			if r.choosesLines() {
				found.definitions = r.folder.evidence.DefinedAt(segment.EvidenceDocument(name, doc), nil)
			}
		}
		if err != nil {
			return reading{}, err
		}
		found.Outcome = &verify.Outcome{Matched: found.Matched, Counts: slices.Clone(found.Counts)}
		found.part, found.sections = doc.Part, extract.SectionKind(doc.Format)
		all.parts = append(all.parts, found)
	}
	named := len(all.parts) == 0 && slices.Contains(r.folder.Scope.Files, name)
	for _, skip := range file.Skipped {
		r.folder.report.skip(Skipped{r.folder.number, name, skip.Part, skip.Reason, IsFault(skip.Reason), named})
	}
	return all, nil
}

// readKept finds the lines of a matching part that readParts has counted.
func (r *reader) readKept(ctx context.Context, part reading) (reading, error) {
	r.extents = append(r.extents[:0], segment.Extent{End: part.size})
	task := verify.Task{Text: part.text, Size: part.size, Sections: part.sections, Extents: r.extents}
	task.Truths, task.Definitions = part.truths, part.definitions
	return r.verify(ctx, task, plan.FindLines)
}

// readChangedPart reads the part of this name as it is now. Its file is decoded once in a search.
func (r *reader) readChangedPart(ctx context.Context, name, part string, purpose plan.Purpose) (reading, error) {
	file := r.folder.parts.changedFile(name)
	file.once.Do(func() {
		var all reading
		all, file.err = r.readWhole(ctx, name, plan.Count, nil)
		for _, found := range all.parts {
			file.parts[found.part] = found
		}
	})
	if found := file.parts[part]; found.text == nil || purpose != plan.FindLines {
		return found, file.err
	}
	return r.readKept(ctx, file.parts[part])
}

func (s *partStore) changedFile(name string) *changedFile {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.changed == nil {
		s.changed = map[string]*changedFile{}
	}
	if s.changed[name] == nil {
		s.changed[name] = &changedFile{parts: map[string]reading{}}
	}
	return s.changed[name]
}
