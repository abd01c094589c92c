package mail

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"iter"
	"sync"
)

// Messages yields the messages of a mailbox in the mbox format, and ends after an error of reading.
//
// Not every program escapes the lines of a body that start with "From ". So such a line starts a message only if a
// header field follows it, and it has a time or no more than the sender.
func Messages(mailbox *io.SectionReader) iter.Seq2[*io.SectionReader, error] {
	return func(yield func(*io.SectionReader, error) bool) {
		lines := newLineScanner(mailbox)
		defer lines.close()
		start, envelopeStart := int64(-1), int64(-1)
		for lines.next() {
			if envelopeStart >= 0 && fieldName(lines.line) != nil {
				if start >= 0 && !yield(section(mailbox, start, envelopeStart), nil) {
					return
				}
				start = lines.start
			}
			line, isFirst := bytes.TrimPrefix(lines.line, []byte(byteOrderMark)), start < 0
			if envelopeStart = -1; bytes.HasPrefix(line, []byte(envelope)) {
				if isFirst || hasTime(line) || len(bytes.Fields(line)) <= 2 && !bytes.ContainsAny(line, ":,") {
					envelopeStart = lines.start
				}
			}
		}
		yield(section(mailbox, max(start, 0), mailbox.Size()), lines.err)
	}
}

// splitMultipart yields the parts of a multipart body. Its preamble and epilogue are left out, as mail programs
// do not show them. It yields nothing if the boundary does not occur.
func splitMultipart(body *io.SectionReader, boundary string) iter.Seq2[*io.SectionReader, error] {
	return func(yield func(*io.SectionReader, error) bool) {
		lines, delimiter := newLineScanner(body), []byte("--"+boundary)
		defer lines.close()
		start, lineEnd := int64(-1), 0 // the line end before a delimiter belongs to the delimiter
		for lines.next() {
			rest, found := bytes.CutPrefix(lines.line, delimiter)
			rest, isLast := bytes.CutPrefix(rest, []byte("--"))
			if found && len(bytes.TrimSpace(rest)) == 0 {
				if start >= 0 && !yield(section(body, start, max(start, lines.start-int64(lineEnd))), nil) {
					return
				}
				if start = lines.end; isLast {
					start = -1
				}
			}
			lineEnd = lines.lineEnd
		}
		if start >= 0 || lines.err != nil {
			yield(section(body, max(start, 0), body.Size()), lines.err)
		}
	}
}

func section(of *io.SectionReader, start, end int64) *io.SectionReader {
	return io.NewSectionReader(of, start, end-start)
}

// A lineScanner reads lines of any length, and knows where each lies.
type lineScanner struct {
	line       []byte // with its end; only the start of a line that is longer than the buffer
	start, end int64
	lineEnd    int // the length of the line's LF or CRLF
	err        error

	reader *bufio.Reader
}

var lineScanners = sync.Pool{New: func() any { return &lineScanner{reader: bufio.NewReaderSize(nil, 16<<10)} }}

func newLineScanner(text *io.SectionReader) *lineScanner {
	s := lineScanners.Get().(*lineScanner)
	*s = lineScanner{reader: s.reader}
	s.reader.Reset(section(text, 0, text.Size()))
	return s
}

func (s *lineScanner) close() {
	s.reader.Reset(nil)
	lineScanners.Put(s)
}

// next moves to the next line, and reports whether there is one.
func (s *lineScanner) next() bool {
	piece, err := s.reader.ReadSlice('\n')
	s.line, s.start, s.end = piece, s.end, s.end+int64(len(piece))
	if errors.Is(err, bufio.ErrBufferFull) {
		s.line = bytes.Clone(piece)
	}
	for errors.Is(err, bufio.ErrBufferFull) {
		piece, err = s.reader.ReadSlice('\n')
		s.end += int64(len(piece))
	}
	if s.lineEnd = 1; bytes.HasSuffix(piece, []byte("\r\n")) {
		s.lineEnd = 2
	}
	if err != nil && !errors.Is(err, io.EOF) {
		s.err = err
	}
	return s.err == nil && s.end > s.start
}
