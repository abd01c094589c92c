package corpus

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"path"
	"path/filepath"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/internal/text/archive"
	"github.com/sigsearch/sigsearch/internal/text/extract"
	"github.com/sigsearch/sigsearch/internal/text/mail"
	"github.com/sigsearch/sigsearch/internal/text/spool"
)

// The formats that hold documents.
const (
	mailFormat extract.Format = "mail" // one message
	mboxFormat extract.Format = "mbox"
	zipFormat  extract.Format = "zip"
	tarFormat  extract.Format = "tar"
)

// identify is extract.Identify, and also knows images, if they are to be read, and the formats that hold documents.
func (r *Reader) identify(name string, head []byte) extract.Format {
	format := extract.Identify(name, head)
	switch {
	case r.ocr.Enabled && extract.IsImage(head):
		return extract.Image
	case r.archives && archive.IsTar(name, head):
		return tarFormat
	// A zip file that starts with a DOCX file shows the names of that one's parts.
	case r.archives && archive.IsZip(head) && (format == extract.Text || strings.EqualFold(filepath.Ext(name), ".zip")):
		return zipFormat
	case format != extract.Text || r.notMail:
		return format
	case mail.IsMailbox(name, head):
		return mboxFormat
	case mail.IsMessage(name, head):
		return mailFormat
	}
	return format
}

// A splitter collects the parts of one mailbox, message or archive, however deep they lie in it. Each part is decoded
// like a file, by a Reader of its own for each depth, and its text is appended to that of the file.
type splitter struct {
	out     *spool.Spool
	parts   []part
	skipped []SkipError
	names   map[uint64]int // how many parts wanted the name with this hash

	limit, unpacked int64 // the bytes that all parts together may unpack to, and have so far
	listSize        int64 // about the memory that the parts take, here and in an index
	inMessage       bool  // text belongs to the message that is being read, and is no part of its own
	fatal           error // a failure that is not one part's, and ends the reading of the file
}

// errTooManyParts ends the reading of a file, but keeps the parts so far.
var errTooManyParts = errors.New("too many parts")

func (s *splitter) left() int64 { return max(s.limit-s.unpacked, 0) }

// Write appends to the text of the file.
func (s *splitter) Write(p []byte) (int, error) {
	n, err := s.out.Write(p)
	s.fatal = cmp.Or(s.fatal, err)
	return n, err
}

// split reads a document that is in one of the formats that hold others.
func (d *decoder) split(format extract.Format) error {
	if d.splitter != nil {
		d.wasSplit = true
		in := &checkedSource{ctx: d.ctx, Content: d.document.text}
		err := d.readParts(format, io.NewSectionReader(in, 0, in.Size))
		return cmp.Or(in.err, explain(err, format, d.splitter.limit))
	}
	return d.step(format, func(format extract.Format, out *spool.Spool, in *io.SectionReader) error {
		s := &splitter{out: out, names: map[uint64]int{}, limit: d.limits.unpacked(d.document.File.Size)}
		d.splitter = s
		err := d.readParts(format, in)
		if errors.Is(s.fatal, errTooManyParts) {
			const reason = "oversized: it has over %d parts, and the rest were not read; split it"
			s.fatal, err = nil, &extract.Refusal{Reason: fmt.Sprintf(reason, d.limits.parts)}
		}
		if err != nil && len(s.parts) > 0 { // what came before the damage can still be searched
			d.skipPart("(the rest)", explain(err, format, s.limit))
			err = nil
		}
		if s.fatal == nil && d.memory > 0 && s.listSize > int64(d.memory) {
			return d.memory.TooLittle(s.listSize)
		}
		d.document.parts, d.document.Skipped = s.parts, s.skipped
		return cmp.Or(s.fatal, err)
	})
}

func (d *decoder) readParts(format extract.Format, in *io.SectionReader) error {
	if d.depth >= d.limits.depth {
		const reason = "oversized: it lies within more than %d archives or messages; unpack it to have it searched"
		return &extract.Refusal{Reason: fmt.Sprintf(reason, d.limits.depth-1)}
	}
	switch format {
	case zipFormat:
		return d.readMembers(format, archive.ZipMembers(in, d.memory))
	case tarFormat:
		return d.readMembers(format, archive.TarMembers(in))
	case mailFormat:
		return d.readMessage(in)
	}
	for message, err := range mail.Messages(in) {
		if err := cmp.Or(err, d.stopped()); err != nil {
			return err
		}
		if err := d.readMessage(message); err != nil {
			return err
		}
	}
	return nil
}

// stopped returns the reason, if there is one, not to read any further part.
func (d *decoder) stopped() error {
	s := d.splitter
	if s.fatal = cmp.Or(s.fatal, d.ctx.Err()); s.fatal == nil && len(s.names) >= d.limits.parts {
		s.fatal = errTooManyParts
	}
	return s.fatal
}

