package records

import (
	"bytes"
	"errors"
	"fmt"
	"math"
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
	multiline  bool     // a quoted cell holds a line break
}

// A dialect is how rows are divided.
type dialect struct {
	separator byte // a space is any run of white space, and then quotes are text
	quotes    bool
	maxCells  int
}

var (
	errRowWidth     = errors.New("columns")
	errTooManyCells = errors.New("the row has too many values")
)

// read reads the row at an offset.
func (r *row) read(text []byte, offset int, d dialect) error {
	firstLine := lineEnd(text, offset)
	r.cells, r.start, r.next = r.cells[:0], offset, firstLine
	if d.separator == ' ' {
		for item := range bytes.FieldsSeq(text[offset:r.next]) {
			if r.cells = append(r.cells, item); len(r.cells) > d.maxCells {
				return errTooManyCells
			}
		}
	}
	for more := d.separator != ' '; more; offset++ {
		cell, end, err := readCell(text, offset, d)
		if err != nil {
			return err
		}
		if r.cells, offset = append(r.cells, cell), end; len(r.cells) > d.maxCells {
			return errTooManyCells
		}
		more, r.next = end < len(text) && text[end] == d.separator, min(end+1, len(text))
	}
	r.end, r.multiline = r.start+len(bytes.TrimRight(text[r.start:r.next], "\r\n")), r.next > firstLine
	return nil
}

// readCell returns a cell, and the offset of the separator or line feed after it.
func readCell(text []byte, offset int, d dialect) (cell []byte, end int, err error) {
	unquoted := func(from int) ([]byte, int) {
		end := from
		for end < len(text) && text[end] != d.separator && text[end] != '\n' {
			end++
		}
		return bytes.TrimSpace(text[from:end]), end
	}
	if cell, end = unquoted(offset); len(cell) == 0 || cell[0] != '"' || !d.quotes {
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

// A rowParser parses CSV and baskets.
type rowParser struct {
	*schema
	layout
	byColumn []*field
	named    int // columns up to the last that has a name
	row      row
}

func newRowParser(l layout) *rowParser {
	s := newSchema()
	p := &rowParser{schema: s, layout: l}
	for i, name := range l.Columns {
		if name == "" {
			name = strconv.Itoa(i + 1)
		} else {
			p.named = i + 1
		}
		p.byColumn = append(p.byColumn, s.child(s.root(), []byte(name)))
	}
	return p
}

// The fields of a table are its columns, which do not grow.
func (p *rowParser) size() int { return 0 }
func (p *rowParser) forget()   {}

func (l layout) dialect(maxCells int) dialect {
	return dialect{l.Separator, l.Quoting != NoQuoting, maxCells}
}

func (p *rowParser) one(record []byte, v visitor) error {
	if err := p.row.read(record, 0, p.dialect(math.MaxInt)); err != nil {
		return err
	}
	return p.report(v)
}

func (p *rowParser) each(t *text, base int, _ *caseResolver, c recordSink) error {
	d, noted := p.dialect(t.budget.rowCells), false
	// The window starts at base. If it ends inside a row, the next starts with that row, of which cut bytes were read.
	for cut := 0; base < t.size; {
		window, err := t.lines(base, cut)
		if _, tooLarge := errors.AsType[*memoryError](err); tooLarge && cut > 0 {
			err = p.quoteError(fmt.Errorf("a quote opens a value that is never closed, or %w", err))
		}
		if err != nil {
			return t.errorAt(base, err)
		}
		offset := 0
		for ; offset < len(window); offset = p.row.next {
			err := p.row.read(window, offset, d)
			if errors.Is(err, errUnclosedQuote) && t.hasQuoteFrom(base+len(window)) {
				break
			}
			if err != nil {
				return t.errorAt(base+offset, p.rowError(err, t.budget))
			}
			if p.row.filled() == 0 {
				continue
			}
			if err := p.report(c.visitor); err != nil {
				if p.mayBeUnquoted() && bytes.IndexByte(window[offset:p.row.end], '"') >= 0 {
					err = p.quoteError(err)
				}
				return t.errorAt(base+offset, err)
			}
			if err := c.done(base+p.row.start, base+p.row.end); err != nil {
				return err
			}
			if possible, likely := p.joinedRows(&p.row); likely && p.mayBeUnquoted() {
				return t.errorAt(base+offset, p.quoteError(errQuotedRows))
			} else if possible && !noted {
				c.note(t.errorAt(base+offset, p.quoteError(errQuotedRows)).Error())
				noted = true
			}
		}
		base, cut = base+offset, len(window)-offset
	}
	return nil
}

// rowError adds the remedy to an error of row.read.
func (l layout) rowError(err error, b budget) error {
	if errors.Is(err, errTooManyCells) {
		return b.exceeded(err.Error())
	}
	return l.quoteError(err)
}

// report passes the values of the current row to v.
func (p *rowParser) report(v visitor) error {
	cells := p.row.cells
	if p.Format == Baskets {
		for _, item := range cells {
			if len(item) > 0 {
				v.value(p.root(), toNFC(item), false)
			}
		}
		return nil
	}
	for len(cells) > len(p.Columns) && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	if len(cells) > len(p.Columns) || len(cells) < p.named {
		return fmt.Errorf("the row has %d of the table's %d %w: quote values that hold %q, "+
			"or pass --start-line if the table starts later, or --format baskets for lists of items",
			len(cells), len(p.Columns), errRowWidth, p.Separator)
	}
	for i, cell := range cells {
		if len(cell) > 0 || p.Columns[i] != "" {
			v.value(p.byColumn[i], toNFC(cell), false)
		}
	}
	return nil
}
