package records

import (
	"bytes"
	"fmt"

	"golang.org/x/text/unicode/norm"
)

// A layout is all that is needed to parse any one record of a file.
type layout struct {
	format    Format
	separator byte     // of CSV and baskets; a space stands for any run of white space
	recordsAt string   // of JSON
	columns   []string // of CSV; one that the header leaves blank has no name
	header    string   // of CSV, as the file has it
}

// A parser reads the records of one layout.
type parser interface {
	// each parses the records of text from offset start on. It tells v what a
	// record holds, and then done where it lies.
	each(text []byte, start int, v visitor, done func(start, end int) error) error
	// one parses a single record.
	one(record []byte, v visitor) error
}

func (l layout) parser() parser {
	s := newSchema()
	if l.format.isJSON() {
		return &jsonParser{schema: s, array: l.format == JSON, recordsAt: l.recordsAt}
	}
	return newRowParser(s, l)
}

// lineAt returns the number of the line that holds an offset.
func lineAt(text []byte, offset int) int { return 1 + bytes.Count(text[:offset], []byte("\n")) }

func errorAt(text []byte, offset int, err error) error {
	return fmt.Errorf("line %d: %w", lineAt(text, offset), err)
}

// lineEnd returns the offset after the line that holds an offset.
func lineEnd(text []byte, offset int) int {
	if i := bytes.IndexByte(text[offset:], '\n'); i >= 0 {
		return offset + i + 1
	}
	return len(text)
}

// skip returns the offset of the first byte, from offset on, that is not in set.
func skip(text []byte, offset int, set string) int {
	return len(text) - len(bytes.TrimLeft(text[offset:], set))
}

// composed returns text in Unicode's composed form, so that an é matches however it was typed.
func composed(text []byte) []byte {
	const firstMark = 0xCC // starts U+0300, below which everything is composed
	for _, b := range text {
		if b >= firstMark {
			return norm.NFC.Bytes(text)
		}
	}
	return text
}

const whiteSpace = " \t\r\n"
