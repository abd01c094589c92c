package records

import (
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime/debug"
	"strings"

	"github.com/sigsearch/sigsearch/internal/store"
)

// A builder writes an index of a file, a segment at a time. If a guess about the file proves wrong on the way,
// it makes another pass.
type builder struct {
	*File
	source    source
	indexer   indexer
	reading   Dialect // as the user gave it, and as earlier passes have corrected it
	recordsAt *caseResolver
	ignore    []*caseResolver
	unquoted  error // why quotes are read as text, if that was not asked for

	// The state of one pass:
	metadata
	w       *store.Writer
	parser  parser
	spans   []byte // of the open segment
	records int
}

// build indexes the file.
func (f *File) build(ctx context.Context, k indexKind) (*index, error) {
	defer f.progress(1, 1)
	b := &builder{File: f, reading: f.opts.Dialect, recordsAt: newCaseResolver(f.opts.RecordsAt)}
	for _, path := range k.ignore {
		b.ignore = append(b.ignore, newCaseResolver(path))
	}
	b.indexer = k.newIndexer(b.ignore)
	defer b.source.close()
	if err := f.load(ctx, &b.source); err != nil {
		return nil, err
	}
	for {
		draft, err := b.pass(ctx)
		quoting, _ := errors.AsType[*quoteError](err)
		switch {
		case err == nil:
			if b.Memory > 0 || len(b.Firsts) > 2 {
				b.parser, b.spans, b.source.buffer = nil, nil, nil
				debug.FreeOSMemory() // the mapped index takes its place
			}
			return f.publish(draft, f.indexPath(k))
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case errors.Is(err, errReadAgain):
		case errors.Is(err, errArrayPerLine) && b.reading.Format == "":
			b.reading.Format = JSONLines
		case quoting != nil && quoting.mayBeText:
			b.reading.Quoting, b.reading.Separator, b.unquoted = NoQuoting, '\t', err
		case errors.Is(err, errRowWidth):
			return nil, cmp.Or(b.unquoted, err) // neither reading fits, and the quote came first
		default:
			return nil, err
		}
	}
}

// pass reads the file once, and returns the path of the index that it has written.
func (b *builder) pass(ctx context.Context) (draft string, err error) {
	d, err := detect(b.name, b.source.text, b.reading)
	if err != nil {
		return "", err
	}
	b.metadata = metadata{d.layout, b.source.stamp, b.source.plain, 0, d.notes, nil, []int{0}}
	if b.w, draft, err = b.createDraft(); err != nil {
		return "", err
	}
	defer b.w.Discard()
	if err := b.parse(ctx, d.start); err != nil {
		return "", err
	}
	if b.w.Section("text"); !b.Plain {
		_, err = io.Copy(b.w, b.source.reader(0))
	}
	if b.w.Section("metadata"); err == nil {
		// Waiting for the disk can take seconds. An index that a power cut has damaged is built again.
		err = cmp.Or(json.NewEncoder(b.w).Encode(b.metadata), b.w.CloseScratch())
	}
	return draft, writeError(err)
}

func writeError(err error) error {
	if err != nil {
		return fmt.Errorf("its index cannot be written: %w", err)
	}
	return nil
}

// size returns the memory that the open segment takes.
func (b *builder) size() int { return b.indexer.size() + b.parser.size() + 2*len(b.spans) }

// parse passes the records to the indexer, and writes a segment whenever its memory is full.
func (b *builder) parse(ctx context.Context, start int) error {
	const progressEvery = 256
	t := b.source.text
	b.parser, b.spans, b.records = b.newParser(), nil, 0
	b.indexer.reset()
	err := b.parser.each(t, start, b.recordsAt, recordSink{
		visitor: b.indexer,
		full:    func() bool { return b.size() > b.budget.recordSize },
		note:    func(text string) { b.Notes = append(b.Notes, text) },
		done: func(start, end int) error {
			b.indexer.endRecord()
			b.spans = binary.LittleEndian.AppendUint64(b.spans, uint64(start))
			b.spans = binary.LittleEndian.AppendUint64(b.spans, uint64(end))
			if b.records++; b.records == math.MaxUint32 {
				return fmt.Errorf("%d records are too many for one index: split the file", b.records)
			} else if b.records%progressEvery == 0 {
				b.progress(end, t.size+1)
			}
			size := b.size()
			if size > maxSegment {
				return t.errorAt(start, errors.New("the record is too large for any index: split it"))
			}
			if b.Memory = max(b.Memory, b.budget.needed(size, end-start)); size < b.budget.segment {
				return nil
			}
			return b.writeSegment(ctx)
		},
	})
	if err == nil && len(b.spans) > 0 {
		err = b.writeSegment(ctx)
	}
	if err != nil {
		return err
	}
	return b.finish()
}

func (b *builder) writeSegment(ctx context.Context) error {
	segment := len(b.Firsts) - 1
	b.w.Put(sectionName("spans", segment), b.spans)
	b.Firsts, b.spans = append(b.Firsts, b.records), b.spans[:0]
	if err := b.indexer.write(ctx, b.w, segment); err != nil {
		return err
	}
	b.indexer.reset()
	b.parser.forget()
	_, err := b.w.Write(nil) // reports any earlier error
	return writeError(err)
}

// finish checks what can be told only at the end of the file, and notes what was assumed.
func (b *builder) finish() error {
	recordsAt, err := b.recordsAt.settle()
	if err != nil {
		return err
	}
	if j, ok := b.parser.(*jsonParser); ok && b.records == 1 && j.longest != nil {
		b.Notes = append(b.Notes, "it holds a single record; "+j.suggestRecordsAt(recordsAt))
	}
	switch {
	case b.records > 0:
	case b.reading.RecordsAt != "":
		return fmt.Errorf("there are no records at %q: give --records-at the keys that lead to their array, "+
			"such as data.items", b.reading.RecordsAt)
	default:
		b.Notes = append(b.Notes, "it holds no records")
	}
	if b.source.guessed != "" {
		b.Notes = append(b.Notes,
			fmt.Sprintf("it is not UTF-8, and was read as %s; --encoding sets another", b.source.guessed))
	}
	if b.unquoted != nil {
		line, _, _ := strings.Cut(b.unquoted.Error(), ":")
		b.Notes = append(b.Notes,
			fmt.Sprintf("its quotes were read as text, because of one on %s; --quoting says how to read them", line))
	}
	for _, r := range b.ignore { // all are settled, so that one more pass is enough
		path, pathErr := r.settle()
		b.Ignored, err = append(b.Ignored, path), cmp.Or(err, pathErr)
	}
	return err
}
