package records

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"runtime/debug"
	"strings"

	"github.com/sigsearch/sigsearch/internal/store"
)

// A builder writes an index of a file, a segment at a time.
type builder struct {
	*File
	source    source
	indexer   indexer
	reading   Reading
	recordsAt *spelling
	kind      kind
	unquoted  error // why quotes are read as text, if that was not asked for
}

// build indexes the file.
func (f *File) build(ctx context.Context, k kind) (*index, error) {
	defer f.progress(1, 1)
	b := &builder{File: f, kind: k, indexer: k.newIndexer(), reading: f.opts.Reading}
	b.recordsAt = newSpelling(f.opts.RecordsAt)
	defer b.source.close()
	if err := f.load(ctx, &b.source); err != nil {
		return nil, err
	}
	for {
		ix, err := b.pass(ctx)
		quoting, _ := errors.AsType[*quoteError](err)
		switch {
		case err == nil:
			return ix, nil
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

// A pass is one reading of a file into a draft of its index.
type pass struct {
	*builder
	detection
	w        *store.Writer
	parser   parser
	spans    []byte // of the open segment
	segments []int  // the number of records in each that is written
	records  int
	memory   int // the least that would have held each segment and record; 0 if any would
}

func (b *builder) pass(ctx context.Context) (_ *index, err error) {
	p := &pass{builder: b}
	if p.detection, err = detect(b.name, b.source.text, b.reading); err != nil {
		return nil, err
	}
	var draft string
	if p.w, draft, err = b.createDraft(); err != nil {
		return nil, err
	}
	defer p.w.Discard()
	if err := p.parse(ctx); err != nil {
		return nil, err
	}
	if p.w.Section("text"); !b.source.plain {
		if _, err := io.Copy(p.w, b.source.reader(0)); err != nil {
			return nil, fmt.Errorf("its index cannot be written: %w", err)
		}
	}
	p.w.Put("about", p.about())
	// Waiting for the disk can take seconds. An index that a power cut has damaged is built again.
	if err := p.w.CloseScratch(); err != nil {
		return nil, fmt.Errorf("its index cannot be written: %w", err)
	}
	if p.memory > 0 || len(p.segments) > 1 {
		p.parser, p.spans, b.source.buffer = nil, nil, nil
		debug.FreeOSMemory() // the mapped index takes its place
	}
	return b.publish(draft, b.indexPath(b.kind))
}

// size returns the memory that the open segment takes.
func (p *pass) size() int { return p.indexer.size() + p.parser.size() + 2*len(p.spans) }

// parse passes the records to the indexer, and writes a segment whenever its memory is full.
func (p *pass) parse(ctx context.Context) error {
	const progressEvery = 256
	t := p.source.text
	p.parser = p.newParser()
	p.indexer.reset()
	err := p.parser.each(t, p.start, p.recordsAt, consumer{
		visitor: p.indexer,
		full:    func() bool { return p.size() > p.budget.recordSize },
		note:    func(text string) { p.notes = append(p.notes, text) },
		done: func(start, end int) error {
			p.indexer.endRecord()
			p.spans = binary.LittleEndian.AppendUint64(p.spans, uint64(start))
			p.spans = binary.LittleEndian.AppendUint64(p.spans, uint64(end))
			if p.records++; p.records == math.MaxUint32 {
				return fmt.Errorf("%d records are too many for one index: split the file", p.records)
			} else if p.records%progressEvery == 0 {
				p.progress(end, t.size+1)
			}
			size := p.size()
			if size > maxSegment {
				return t.errorAt(start, errors.New("the record is too large for any index: split it"))
			}
			if p.memory = max(p.memory, p.budget.needed(size, end-start)); size < p.budget.segment {
				return nil
			}
			return p.writeSegment(ctx)
		},
	})
	if err == nil && len(p.spans) > 0 {
		err = p.writeSegment(ctx)
	}
	if err != nil {
		return err
	}
	return p.finish()
}

func (p *pass) writeSegment(ctx context.Context) error {
	segment := len(p.segments)
	p.w.Put(sectionName("spans", segment), p.spans)
	p.segments, p.spans = append(p.segments, len(p.spans)/spanSize), p.spans[:0]
	if err := p.indexer.write(ctx, p.w, segment); err != nil {
		return err
	}
	p.indexer.reset()
	p.parser.forget()
	if _, err := p.w.Write(nil); err != nil {
		return fmt.Errorf("its index cannot be written: %w", err)
	}
	return nil
}

// finish checks what can be told only at the end of the file, and notes what was assumed.
func (p *pass) finish() error {
	recordsAt, err := p.recordsAt.settle()
	if err != nil {
		return err
	}
	if j, ok := p.parser.(*jsonParser); ok && p.records == 1 && j.longest != nil {
		p.notes = append(p.notes, "it holds a single record; "+j.suggestRecordsAt(recordsAt))
	}
	switch {
	case p.records > 0:
	case p.reading.RecordsAt != "":
		return fmt.Errorf("there are no records at %q: give --records-at the keys that lead to their array, "+
			"such as data.items", p.reading.RecordsAt)
	default:
		p.notes = append(p.notes, "it holds no records")
	}
	if p.source.guessed != "" {
		p.notes = append(p.notes,
			fmt.Sprintf("it is not UTF-8, and was read as %s; --encoding sets another", p.source.guessed))
	}
	if p.unquoted != nil {
		line, _, _ := strings.Cut(p.unquoted.Error(), ":")
		p.notes = append(p.notes,
			fmt.Sprintf("its quotes were read as text, because of one on %s; --quoting says how to read them", line))
	}
	return p.indexer.finish(p.w)
}

func (p *pass) about() []byte {
	plain := 0
	if p.source.plain {
		plain = 1
	}
	b := store.AppendInt(binary.LittleEndian.AppendUint64(nil, uint64(p.source.stamp)), plain)
	b = store.AppendInt(store.AppendField(store.AppendInt(b, p.memory), string(p.format)), int(p.separator))
	b = store.AppendField(store.AppendField(b, string(p.quoting)), p.header)
	b = appendList(appendList(b, p.columns), p.notes)
	for _, records := range p.segments {
		b = store.AppendInt(b, records)
	}
	return b
}
