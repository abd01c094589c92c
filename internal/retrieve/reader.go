package retrieve

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"slices"
	"sync"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/retrieve/plan"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/internal/retrieve/rank"
	"github.com/sigsearch/sigsearch/internal/retrieve/verify"
	"github.com/sigsearch/sigsearch/internal/text/evidence"
	"github.com/sigsearch/sigsearch/internal/text/extract"
)

// A reader runs the verifier on the files of a folder, for one worker. Its
// buffers and stems outlast a search.
type reader struct {
	folder    *folder
	verifier  verify.Verifier
	documents *corpus.Reader
	options   corpus.Options      // of documents
	extractor *evidence.Extractor // nil until needed
	extents   []segment.Extent
	truths    []query.Truth
}

var readers = sync.Pool{New: func() any { return new(reader) }}

func (f *folder) reader(worker int) *reader {
	if f.readers[worker] == nil {
		r := readers.Get().(*reader)
		r.folder, f.readers[worker] = f, r
		r.verifier.Prepare(f.Query)
	}
	return f.readers[worker]
}

func (r *reader) close() {
	r.folder, r.extractor = nil, nil
	readers.Put(r)
}

// A reading is what the verifier found in a file.
type reading struct {
	*verify.Outcome // nil if the file is gone or has no text; valid until the reader is used again

	size  int64
	lines []verify.Line

	// A mailbox or archive that was read whole has no Outcome, but a reading for each of its parts.
	parts []reading
	part  string      // the name of one of those
	text  io.ReaderAt // its text, if it matches and its lines are wanted
	// As in verify.Task.
	sections    string
	definitions []int64
	truths      []query.Truth

	// These are set for a matching file that was read whole for its score.
	evidence rank.Evidence
	title    string
}

func (found reading) addFrequencies(q *query.Query, sum *rank.Statistics) {
	for atom, count := range found.Counts {
		if count > 0 {
			sum.AddFrequency(&q.Atoms[atom], 1)
		}
	}
}

// complete returns the match with its detail, or nil if the file does not match.
func (found reading) complete(match *Match, detail Detail) *Match {
	if found.Outcome == nil || !found.Matched {
		return nil
	}
	if detail != PathsOnly {
		match.Size, match.Matching, match.Lines = found.size, found.Lines, found.lines
	}
	return match
}

// readBlocks reads a file's candidate blocks. It returns verify.ErrChanged unless
// the file is, from before the first read until after the last, as it was indexed.
func (r *reader) readBlocks(
	ctx context.Context, s *segmentSource, file int, name string, purpose plan.Purpose,
) (reading, error) {
	p := s.plan
	if !r.folder.opts.Explain && p.IsQuickerWhole(file) { // an explanation counts the candidates anyway
		r.extents = p.AppendExtents(r.extents[:0], file)
	} else {
		blocks, err := p.CandidateBlocks(purpose)
		if err != nil {
			return reading{}, err
		}
		r.extents = p.AppendCandidates(r.extents[:0], file, blocks)
	}
	r.truths = p.AppendTruths(r.truths[:0], file)
	handle, err := rawfile.Open(r.folder.Snapshot.Path(name))
	if err != nil {
		return reading{}, verify.ErrChanged
	}
	defer handle.Close()
	note := p.Note(file)
	task := verify.Task{Text: handle, Size: p.Size(file), Extents: r.extents, Truths: r.truths, Sieve: p.Sieve}
	if note.Stored {
		task.Text, task.Sections = p.StoredText(file), extract.SectionKind(note.Format)
	}
	if purpose == plan.FindLines {
		var kinds []evidence.Kinds
		if r.choosesLines() {
			kinds = s.stored.Definitions(file)
		}
		text := readHead(task.Text, headLength(task.Size, kinds != nil))
		defer text.release()
		if task.Text = text; kinds != nil {
			doc := evidence.Document{Path: segment.EvidencePath(name, note.Part, note.Format), Text: text.Head()}
			task.Definitions = r.folder.evidence.DefinedAt(doc, kinds)
		}
	}
	found, err := r.verify(ctx, task, purpose)
	if err != nil && (note.Stored || ctx.Err() != nil) {
		return reading{}, err
	}
	// A stamp never returns to an earlier value, so one check at the end will do.
	if now, statErr := handle.Stat(); err != nil || statErr != nil || walk.Stamp(now.Stamp()) != p.Stamp(file) {
		return reading{}, verify.ErrChanged
	}
	if report := r.folder.report; purpose == plan.Count || p.HasCounts() { // otherwise these blocks are counted already
		report.mutex.Lock()
		defer report.mutex.Unlock()
		report.Verified, report.FalseDrops = report.Verified+found.Verified, report.FalseDrops+found.FalseDrops
	}
	return found, nil
}

