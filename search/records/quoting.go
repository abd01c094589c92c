package records

// Tab-separated text comes in two kinds. Spreadsheets quote it as they do CSV. Databases and
// scripts follow the definition of text/tab-separated-values, in which a quote is only text.
// So it is first read with quotes, and again without if one of them does not fit. With any
// other separator, quotes follow RFC 4180 unless the user says otherwise.

import (
	"bytes"
	"errors"
	"fmt"
)

// Quoting says what a double quote at the start of a value is.
type Quoting string

// The ways of quoting.
const (
	CSVQuoting Quoting = "csv"  // it opens a quoted value, which may hold separators and line breaks
	NoQuoting  Quoting = "none" // it is text
)

var (
	errUnclosedQuote = errors.New("a quote opens a value and is never closed: " +
		"close it, or quote the value and double the quote")
	errAfterQuote = errors.New(`text follows the quote that closes a value: write a quote inside a value as ""`)
	errQuotedRows = errors.New("a quoted value spans lines that look like rows: pass --quoting csv if it is one value")
)

// A quoteError is a fault in a row that would not be there if quotes were text.
type quoteError struct {
	cause     error
	mayBeText bool // the file may be read again without quoting
}

func (e *quoteError) Error() string {
	return fmt.Sprintf("%v, or pass --quoting none if quotes are text", e.cause)
}

func (e *quoteError) Unwrap() error { return e.cause }

// mayBeUnquoted reports whether quotes may still turn out to be text: the separator is a tab, the user has not
// said, and the header has no quoted name.
func (l layout) mayBeUnquoted() bool {
	if l.Separator != '\t' || l.Quoting != "" {
		return false
	}
	for name := range bytes.SplitSeq([]byte(l.Header), []byte("\t")) {
		if len(name) > 1 && name[0] == '"' && name[len(name)-1] == '"' {
			return false
		}
	}
	return true
}

func (l layout) quoteError(cause error) error { return &quoteError{cause, l.mayBeUnquoted()} }

// joinedRows reports whether a stray quote and a later one have made one row out of several. That is possible if
// the first and last lines of a quoted value complete rows of the table, or if the value holds both a line break
// and a tab that could separate. It is likely if the lines between are rows too.
func (l layout) joinedRows(r *row) (possible, likely bool) {
	if !r.multiline || l.Quoting != "" {
		return false, false
	}
	if l.Format == Baskets || len(r.cells) == 1 { // any line is a row
		return true, l.Format == Baskets
	}
	separator := []byte{l.Separator}
	for column, cell := range r.cells {
		first, last := bytes.IndexByte(cell, '\n'), bytes.LastIndexByte(cell, '\n')
		if first < 0 || !bytes.Contains(cell, separator) {
			continue
		}
		fits := column+bytes.Count(cell[:first], separator) == len(r.cells)-1 &&
			bytes.Count(cell[last:], separator) == column
		possible = possible || fits || l.Separator == '\t'
		for line := range bytes.Lines(cell[first+1 : last+1]) {
			fits = fits && (len(line) == 1 || bytes.Count(line, separator) == len(r.cells)-1)
		}
		likely = likely || fits
	}
	return possible, likely
}