func (d *decoder) readMembers(format extract.Format, members iter.Seq2[archive.Member, error]) error {
	s := d.splitter
	for member, err := range members {
		if err := cmp.Or(err, d.stopped()); err != nil {
			return err
		}
		name := joinNames(d.part, "/", member.Name)
		if member.Size > s.left() {
			const reason = "oversized: with it the file unpacks to over %d MiB; unpack it to have it searched"
			d.skipPart(name, &extract.Refusal{Reason: fmt.Sprintf(reason, s.limit>>20)})
			continue
		}
		if s.inMessage {
			_, _ = fmt.Fprintln(s, member.Name) // the splitter keeps its error
		}
		d.readPart(d.newPart(path.Base(member.Name), name), func(w io.Writer) error {
			content, err := member.Open()
			if err == nil {
				defer content.Close()
				var n int64
				n, err = io.CopyBuffer(w, content, d.copyBuffer())
				s.unpacked += n
			}
			return explain(err, format, s.limit)
		})
	}
	return nil
}

// copyBuffer returns a buffer of the inner Reader, which has no file to read into it.
func (d *decoder) copyBuffer() []byte {
	if d.inner.head == nil {
		d.inner.head = make([]byte, probeSize)
	}
	return d.inner.head
}

func joinNames(outer, separator, inner string) string {
	if outer == "" {
		return inner
	}
	return outer + separator + inner
}

// newPart returns the decoder of a part. Its format is told by its content and by fileName.
func (d *decoder) newPart(fileName, name string) *decoder {
	if d.inner == nil {
		d.inner = &Reader{archives: d.archives, ocr: d.ocr, limits: d.limits, memory: d.memory}
		d.inner.spools[0].Small, d.inner.spools[1].Small = true, true
	}
	if d.unpacker == nil {
		d.unpacker = &extract.Unpacker{Memory: d.memory}
	}
	d.inner.binary, d.inner.encoding, d.inner.unpacker, d.inner.notMail = d.binary, d.encoding, d.unpacker, false
	return &decoder{
		Reader: d.inner, ctx: d.ctx, name: fileName, path: d.path, splitter: d.splitter, part: name, depth: d.depth + 1,
	}
}

// readPart decodes the bytes that write gives, and adds their text or the reason why they have none.
func (d *decoder) readPart(inner *decoder, write func(io.Writer) error) {
	defer inner.release() //nolint:errcheck // it only closes temporary files
	raw := &inner.spools[0]
	raw.Limit, raw.Cancelled = math.MaxInt64, d.ctx.Done()
	err := write(probingWriter{inner})
	if err == nil {
		file := File{Size: raw.Size, Stamp: d.document.File.Stamp}
		inner.document, inner.steps = Document{File: file, text: raw.Content}, 1
		err = inner.decode()
	}
	switch s, document := d.splitter, &inner.document; {
	case err != nil:
		d.skipPart(inner.part, err)
	case !inner.wasSplit:
		start := s.out.Size
		if s.appendText(document.text); !s.inMessage {
			d.addPart(part{
				name: inner.part, outline: inner.outline, start: start, end: start + document.text.Size,
				format: document.Format, encoding: document.Encoding, guessed: document.Guessed, paged: document.Paged,
			})
		}
	}
}

// A probingWriter collects the bytes of a part, and fails as soon as they prove to be binary.
type probingWriter struct{ *decoder }

func (w probingWriter) Write(p []byte) (int, error) {
	raw := &w.spools[0]
	probed := raw.Size >= probeSize
	n, err := raw.Write(p)
	if err == nil && !probed && raw.Size >= probeSize && w.startsAsBinary(w.name, raw.Head()) {
		err = binaryFile()
	}
	return n, err
}

// appendText adds a text to that of the file, and ends its last line so that no word runs into the next text.
func (s *splitter) appendText(text spool.Content) {
	_, _ = s.Write(text.Memory) // the splitter keeps its error
	if start := int64(len(text.Memory)); start < text.Size {
		_, err := io.Copy(s, io.NewSectionReader(text, start, text.Size-start))
		s.fatal = cmp.Or(s.fatal, err)
	}
	var last [1]byte
	if n, _ := text.ReadAt(last[:], text.Size-1); n == 1 && last[0] != '\n' {
		_, _ = s.Write([]byte("\n"))
	}
}

func (d *decoder) addPart(p part) {
	const stringSize = 16
	d.splitter.listSize += 2 * int64(len(p.outline.Title))
	for _, heading := range p.outline.Headings {
		d.splitter.listSize += int64(stringSize + len(heading))
	}
	var fits bool
	if p.name, fits = d.register(p.name); fits {
		d.splitter.parts = append(d.splitter.parts, p)
	}
}

// skipPart lists a part as skipped. If it only lacked memory, the whole file is refused, to be read with more.
func (d *decoder) skipPart(name string, err error) {
	s, skip := d.splitter, newSkipError(err, d.document.File)
	if skip.Memory > 0 {
		s.fatal = cmp.Or(s.fatal, err)
	}
	var fits bool
	if skip.Part, fits = d.register(name); fits {
		s.skipped = append(s.skipped, *skip)
	}
}

// register counts a part, and returns its name with a number if that is needed to make it unique. Once the parts no
// longer fit in memory they are only counted, to say how much is needed.
func (d *decoder) register(name string) (unique string, fits bool) {
	const partSize = 200 // besides the name
	s, hash := d.splitter, xxh3.HashString(name)
	unique = name
	for s.names[xxh3.HashString(unique)] > 0 {
		s.names[hash]++
		unique = fmt.Sprintf("%s (%d)", name, s.names[hash])
	}
	s.names[xxh3.HashString(unique)] = 1
	s.listSize += partSize + 2*int64(len(unique))
	return unique, d.memory <= 0 || s.listSize <= int64(d.memory)
}
