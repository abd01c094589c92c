package records

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/sigsearch/sigsearch/internal/text/extract"
)

const (
	separators      = ",;\t|"
	sampleRows      = 200
	leastSampleRows = 4 // however long they are
	byteOrderMark   = "\uFEFF"
)

// A detection is the layout of a text, as the options say or else as its first lines show.
type detection struct {
	layout
	start int      // of the first record
	notes []string // what a user should know was assumed
}

// A sample is the first lines of a text, from which its layout is detected.
type sample struct {
	lines  []byte
	line   int // the number of the first
	budget budget

	short    bool // too few rows fit in it
	unclosed bool // it ends inside a quoted value
}

func (s *sample) lineAt(offset int) int { return s.line + bytes.Count(s.lines[:offset], []byte("\n")) }

func (s *sample) errorAt(offset int, err error) error {
	return fmt.Errorf("line %d: %w", s.lineAt(offset), err)
}

// detect finds the layout from a sample, which it doubles until it holds enough rows.
func detect(name string, t *text, r Dialect) (detection, error) {
	base, err := t.lineStart(r.StartLine)
	if err != nil {
		return detection{}, err
	}
	for size := 4 * chunkSize; ; size *= 2 {
		head, err := t.window(base, min(size, t.budget.recordText))
		if err != nil {
			return detection{}, err
		}
		whole := base+len(head) == t.size
		if end := bytes.LastIndexByte(head, '\n'); end >= 0 && !whole {
			head = head[:end+1]
		}
		s := &sample{lines: head, line: max(r.StartLine, 1), budget: t.budget}
		d, err := s.detect(name, r)
		if whole || size >= t.budget.recordText || !s.short && (!s.unclosed || !t.hasQuoteFrom(base+len(head))) {
			d.start += base
			return d, err
		}
	}
}

func (s *sample) detect(name string, r Dialect) (detection, error) {
	text := s.lines
	d := detection{layout: layout{Format: r.Format, Separator: r.Separator, Quoting: r.Quoting}}
	d.start = skip(text, 0, byteOrderMark)
	first := skip(text, d.start, whiteSpace)
	d.Format = cmp.Or(d.Format, formatOf(name, text[first:]))
	if d.Format.isJSON() {
		d.Format = JSONLines
		if bytes.HasPrefix(text[first:], []byte("[")) && r.Format != JSONLines {
			d.Format = JSON
		}
		return d, nil
	}
	if r.RecordsAt != "" {
		return d, errors.New("--records-at is for JSON, which this does not seem to be: " +
			"leave it out, or pass --format json")
	}
	d.readSeparatorLine(text)
	t, err := s.bestTable(d, extension(name) == ".tsv")
	if err != nil {
		return d, err
	}
	if d.Format == CSV || d.Format == "" && (t.isRegular() || r.NoHeader && t.width > 1) {
		d.Format, d.Separator = CSV, t.separator
		return d, d.readHeader(s, t, r)
	}
	if d.Format == "" && t.separates() {
		d.notes = append(d.notes,
			"read as baskets, because its rows differ in length; pass --format csv if it is a table")
	}
	if d.Format, d.Separator = Baskets, cmp.Or(d.Separator, ' '); t.separates() {
		d.Separator = t.separator
	}
	return d, nil
}

// extension returns the ending of a file's name, before that of any compression.
func extension(name string) string { return filepath.Ext(extract.InnerName(strings.ToLower(name))) }

// formatOf tells the format from the name or the first byte. It returns "" for what may be CSV or baskets.
func formatOf(name string, text []byte) Format {
	switch extension(name) {
	case ".json", ".jsonl", ".ndjson":
		return JSON
	case ".csv", ".tsv":
		return CSV
	}
	if len(text) > 0 && (text[0] == '{' || text[0] == '[') {
		return JSON
	}
	return ""
}

