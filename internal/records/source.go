package records

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/charset"
	"github.com/sigsearch/sigsearch/internal/extract"
)

// A source is the whole text of a file, ready to be parsed.
type source struct {
	detection
	text  []byte
	plain bool         // text is the file's own bytes
	stamp corpus.Stamp // zero if a change might not show in it
}

func (f *File) load(ctx context.Context) (*source, error) {
	// A file written a moment ago could be written again under the same stamp.
	if file, err := corpus.Stat(f.path); err == nil && f.opts.CacheDir != "" {
		time.Sleep(file.Unsettled(time.Now()))
	}
	opened := time.Now()
	document, err := corpus.NewReader(corpus.Options{Encoding: f.opts.Encoding}).Open(ctx, f.path)
	if err != nil {
		return nil, fmt.Errorf("cannot be read as records: %w", err)
	}
	defer document.Close()
	if kind, _, _ := strings.Cut(document.Format, "+"); kind != "text" && !extract.Format(kind).IsCompression() {
		return nil, fmt.Errorf("it is in %s format: save it as CSV or JSON", kind)
	}
	s := &source{text: make([]byte, document.Size), plain: document.Plain}
	if document.File.Unsettled(opened) == 0 {
		s.stamp = document.File.Stamp
	}
	if n, err := document.ReadAt(s.text, 0); n < len(s.text) {
		return nil, readError(err)
	}
	if !utf8.Valid(s.text) {
		if err := s.decodeAll(f.opts.Encoding); err != nil {
			return nil, err
		}
	}
	if s.detection, err = detect(f.name, s.text, f.opts.Reading); err == nil && document.Guessed {
		s.notes = append(s.notes, fmt.Sprintf("it is not UTF-8, and was read as %s; --encoding sets another", document.Encoding))
	}
	return s, err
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
