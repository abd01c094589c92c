package corpus

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"time"

	"github.com/sigsearch/sigsearch/internal/text/charset"
	"github.com/sigsearch/sigsearch/internal/text/extract"
	"github.com/sigsearch/sigsearch/internal/text/spool"
)

// limits bound what one file may cost.
type limits struct {
	// A file may unpack to ratio times its size, but always to least, and never to more than most.
	least, ratio, most int64
	layers             int // of compression
	depth              int // of archives, mailboxes and attached messages within each other
	parts              int // of one file
	patience           extract.Patience
}

var defaultLimits = limits{
	least: 256 << 20, ratio: 500, most: 16 << 30,
	layers:   3,
	depth:    8,
	parts:    1 << 20,
	patience: extract.Patience{Total: 5 * time.Minute, Silent: 20 * time.Second},
}

// unpacked returns the most bytes that a file of this size may unpack to.
func (l limits) unpacked(size int64) int64 {
	return min(max(l.least, min(size, l.most)*l.ratio), l.most)
}

// decoder turns the bytes of a Reader's document into its text, one step after another.
type decoder struct {
	*Reader
	ctx     context.Context
	name    string // without the endings of the compression that has been undone
	path    string
	steps   int
	outline extract.Outline

	// These are set while decoding a part of a file.
	splitter *splitter
	part     string // its name
	depth    int    // how many archives, mailboxes and messages it lies in
	wasSplit bool   // it has parts itself, which went to the splitter
}

func (d *decoder) decode() error {
	document := &d.document
	document.Encoding = string(charset.UTF8)
	format, compression := d.identify(d.name, document.Head()), ""
	for layers := 0; format.IsCompression(); layers++ {
		if layers == d.limits.layers {
			return &extract.Refusal{Reason: fmt.Sprintf("oversized: compressed more than %d times over", layers)}
		}
		d.name, compression = extract.InnerName(d.name), "+"+string(format)+compression
		if err := d.step(format, d.unpack); err != nil {
			return err
		}
		format = d.identify(d.name, document.Head())
	}
	if document.Format = string(format) + compression; format == extract.Text && compression != "" {
		document.Format = compression[1:]
	}

	var err error
	switch format {
	case extract.Text, extract.HTML:
		before := d.steps
		if err = d.decodeText(format); err == nil && format == extract.Text && d.steps > before {
			// The header of mail that was saved in UTF-16, or with CR line ends, shows only now.
			if inner := d.identify(d.name, document.Head()); inner == mailFormat || inner == mboxFormat {
				document.Format = string(inner) + compression
				err = d.split(inner)
			}
		}
	case mailFormat, mboxFormat, zipFormat, tarFormat:
		err = d.split(format)
	default:
		document.Paged = extract.SectionKind(string(format)) != ""
		err = d.step(format, d.convert)
	}
	document.Plain, document.Title, document.Headings = d.steps == 0, d.outline.Title, d.outline.Headings
	return err
}

// A converter writes to out what it makes of in, which is in the given format.
type converter func(format extract.Format, out *spool.Spool, in *io.SectionReader) error

// step replaces the document's text with what convert makes of it, or returns a reason to skip it.
func (d *decoder) step(format extract.Format, convert converter) error {
	out := &d.spools[d.steps%len(d.spools)]
	if err := out.Clear(); err != nil {
		return err
	}
	switch format {
	case extract.Text, extract.HTML, mailFormat, mboxFormat, zipFormat, tarFormat:
		out.Limit = math.MaxInt64 // text cannot grow more than threefold, and a splitter has a budget of its own
	default:
		if out.Limit = d.limits.unpacked(d.document.File.Size); d.splitter != nil {
			out.Limit = min(out.Limit, d.splitter.left()/2) // so that an oversized part leaves room for the others
			defer func() { d.splitter.unpacked += out.Size }()
		}
	}
	out.Cancelled = d.ctx.Done()
	in := &checkedSource{ctx: d.ctx, Content: d.document.text}
	err := convert(format, out, io.NewSectionReader(in, 0, in.Size))
	if err = cmp.Or(in.err, explain(err, format, out.Limit)); err != nil {
		return err
	}
	d.document.text = out.Content
	d.steps++
	return nil
}

// explain turns the failure of a decoder, which could unpack limit bytes, into a reason to skip.
func explain(err error, format extract.Format, limit int64) error {
	if errors.Is(err, extract.ErrOversized) {
		const reason = "oversized: it unpacks to over %d MiB; unpack it to have it searched"
		return &extract.Refusal{Reason: fmt.Sprintf(reason, limit>>20)}
	}
	if _, refused := errors.AsType[*extract.Refusal](err); refused || err == nil {
		return err
	}
	return &extract.Refusal{Reason: fmt.Sprintf("broken %s: %v", format, err)}
}