// readWhole reads all of a file. One that cannot be read goes in the report, and is no error.
// Truths is what is known of each leaf already, or nil.
func (r *reader) readWhole(
	ctx context.Context, name string, purpose plan.Purpose, truths []query.Truth,
) (found reading, err error) {
	r.truths = append(r.truths[:0], truths...)
	const tries = 3
	err = verify.ErrChanged
	for try := 1; try <= tries && errors.Is(err, verify.ErrChanged); try++ {
		found, err = r.tryWhole(ctx, name, purpose, try == tries)
	}
	switch {
	case err == nil || ctx.Err() != nil:
		return found, ctx.Err()
	case errors.Is(err, fs.ErrNotExist):
		return reading{}, nil
	}
	skipped := Skipped{Folder: r.folder.number, Name: name, Reason: err.Error(), Fault: true}
	skipped.Named = slices.Contains(r.folder.Scope.Files, name)
	if skip, ok := errors.AsType[*corpus.SkipError](err); ok {
		skipped.Reason, skipped.Fault = skip.Reason, IsFault(skip.Reason)
	}
	r.folder.report.skip(skipped)
	return reading{}, nil
}

// tryWhole returns verify.ErrChanged if the file changed between two reads. A log
// that is always growing must still be searched, so the last try lets that pass.
func (r *reader) tryWhole(ctx context.Context, name string, purpose plan.Purpose, lastTry bool) (reading, error) {
	path := r.folder.Snapshot.Path(name)
	doc, err := r.open(ctx, path)
	if err != nil {
		return reading{}, err
	}
	defer doc.Close()
	if doc.HasParts() {
		return r.readParts(ctx, name, doc)
	}
	found, err := r.readDocument(ctx, name, doc, purpose)
	if err == nil && doc.Plain && doc.Size > int64(len(doc.Head())) {
		now, statErr := walk.Stat(path)
		if statErr == nil && now.Stamp != walk.Stamp(doc.File.Stamp) && (!lastTry || now.Size <= doc.File.Size) {
			return reading{}, verify.ErrChanged
		}
	}
	return found, err
}

// open returns the text of a file as the index would have it, or under [Options.Binary] that of a binary file.
func (r *reader) open(ctx context.Context, path string) (*corpus.Document, error) {
	options := r.folder.Snapshot.Settings.ReadOptions(r.folder.Snapshot.Dir)
	if r.documents == nil || r.options != options {
		r.documents, r.options = corpus.NewReader(options), options
	}
	doc, err := r.documents.Open(ctx, path)
	// Only on a second try: the option would also add text to mail and archives, which the index answers for.
	if skip, ok := errors.AsType[*corpus.SkipError](err); ok && r.folder.opts.Binary && isBinaryFile(skip.Reason, "") {
		options.Binary = true
		return corpus.NewReader(options).Open(ctx, path)
	}
	return doc, err
}

// readDocument reads all of a file's text, or of one part's.
func (r *reader) readDocument(
	ctx context.Context, name string, doc *corpus.Document, purpose plan.Purpose,
) (reading, error) {
	r.extents = append(r.extents[:0], segment.Extent{End: doc.Size})
	task := verify.Task{Text: doc, Size: doc.Size, Sections: extract.SectionKind(doc.Format), Extents: r.extents}
	if task.Truths = r.truths; purpose == plan.FindLines && r.choosesLines() {
		task.Definitions = r.folder.evidence.DefinedAt(segment.EvidenceDocument(name, doc), nil)
	}
	found, err := r.verify(ctx, task, purpose)
	if err == nil && found.Matched && purpose == plan.Count {
		found.evidence, found.title = r.findEvidence(segment.EvidenceDocument(name, doc))
	}
	return found, err
}

// choosesLines reports whether only the best lines of a file are wanted.
func (r *reader) choosesLines() bool {
	return r.folder.opts.Detail == WithLines && r.folder.opts.MaxLines > 0
}

func (r *reader) findEvidence(doc evidence.Document) (_ rank.Evidence, title string) {
	const largestVocabulary = 4 << 20
	if r.extractor == nil || r.extractor.Size() > largestVocabulary {
		r.extractor = evidence.NewExtractor(r.folder.Query.Language)
	}
	profile := r.extractor.Extract(doc)
	return r.folder.evidence.InProfile(profile, r.extractor.Vocabulary()), profile.Title
}

func (r *reader) verify(ctx context.Context, task verify.Task, purpose plan.Purpose) (found reading, err error) {
	opts := r.folder.opts
	task.Counts, task.Lines = purpose == plan.Count, purpose == plan.FindLines
	if task.Lines && opts.Detail == WithLines {
		task.LeafWeights = r.folder.leafWeights
		if task.KeepLines = opts.MaxLines; opts.MaxLines == 0 {
			task.KeepLines = -1
		}
	}
	found.size, task.Context = task.Size, verify.Context{Before: opts.Before, After: opts.After}
	if found.Outcome, err = r.verifier.Run(ctx, task); err == nil && found.Matched && task.KeepLines != 0 {
		found.lines, err = r.verifier.ReadLines(task)
	}
	return found, err
}
