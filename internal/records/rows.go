package records

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
)

// A row is one line of CSV or baskets, or several if a quoted cell spans them.
//
// It is read here because encoding/csv cannot both take a bare quote (5" disk) and
// refuse an unclosed one, nor trim spaces but keep the empty cells between tabs.
type row struct {
	cells      [][]byte // trimmed, unless quoted
	start, end int      // without the line ending
	next       int      // where the next row starts
}

var (
	errUnclosedQuote = errors.New("a quote opens a value and is never closed: close it, or quote the value and double the quote")
	errAfterQuote    = errors.New(`text follows the quote that closes a value: write a quote inside a value as ""`)
)

// read reads the row at an offset. A space as separator is any run of white space,
// and then quotes are text.
func (r *row) read(text []byte, offset int, separator byte) error {
	r.cells, r.start, r.next = r.cells[:0], offset, lineEnd(text, offset)
	if separator == ' ' {
		for item := range bytes.FieldsSeq(text[offset:r.next]) {
			r.cells = append(r.cells, item)
		}
	}
	for more := separator != ' '; more; offset++ {
		cell, end, err := readCell(text, offset, separator)
		if err != nil {
			return err
		}
		r.cells, offset = append(r.cells, cell), end
		more, r.next = end < len(text) && text[end] == separator, min(end+1, len(text))
	}
	r.end = r.start + len(bytes.TrimRight(text[r.start:r.next], "\r\n"))
	return nil
}

// readCell returns a cell, and the offset of the separator or line feed after it.
func readCell(text []byte, offset int, separator byte) (cell []byte, end int, err error) {
	unquoted := func(from int) ([]byte, int) {
		end := from
		for end < len(text) && text[end] != separator && text[end] != '\n' {
			end++
		}
		return bytes.TrimSpace(text[from:end]), end
	}
	if cell, end = unquoted(offset); len(cell) == 0 || cell[0] != '"' {
		return cell, end, nil
	}
	open := offset + bytes.IndexByte(text[offset:], '"') + 1
	for end = open; ; end += 2 {
		i := bytes.IndexByte(text[end:], '"')
		if i < 0 {
			return nil, 0, errUnclosedQuote
		}
		if end += i; end+1 == len(text) || text[end+1] != '"' {
			break
		}
	}
	if cell = text[open:end]; bytes.ContainsAny(cell, "\"\r") {
		cell = bytes.ReplaceAll(bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`)), []byte("\r\n"), []byte("\n"))
	}
	rest, end := unquoted(end + 1)
	if len(rest) > 0 {
		return nil, 0, errAfterQuote
	}
	return cell, end, nil
}

// filled returns the number of cells that are not empty.
func (r *row) filled() int {
	n := 0
	for _, cell := range r.cells {
		n += min(len(cell), 1)
	}
	return n
}

type rowParser struct {
	*schema
	layout
	byColumn []*field
	named    int // columns up to the last that has a name
	row      row
}

func newRowParser(s *schema, l layout) *rowParser {
	p := &rowParser{schema: s, layout: l}
	for i, name := range l.columns {
		if name == "" {
			name = strconv.Itoa(i + 1)
		} else {
			p.named = i + 1
		}
		p.byColumn = append(p.byColumn, s.child(s.root(), []byte(name)))
	}
	return p
}

func (p *rowParser) one(record []byte, v visitor) error {
	if err := p.row.read(record, 0, p.separator); err != nil {
		return err
	}
	return p.report(v)
}

func (p *rowParser) each(text []byte, start int, v visitor, done func(start, end int) error) error {
	for offset := start; offset < len(text); offset = p.row.next {
		if err := p.row.read(text, offset, p.separator); err != nil {
			return errorAt(text, offset, err)
		}
		if p.row.filled() == 0 {
			continue
		}
		if err := p.report(v); err != nil {
			return errorAt(text, offset, err)
		}
		if err := done(p.row.start, p.row.end); err != nil {
			return err
		}
	}
	return nil
}

func (p *rowParser) report(v visitor) error {
	cells := p.row.cells
	if p.format == Baskets {
		for _, item := range cells {
			if len(item) > 0 {
				v.value(p.root(), composed(item), false)
			}
		}
		return nil
	}
	for len(cells) > len(p.columns) && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	if len(cells) > len(p.columns) || len(cells) < p.named {
		return fmt.Errorf("the row has %d of the table's %d columns: quote values that hold %q, or pass --start-line if the table starts later, or --format baskets for lists of items",
			len(cells), len(p.columns), p.separator)
	}
	for i, cell := range cells {
		if len(cell) > 0 || p.columns[i] != "" {
			v.value(p.byColumn[i], composed(cell), false)
		}
	}
	return nil
}