// readSeparatorLine takes the first line if it is Excel's "sep=;".
func (d *detection) readSeparatorLine(text []byte) {
	end := lineEnd(text, d.start)
	line := bytes.Trim(text[d.start:end], "\"\r\n")
	if len(line) == len("sep=;") && bytes.EqualFold(line[:4], []byte("sep=")) {
		d.Separator, d.start = cmp.Or(d.Separator, line[4]), end
	}
}

// A table is the first rows of a text as one separator divides them.
type table struct {
	separator byte
	rows      []row // but not the empty ones
	width     int   // the commonest number of cells, preferably above 1
	regular   int   // rows of that width, if it is above 1
	divided   int   // rows of several cells
}

func (s *sample) readTable(offset int, l layout) table {
	text, d := s.lines, l.dialect(s.budget.rowCells)
	t := table{separator: l.Separator, width: 1}
	rowsOfWidth := map[int]int{}
	for cells := 0; len(t.rows) < sampleRows; {
		if len(t.rows) >= leastSampleRows && (cells >= s.budget.values || offset >= s.budget.sample) {
			break
		} else if offset == len(text) {
			s.short = true
			break
		}
		var r row
		err := r.read(text, offset, d)
		s.unclosed = s.unclosed || errors.Is(err, errUnclosedQuote)
		if err != nil && l.mayBeUnquoted() {
			err = r.read(text, offset, dialect{d.separator, false, d.maxCells})
		}
		if cells += len(r.cells); err != nil {
			r.cells, r.next = [][]byte{text[offset:][:1]}, lineEnd(text, offset)
		}
		if offset = r.next; r.filled() == 0 {
			continue
		}
		t.rows = append(t.rows, r)
		if width := len(r.cells); width > 1 && text[r.start] != '#' {
			t.divided++
			if rowsOfWidth[width]++; rowsOfWidth[width] >= t.regular {
				t.width, t.regular = width, rowsOfWidth[width]
			}
		}
	}
	return t
}

// separates reports whether the separator divides most rows.
func (t table) separates() bool { return 2*t.divided > len(t.rows) }

// isWhole reports whether the table is regular, or its first row at least is divided like the others.
func (t table) isWhole() bool { return t.isRegular() || t.width > 1 && len(t.rows[0].cells) == t.width }

// isRegular reports whether nearly all rows, from the first of the usual width on, have that width.
func (t table) isRegular() bool {
	first := slices.IndexFunc(t.rows, func(r row) bool { return len(r.cells) == t.width })
	startsEarly, mostAgree := first <= max(t.regular, 4), 5*t.regular >= 4*(len(t.rows)-first)
	return t.width > 1 && t.regular >= min(len(t.rows), 2) && startsEarly && mostAgree
}

// bestTable reads the sample with each separator, unless one is given. The best has the most rows of one width or,
// for baskets, the most rows that it divides. In a file named .tsv tabs win, unless they divide few rows and
// another separator makes a table.
func (s *sample) bestTable(d detection, namedTSV bool) (table, error) {
	if d.Separator != 0 {
		return s.readTable(d.start, d.layout), nil
	}
	var tables []table
	for _, d.Separator = range []byte(separators) {
		tables = append(tables, s.readTable(d.start, d.layout))
	}
	tabs := tables[strings.IndexByte(separators, '\t')]
	if namedTSV && (tabs.separates() || !slices.ContainsFunc(tables, table.isWhole)) {
		return tabs, nil
	}
	score := func(t table) int {
		if d.Format == Baskets {
			return t.divided
		}
		return t.regular
	}
	slices.SortStableFunc(tables, func(a, b table) int { return score(b) - score(a) })
	if best, second := tables[0], tables[1]; best.separates() && score(best) == score(second) {
		return best, fmt.Errorf("both %q and %q could separate its values: choose one with --separator",
			best.separator, second.separator)
	}
	return tables[0], nil
}

