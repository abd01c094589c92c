package records

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/text/extract"
)

// A source is a file, decoded and ready to be parsed.
type source struct {
	*text
	plain   bool       // the text is the file's own bytes
	stamp   walk.Stamp // zero if a change might not show in it
	guessed string     // the encoding, if it is not UTF-8 and nobody named it

	document *corpus.Document
	copy     *os.File // temporary: the text with its line endings changed, if they had to be
}

func (s *source) close() {
	if s.document != nil {
		_ = s.document.Close() // it was only read
	}
	removeTemp(s.copy)
}

// load opens and decodes the file into s, which must be closed even after an error.
func (f *File) load(ctx context.Context, s *source) (err error) {
	// A file written a moment ago could be written again under the same stamp.
	if file, err := walk.Stat(f.path); err == nil && f.opts.CacheDir != "" {
		select {
		case <-time.After(walk.Unsettled(file.Changed, time.Now())):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
	opened := time.Now()
	s.document, err = corpus.NewReader(corpus.Options{Encoding: f.opts.Encoding}).Open(ctx, f.path)
	if skip, ok := errors.AsType[*corpus.SkipError](err); ok && skip.Reason == "binary" {
		return errors.New("it holds NUL bytes, so it is not text: save it as CSV or JSON, or name its --encoding")
	} else if err != nil {
		return err
	}
	document := s.document
	if kind, _, _ := strings.Cut(document.Format, "+"); kind != "text" && !extract.Format(kind).IsCompression() {
		return fmt.Errorf("it is in %s format: save it as CSV or JSON", kind)
	}
	if walk.Unsettled(document.File.Changed, opened) == 0 {
		s.stamp = walk.Stamp(document.File.Stamp)
	}
	if document.Guessed {
		s.guessed = document.Encoding
	}
	s.text, s.plain = &text{ctx: ctx, data: document, size: int(document.Size), budget: f.budget}, document.Plain
	if err := s.checkUTF8(); err != nil {
		return err
	}
	head, err := s.window(0, 1<<20)
	if err != nil || !endsLinesWithCR(head) {
		return err
	}
	if s.copy, err = f.createTemp(); err != nil {
		return err
	}
	if err := s.writeWithLF(s.copy); err != nil {
		return err
	}
	size, err := s.copy.Seek(0, io.SeekCurrent)
	s.data, s.size, s.plain = s.copy, int(size), false
	return err
}

// endsLinesWithCR reports whether the first line break outside quotes is a lone
// carriage return, as in Excel's "CSV (Macintosh)".
func endsLinesWithCR(head []byte) bool {
	quoted := false
	for i, b := range head {
		if b == '"' {
			quoted = !quoted
		} else if !quoted && (b == '\r' || b == '\n') {
			return !bytes.HasPrefix(bytes.TrimLeft(head[i:], "\r"), []byte("\n"))
		}
	}
	return false
}

// writeWithLF writes the text with a line feed for each line ending.
func (t *text) writeWithLF(w io.Writer) error {
	var writeErr error
	err := t.chunks(0, func(offset int, chunk []byte) int {
		if offset+len(chunk) < t.size {
			chunk = bytes.TrimSuffix(chunk, []byte("\r")) // it may be half of a CRLF
		}
		lines := bytes.ReplaceAll(chunk, []byte("\r\n"), []byte("\n"))
		if _, writeErr = w.Write(bytes.ReplaceAll(lines, []byte("\r"), []byte("\n"))); writeErr != nil {
			return 0
		}
		return len(chunk)
	})
	return errors.Join(err, writeErr)
}

// checkUTF8 refuses a text that is not all UTF-8. Values must match exactly, so no byte may be passed over.
func (t *text) checkUTF8() error {
	var invalid error
	err := t.chunks(0, func(offset int, chunk []byte) int {
		// The last character may be cut, and is left for the next chunk.
		for cut := 1; cut < utf8.UTFMax && offset+len(chunk) < t.size; cut++ {
			if utf8.RuneStart(chunk[len(chunk)-cut]) {
				chunk = chunk[:len(chunk)-cut]
				break
			}
		}
		if utf8.Valid(chunk) {
			return len(chunk)
		}
		for i := 0; invalid == nil; {
			r, size := utf8.DecodeRune(chunk[i:])
			if r == utf8.RuneError && size == 1 {
				invalid = t.errorAt(offset+i, fmt.Errorf("the byte 0x%02X is not UTF-8: "+
					"save the file in one encoding, or name it, as in --encoding windows-1252", chunk[i]))
			}
			i += size
		}
		return 0
	})
	return cmp.Or(err, invalid)
}
