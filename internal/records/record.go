package records

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/sigsearch/sigsearch/internal/walk"
)

// A Record is one record of a file. It is valid only during the call it is passed to.
type Record struct {
	Number int
	text   []byte
	reader *reader
}

// Text returns the record as the file has it, but JSON always on one line.
func (r Record) Text() []byte {
	if !r.reader.format.isJSON() || !bytes.ContainsRune(r.text, '\n') {
		return r.text
	}
	value := jsontext.Value(bytes.Clone(r.text))
	_ = value.Compact(jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true)) // on an error it stays as it is
	return value
}

// Header returns the header of the CSV file that holds the record, if there is one.
func (r Record) Header() string { return r.reader.header }

// JSON returns the record as JSON: a CSV row as an object of strings, and a basket as an array.
func (r Record) JSON() ([]byte, error) {
	if r.reader.format.isJSON() {
		return r.Text(), nil
	}
	var cells jsonCells
	if err := r.reader.parser.one(r.text, &cells); err != nil {
		return nil, err
	}
	if r.reader.format == Baskets {
		return fmt.Appendf(nil, "[%s]", cells.members), nil
	}
	return fmt.Appendf(nil, "{%s}", cells.members), nil
}

// Values calls visit with each value in the record, and the name of its field.
func (r Record) Values(visit func(field string, value []byte)) error {
	return r.reader.parser.one(r.text, valueVisitor{visit: visit})
}

type valueVisitor struct {
	flat
	visit func(field string, value []byte)
}

func (v valueVisitor) value(f *field, text []byte, _ bool) { v.visit(f.name, text) }

// flat is the part of a visitor that has no use for objects.
type flat struct{}

func (flat) begin(*field) {}
func (flat) end(*field)   {}

type jsonCells struct {
	flat
	members []byte
}

func (c *jsonCells) value(f *field, text []byte, _ bool) {
	if len(c.members) > 0 {
		c.members = append(c.members, ',')
	}
	// Quoting fails only for what is not UTF-8, and even then writes U+FFFD.
	if f.name != "" {
		c.members, _ = jsontext.AppendQuote(c.members, f.name)
		c.members = append(c.members, ':')
	}
	c.members, _ = jsontext.AppendQuote(c.members, text)
}

// readAhead is read at once where records are asked for in the file's order and
// close together, to save system calls.
const readAhead = 64 << 10

// A reader fetches records from the file, or from the decoded copy in its index.
type reader struct {
	*index
	name   string
	parser parser
	source *os.File
	window []byte
	offset int // of the window
}

// readRecords calls visit with each of the records, which count from 0.
func (f *File) readRecords(ix *index, numbers []int, visit func(Record) error) (err error) {
	r := &reader{index: ix, name: f.name, parser: ix.parser()}
	if ix.plain {
		if r.source, err = os.Open(f.path); err != nil {
			return err
		}
		defer r.source.Close()
	}
	// Damage that shows before the first record is given can still be repaired.
	for _, number := range numbers {
		if _, _, _, err := ix.locate(number); err != nil {
			return err
		}
	}
	ix.answering = true
	for _, number := range numbers {
		text, err := r.read(number)
		if err == nil {
			err = visit(Record{number + 1, text, r})
		}
		if err != nil {
			return err
		}
	}
	if file, err := walk.Stat(f.path); ix.plain && ix.stamp != 0 && (err != nil || file.Stamp != ix.stamp) {
		return r.changed()
	}
	return nil
}

func (r *reader) changed() error { return fmt.Errorf("%s: %w", r.name, errChanged) }

// locate returns where a record lies, and its text if the index has a copy.
func (ix *index) locate(number int) (start, end int, text []byte, err error) {
	span, err := ix.spans.Bytes(number*spanSize, spanSize)
	if err != nil {
		return 0, 0, nil, err
	}
	start, end = int(binary.LittleEndian.Uint64(span)), int(binary.LittleEndian.Uint64(span[8:]))
	if start < 0 || end < start {
		err = ix.file.Corrupt("a record ends before it starts")
	} else if !ix.plain {
		text, err = ix.text.Bytes(start, end-start)
	}
	return start, end, text, err
}

func (r *reader) read(number int) ([]byte, error) {
	start, end, text, err := r.locate(number)
	if err != nil || !r.plain {
		return text, err
	}
	if windowEnd := r.offset + len(r.window); start < r.offset || end > windowEnd {
		size := end - start
		if start >= r.offset && start < windowEnd+readAhead/16 {
			size = max(size, readAhead)
		}
		if err := r.fill(start, size); err != nil {
			return nil, err
		}
		if len(r.window) < end-start {
			return nil, r.changed()
		}
	}
	return r.window[start-r.offset : end-r.offset], nil
}

func (r *reader) fill(offset, size int) error {
	if size > cap(r.window) {
		info, err := r.source.Stat()
		if err != nil {
			return err
		}
		size = min(size, int(info.Size()))
		r.window = make([]byte, size)
	}
	n, err := r.source.ReadAt(r.window[:size], int64(offset))
	if r.window, r.offset = r.window[:n], offset; errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