// readHeader finds the header below any titles, and names the columns.
func (d *detection) readHeader(s *sample, t table, r Dialect) error {
	text, rows := s.lines, t.rows
	if r.StartLine == 0 {
		rows = rows[t.titles(text, r.NoHeader):]
	}
	if len(rows) == 0 {
		return nil
	}
	header, line := row{}, s.lineAt(rows[0].start)
	if err := header.read(text, rows[0].start, d.dialect(s.budget.rowCells)); err != nil {
		return s.errorAt(header.start, d.rowError(err, s.budget))
	}
	if possible, likely := d.joinedRows(&header); possible && !r.NoHeader {
		err := s.errorAt(header.start, d.quoteError(errQuotedRows))
		if likely && d.mayBeUnquoted() {
			return err
		}
		d.notes = append(d.notes, err.Error())
	}
	if len(rows) < len(t.rows) {
		d.notes = append(d.notes, fmt.Sprintf("the table starts on line %d, and what is above it was passed over; "+
			"--start-line sets another", line))
	}
	if d.start = header.next; !r.NoHeader {
		d.Header = string(text[header.start:header.end])
	}
	for i, cell := range header.cells {
		name := string(bytes.TrimSpace(cell))
		if r.NoHeader {
			if name, d.start = "", header.start; hasValue(rows, i) {
				name = strconv.Itoa(i + 1)
			}
		}
		d.Columns = append(d.Columns, name)
	}
	switch {
	case r.NoHeader || r.StartLine > 0:
	case isAboveHeader(rows):
		return s.errorAt(header.start,
			errors.New("either this row or the next could be the header: name its line with --start-line"))
	case isLikeData(rows):
		d.notes = append(d.notes, fmt.Sprintf("line %d was taken for the header, but looks like a record; "+
			"pass --no-header if it is one", line))
	}
	return nil
}

// titles counts the rows above a table of several columns that are no part of it:
// comments, and rows with only their first cell filled. Where there is no header,
// a row as wide as the table is a record, however empty.
func (t table) titles(text []byte, noHeader bool) int {
	first := 0
	for first < t.width && !hasValue(t.rows, first) {
		first++
	}
	severalColumns := slices.ContainsFunc(t.rows, func(r row) bool { return r.filled() > 1 })
	return max(0, slices.IndexFunc(t.rows, func(r row) bool {
		if len(r.cells) == t.width && noHeader || !severalColumns {
			return true
		}
		isComment := text[r.start] == '#' && len(r.cells) != t.width
		return !isComment && (r.filled() > 1 || len(r.cells) > first && len(r.cells[first]) == 0)
	}))
}

// hasValue reports whether any of the rows has a value in a column.
func hasValue(rows []row, column int) bool {
	return slices.ContainsFunc(rows, func(r row) bool { return column < len(r.cells) && len(r.cells[column]) > 0 })
}

// isAboveHeader reports whether the first row may be group names or export details:
// it leaves a column unnamed, other than a first one of row labels, and the second
// row could name them all.
func isAboveHeader(rows []row) bool {
	if len(rows) < 3 {
		return false
	}
	gap := false
	for i, cell := range rows[1].cells {
		if used := hasValue(rows[2:], i); used && (len(cell) == 0 || isNumeric(cell) || recurs(rows[1:], i)) {
			return false
		} else if used && i > 0 && !hasValue(rows[:1], i) {
			gap = true
		}
	}
	return gap
}

// isLikeData reports whether most cells of the first row are numbers, or some
// word of it comes again in its column.
func isLikeData(rows []row) bool {
	n := 0
	for i, cell := range rows[0].cells {
		if len(cell) > 0 && isNumeric(cell) {
			n++
		} else if len(cell) > 0 && recurs(rows, i) {
			return true
		}
	}
	return 2*n > rows[0].filled()
}

// recurs reports whether the first row's value in a column comes again below it.
func recurs(rows []row, column int) bool {
	return slices.ContainsFunc(rows[1:], func(r row) bool {
		return column < len(r.cells) && bytes.Equal(r.cells[column], rows[0].cells[column])
	})
}

func isNumeric(cell []byte) bool { return len(bytes.Trim(cell, "0123456789+-., ")) == 0 }