// checkedSource is a decoder's input. It fails once the context ends, and remembers a read error,
// which the decoder would report as damage to the file.
type checkedSource struct {
	spool.Content
	ctx context.Context
	err error
}

func (s *checkedSource) ReadAt(p []byte, offset int64) (int, error) {
	if s.err = cmp.Or(s.err, s.ctx.Err()); s.err != nil {
		return 0, s.err
	}
	n, err := s.Content.ReadAt(p, offset)
	if err != nil && !errors.Is(err, io.EOF) {
		s.err = err
	}
	return n, err
}

func (d *decoder) unpack(format extract.Format, out *spool.Spool, in *io.SectionReader) error {
	if d.unpacker == nil {
		d.unpacker = &extract.Unpacker{Memory: d.memory}
	}
	unpacked, err := d.unpacker.Open(format, in)
	if err != nil {
		return err
	}
	defer unpacked.Close()
	// Check the start first, so as not to unpack gigabytes of binary data.
	if n, err := io.Copy(out, io.LimitReader(unpacked, probeSize)); err != nil || n < probeSize {
		return err
	}
	if d.startsAsBinary(d.name, out.Head()) {
		return binaryFile()
	}
	_, err = io.Copy(out, unpacked)
	return err
}

func (d *decoder) convert(format extract.Format, out *spool.Spool, in *io.SectionReader) error {
	input := extract.Input{Content: in, Limit: out.Limit, Memory: d.memory, Patience: d.limits.patience}
	input.Outline = &d.outline
	if input.OCR = d.newOCR(); d.steps == 0 {
		input.Path = d.path
	}
	if d.splitter != nil {
		input.Unpacked = &d.splitter.unpacked
	}
	return extract.Convert(d.ctx, out, format, input)
}

// decodeText converts text or HTML to UTF-8 text with LF line ends. Plain UTF-8 is left as it is.
func (d *decoder) decodeText(format extract.Format) error {
	head := d.document.Head()
	found, err := d.detect(format)
	if err != nil {
		return err
	}
	if found.Binary && !d.binary {
		return binaryFile()
	}
	d.document.Encoding, d.document.Guessed = string(found.Encoding), found.Guessed
	if format == extract.Text && (found.Binary || found.Encoding == charset.UTF8 && !endsLinesWithCR(head)) {
		return nil
	}
	return d.step(format, func(format extract.Format, out *spool.Spool, in *io.SectionReader) error {
		text := bufio.NewReaderSize(found.Encoding.NewReader(in), int(min(3*in.Size()+1, probeSize)))
		var lines io.Reader = text
		// An error of Peek is returned again by the next read.
		if start, _ := text.Peek(text.Size()); endsLinesWithCR(start) {
			lines = &lineEnds{source: text}
		}
		if format == extract.HTML {
			return extract.VisibleText(out, lines, d.memory, &d.outline)
		}
		_, err := io.Copy(out, lines)
		return err
	})
}

func (d *decoder) detect(format extract.Format) (charset.Detection, error) {
	hints := charset.Hints{Forced: d.encoding, HTML: format == extract.HTML}
	hints.XML = hints.HTML && extract.IsXHTML(d.name)
	head, text := d.document.Head(), d.document.text
	if text.Size == int64(len(head)) {
		return charset.Detect(head, hints), nil
	}
	source, start := &checkedSource{ctx: d.ctx, Content: text}, int64(len(head))
	rest := io.NewSectionReader(source, start, text.Size-start)
	return charset.DetectLong(head, rest, hints)
}

// endsLinesWithCR reports whether the start of a text has CRs, and no LF but perhaps a final one.
func endsLinesWithCR(head []byte) bool {
	start := bytes.TrimRight(head[:min(len(head), probeSize)], "\n")
	start = bytes.TrimSuffix(start, []byte("\r")) // it may be half of a CRLF
	if bytes.IndexByte(start, '\n') >= 0 {
		return false
	}
	return bytes.IndexByte(start, '\r') >= 0 || len(head) < probeSize && bytes.HasSuffix(head, []byte("\r"))
}

// lineEnds is a reader that turns each CR into LF, unless an LF follows it.
type lineEnds struct{ source *bufio.Reader }

func (l *lineEnds) Read(p []byte) (int, error) {
	n, err := l.source.Read(p)
	for i := range n {
		if p[i] != '\r' {
			continue
		}
		next := p[i+1 : n]
		if len(next) == 0 {
			next, _ = l.source.Peek(1)
		}
		if len(next) == 0 || next[0] != '\n' {
			p[i] = '\n'
		}
	}
	return n, err
}
