package records

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/edsrzf/mmap-go"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/charset"
	"github.com/sigsearch/sigsearch/internal/extract"
	"github.com/sigsearch/sigsearch/internal/walk"
)

// A source is the whole text of a file, ready to be parsed.
type source struct {
	detection
	text  []byte
	plain bool       // text is the file's own bytes
	stamp walk.Stamp // zero if a change might not show in it

	mapping mmap.MMap // of a plain file, which may so be larger than memory
}

// release ends the use of text.
func (s *source) release() {
	if s.text = nil; s.mapping != nil {
		_ = s.mapping.Unmap() // it was only read
	}
}

// load fills in s, which must be released even after an error.
func (f *File) load(ctx context.Context, s *source) error {
	// A file written a moment ago could be written again under the same stamp.
	if file, err := walk.Stat(f.path); err == nil && f.opts.CacheDir != "" {
		time.Sleep(walk.Unsettled(file.Changed, time.Now()))
	}
	opened := time.Now()
	document, err := corpus.NewReader(corpus.Options{Encoding: f.opts.Encoding}).Open(ctx, f.path)
	if skip, ok := errors.AsType[*corpus.SkipError](err); ok && skip.Reason == "binary" {
		return errors.New("it holds NUL bytes, so it is not text: save it as CSV or JSON, or name its --encoding")
	} else if err != nil {
		return err
	}
	defer document.Close()
	if kind, _, _ := strings.Cut(document.Format, "+"); kind != "text" && !extract.Format(kind).IsCompression() {
		return fmt.Errorf("it is in %s format: save it as CSV or JSON", kind)
	}
	if walk.Unsettled(document.File.Changed, opened) == 0 {
		s.stamp = walk.Stamp(document.File.Stamp)
	}
	if err := s.read(f.path, document); err != nil {
		return err
	}
	if !utf8.Valid(s.text) {
		if err := s.decodeAll(f.opts.Encoding); err != nil {
			return err
		}
	}
	if endsLinesWithCR(s.text) {
		s.text, s.plain = bytes.ReplaceAll(bytes.ReplaceAll(s.text, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n")), false
	}
	if s.detection, err = detect(f.name, s.text, f.opts.Reading); err == nil && document.Guessed {
		s.notes = append(s.notes, fmt.Sprintf("it is not UTF-8, and was read as %s; --encoding sets another", document.Encoding))
	}
	return err
}

func (s *source) read(path string, document *corpus.Document) error {
	if s.plain = document.Plain; s.plain {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		defer file.Close()
		// An empty file cannot be mapped, nor can any on some file systems.
		if s.mapping, err = mmap.Map(file, mmap.RDONLY, 0); err == nil {
			s.text = s.mapping
			return nil
		}
	}
	s.text = make([]byte, document.Size)
	if n, err := document.ReadAt(s.text, 0); n < len(s.text) {
		return readError(err)
	}
	return nil
}

// endsLinesWithCR reports whether the first line break outside quotes is a lone
// carriage return, as in Excel's "CSV (Macintosh)".
func endsLinesWithCR(text []byte) bool {
	quoted := false
	for i, b := range text[:min(len(text), 1<<20)] {
		if b == '"' {
			quoted = !quoted
		} else if !quoted && (b == '\r' || b == '\n') {
			return !bytes.HasPrefix(bytes.TrimLeft(text[i:], "\r"), []byte("\n"))
		}
	}
	return false
}

var errChanged = errors.New("it changed while it was being read: try again")

// readError words the end of a file that should have gone on.
func readError(err error) error {
	if errors.Is(err, io.EOF) {
		return errChanged
	}
	return err
}

// decodeAll deals with a text that starts as UTF-8 but does not go on so. Values
// must match exactly, so no byte may be passed over or guessed at.
func (s *source) decodeAll(name string) error {
	valid, ascii := 0, true
	for {
		r, size := utf8.DecodeRune(s.text[valid:])
		if r == utf8.RuneError && size <= 1 {
			break
		}
		valid, ascii = valid+size, ascii && size == 1
	}
	encoding, err := charset.Lookup(name)
	switch {
	case err != nil:
		return err
	case !ascii:
		return errorAt(s.text, valid, fmt.Errorf("the byte 0x%02X is not UTF-8, as the text before it is: save the file in one encoding", s.text[valid]))
	case encoding == "" || encoding == charset.UTF8:
		return errorAt(s.text, valid, fmt.Errorf("the byte 0x%02X is not UTF-8: name the encoding, as in --encoding windows-1252", s.text[valid]))
	}
	s.text, err = io.ReadAll(encoding.NewReader(bytes.NewReader(s.text)))
	s.plain = false
	return err
}
