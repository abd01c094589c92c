package search

import (
	"bytes"
	"errors"
	"io/fs"
	"slices"
	"sync"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/plan"
	"github.com/sigsearch/sigsearch/internal/query"
	"github.com/sigsearch/sigsearch/internal/rawfile"
	"github.com/sigsearch/sigsearch/internal/segment"
	"github.com/sigsearch/sigsearch/internal/verify"
	"github.com/sigsearch/sigsearch/internal/walk"
)

// A reader examines files for one worker. Its buffers and stems outlast a search.
type reader struct {
	verifier  verify.Verifier
	documents *corpus.Reader
	options   corpus.Options // of documents
	extents   []segment.Extent
	truths    []query.Truth
}

var readerPool = sync.Pool{New: func() any { return new(reader) }}

func (r *run) reader(worker int) *reader {
	if r.readers[worker] == nil {
		r.readers[worker] = readerPool.Get().(*reader)
		r.readers[worker].verifier.Prepare(r.query)
	}
	return r.readers[worker]
}

// A finding has no outcome if the file is gone or has no text.
type finding struct {
	outcome *verify.Outcome // valid until the reader is used again
	size    int64
	lines   []Line
}

// examine reads a file's candidate blocks, or all of it if it is not indexed or
// is no longer as it was.
func (rd *reader) examine(r *run, s source, name string, purpose plan.Purpose) (finding, error) {
	if s.part != unindexed {
		found, err := rd.examineBlocks(r, r.plans[s.part], int(s.file), name, purpose)
		if !errors.Is(err, verify.ErrChanged) {
			return found, err
		}
	}
	const tries = 3
	var found finding
	err := verify.ErrChanged
	for try := 0; try < tries && errors.Is(err, verify.ErrChanged); try++ {
		found, err = rd.examineWhole(r, name, purpose, try == tries-1)
	}
	skipped := Skipped{Name: name, Fault: true, Named: slices.Contains(r.scope.Files, name)}
	switch skip, isSkip := errors.AsType[*corpus.SkipError](err); {
	case err == nil || r.ctx.Err() != nil:
		return found, r.ctx.Err()
	case errors.Is(err, fs.ErrNotExist):
		return finding{}, nil
	case isSkip:
		skipped.Reason, skipped.Fault = skip.Reason, isFault(skip.Reason)
	default:
		skipped.Reason = err.Error()
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.summary.Skipped = append(r.summary.Skipped, skipped)
	return finding{}, nil
}

// examineBlocks returns verify.ErrChanged unless the file is, from before the
// first read until after the last, as it was indexed.
func (rd *reader) examineBlocks(r *run, p *plan.Plan, file int, name string, purpose plan.Purpose) (finding, error) {
	blocks, err := p.Candidates(purpose)
	if err != nil {
		return finding{}, err
	}
	rd.extents, rd.truths = p.AppendCandidates(rd.extents[:0], file, blocks), p.AppendTruths(rd.truths[:0], file)
	handle, err := rawfile.Open(r.scope.absolute(name))
	if err != nil {
		return finding{}, verify.ErrChanged
	}
	defer handle.Close()
	note := p.Note(file)
	task := verify.Task{Text: handle, Extents: rd.extents, Truths: rd.truths}
	if note.Stored {
		task.Text = p.StoredText(file)
	}
	found, err := rd.verify(r, task, p.Size(file), note.Paged, purpose)
	if err != nil && (note.Stored || r.ctx.Err() != nil) {
		return finding{}, err
	}
	// A stamp never returns to an earlier value, so one check at the end will do.
	if now, statErr := handle.Stat(); err != nil || statErr != nil || walk.Stamp(now.Stamp()) != p.Stamp(file) {
		return finding{}, verify.ErrChanged
	}
	if purpose == plan.Count || p.Exact() { // otherwise these blocks are counted already
		r.mutex.Lock()
		defer r.mutex.Unlock()
		r.summary.Filter.Verified += found.outcome.Verified
		r.summary.Filter.FalseDrops += found.outcome.FalseDrops
	}
	return found, nil
}

// examineWhole returns verify.ErrChanged if the file changed between two reads.
// A log that is always growing must still be searched, so the last try lets that pass.
func (rd *reader) examineWhole(r *run, name string, purpose plan.Purpose, lastTry bool) (finding, error) {
	if options := r.snapshot.Settings.Corpus(); rd.documents == nil || rd.options != options {
		rd.documents, rd.options = corpus.NewReader(options), options
	}
	doc, err := rd.documents.Open(r.ctx, r.scope.absolute(name))
	if err != nil {
		return finding{}, err
	}
	defer doc.Close()
	rd.extents = append(rd.extents[:0], segment.Extent{End: doc.Size})
	found, err := rd.verify(r, verify.Task{Text: doc, Extents: rd.extents}, doc.Size, doc.Paged, purpose)
	if err == nil && doc.Plain && doc.Size > int64(len(doc.Head())) {
		now, statErr := walk.Stat(r.scope.absolute(name))
		if statErr == nil && now.Stamp != walk.Stamp(doc.File.Stamp) && (!lastTry || now.Size <= doc.File.Size) {
			return finding{}, verify.ErrChanged
		}
	}
	return found, err
}

func (rd *reader) verify(r *run, task verify.Task, size int64, paged bool, purpose plan.Purpose) (found finding, err error) {
	task.Counts, task.Lines = purpose == plan.Count, purpose == plan.FindLines
	if task.Lines && r.Detail == WithLines {
		if task.KeepLines = r.MaxLines; r.MaxLines == 0 {
			task.KeepLines = -1
		}
	}
	found.size, task.Context = size, verify.Context{Before: r.Before, After: r.After, Pages: paged}
	if found.outcome, err = rd.verifier.Run(r.ctx, task); err != nil || !found.outcome.Matched {
		return found, err
	}
	found.lines = slices.Grow(found.lines, len(found.outcome.Kept))
	err = rd.verifier.ReadLines(task.Text, size, func(l verify.Line) { found.lines = append(found.lines, newLine(l)) })
	return found, err
}

func newLine(l verify.Line) Line {
	line := Line{Number: l.Number, Page: l.Page, Offset: l.Offset}
	text := l.Text
	if l.Offset == 0 {
		text = bytes.TrimPrefix(text, []byte("\ufeff"))
	}
	if l.Page > 0 {
		text = bytes.TrimLeft(text, "\f")
	}
	line.Offset += int64(len(l.Text) - len(text))
	for _, end := range []string{"\r\n", "\n"} {
		if rest, ok := bytes.CutSuffix(text, []byte(end)); ok {
			text, line.End = rest, end
			break
		}
	}
	line.Text = string(text)
	for _, span := range l.Spans {
		within := func(offset int64) int { return int(min(max(offset-line.Offset, 0), int64(len(text)))) }
		line.Matches = append(line.Matches, Span{within(span.Start), within(span.End)})
	}
	return line
}
