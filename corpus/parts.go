package corpus

import (
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/sigsearch/sigsearch/internal/text/extract"
	"github.com/sigsearch/sigsearch/internal/text/spool"
)

// A part is a message or a member of an archive, and where its text lies in that of the whole file.
type part struct {
	name, format, encoding string
	start, end             int64
	guessed, paged         bool
	outline                extract.Outline
}

// HasParts reports whether the Document is a whole mailbox, message or archive that is not empty.
func (d *Document) HasParts() bool { return len(d.parts)+len(d.Skipped) > 0 }

// Documents yields the documents of a file: each message of a mailbox and each member of an archive that has a
// text, or else the file's own Document. A part is valid until the next is yielded, and must not be closed.
// It ends after an error.
func (d *Document) Documents() iter.Seq2[*Document, error] {
	return func(yield func(*Document, error) bool) {
		if !d.HasParts() {
			yield(d, nil)
			return
		}
		var current Document
		for _, p := range d.parts {
			text, err := d.slice(p.start, p.end)
			current = Document{
				File: d.File, Size: text.Size, Part: p.name, text: text, reader: d.reader,
				Format: p.format, Encoding: p.encoding, Guessed: p.guessed, Paged: p.paged,
				Title: p.outline.Title, Headings: p.outline.Headings,
			}
			if !yield(&current, err) || err != nil {
				return
			}
		}
	}
}

// slice returns a range of the text. Its head may be in the Reader's buffer, which a file with parts no longer needs.
func (d *Document) slice(start, end int64) (spool.Content, error) {
	text := spool.Content{Whole: io.NewSectionReader(d, start, end-start), Size: end - start}
	if end <= int64(len(d.text.Memory)) {
		text.Memory = d.text.Memory[start:end]
		return text, nil
	}
	size := int(min(text.Size, headSize))
	d.reader.head = slices.Grow(d.reader.head[:0], size)
	text.Memory = d.reader.head[:size]
	if _, err := d.ReadAt(text.Memory, start); err != nil && !errors.Is(err, io.EOF) {
		return spool.Content{}, err
	}
	return text, nil
}
