package records

import (
	"bytes"

	"golang.org/x/text/unicode/norm"
)

// A layout is all that is needed to parse any one record of a file.
type layout struct {
	Format    Format
	Separator byte     // of CSV and baskets; a space stands for any run of white space
	Quoting   Quoting  // of CSV and baskets; "" is CSVQuoting that nobody has confirmed
	Columns   []string // of CSV; one that the header leaves blank has no name
	Header    string   // of CSV, as the file has it
}

// A recordSink receives the records of a whole text from a parser.
type recordSink struct {
	visitor visitor                    // is told what a record holds
	done    func(start, end int) error // and then where it lies
	full    func() bool                // reports whether the record has outgrown the memory
	note    func(string)
}

// A parser reads the records of one layout.
type parser interface {
	// each parses the records of a text from offset start on.
	each(t *text, start int, recordsAt *caseResolver, c recordSink) error
	// one parses a single record.
	one(record []byte, v visitor) error
	// size returns the memory of the fields met, and forget frees it, between records.
	size() int
	forget()
}

func (l layout) newParser() parser {
	if l.Format.isJSON() {
		return &jsonParser{schema: newSchema(), array: l.Format == JSON}
	}
	return newRowParser(l)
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

// toNFC returns text in Unicode's composed form, so that an é matches however it was typed.
func toNFC(text []byte) []byte {
	const firstMark = 0xCC // starts U+0300, below which everything is composed
	for _, b := range text {
		if b >= firstMark {
			return norm.NFC.Bytes(text)
		}
	}
	return text
}

const whiteSpace = " \t\r\n"
