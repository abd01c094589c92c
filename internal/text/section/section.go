// Package section tells which page, sheet, slide or notebook cell a line of a document's text is in.
//
// The text itself holds the answer, so an index stores nothing for it: a form feed ends each section,
// and the first line of a sheet is its name.
package section

import (
	"bytes"
	"errors"
	"io"
)

// The kinds of section.
const (
	Page  = "page"
	Sheet = "sheet"
	Slide = "slide"
	Cell  = "cell"
)

// Section is one page, sheet, slide or cell.
type Section struct {
	Kind   string
	Number int    // from 1
	Name   string // of a sheet
}

// Locator finds the sections of a text's lines, in one pass from its start.
type Locator struct {
	Text io.ReaderAt
	Kind string // of the text's sections; empty if it has none

	buffer    []byte
	counted   int64 // the offset up to which form feeds have been counted
	formFeeds int
	start     int64 // of the section that holds that offset
	last      *Section
}

// Locate returns where a line is: the number of its page, or else its section, or neither if the text has no
// sections. The offset is that of the line after any form feeds, and no less than in the call before.
func (l *Locator) Locate(offset int64) (page int, section *Section, err error) {
	if l.Kind == "" {
		return 0, nil, nil
	}
	if err := l.countTo(offset); err != nil {
		return 0, nil, err
	}
	number := l.formFeeds + 1
	if l.Kind == Page {
		return number, nil, nil
	}
	if l.last == nil || l.last.Number != number {
		l.last = &Section{Kind: l.Kind, Number: number}
		if l.Kind == Sheet {
			l.last.Name, err = l.firstLine()
		}
	}
	return 0, l.last, err
}

func (l *Locator) countTo(offset int64) error {
	for l.counted < offset {
		piece, err := l.read(l.counted, min(offset-l.counted, 32<<10))
		if err != nil || len(piece) == 0 {
			return err
		}
		if n := bytes.Count(piece, []byte{'\f'}); n > 0 {
			l.formFeeds += n
			l.start = l.counted + int64(bytes.LastIndexByte(piece, '\f')) + 1
		}
		l.counted += int64(len(piece))
	}
	return nil
}

func (l *Locator) firstLine() (string, error) {
	const longestName = 256
	start, err := l.read(l.start, longestName)
	line, _, _ := bytes.Cut(start, []byte{'\n'})
	return string(bytes.ToValidUTF8(line, nil)), err
}

// read returns up to length bytes, which are valid until the next call.
func (l *Locator) read(offset, length int64) ([]byte, error) {
	if int64(len(l.buffer)) < length {
		l.buffer = make([]byte, length)
	}
	n, err := l.Text.ReadAt(l.buffer[:length], offset)
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return l.buffer[:n], err
}
