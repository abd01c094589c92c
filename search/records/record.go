package records

import (
	"bytes"
	"fmt"

	"github.com/go-json-experiment/json/jsontext"
)

// A Record is one record of a file. It is valid only during the call it is passed to.
type Record struct {
	Number int // from 1
	text   []byte
	reader *reader
}

// Text returns the record as the file has it, but JSON always on one line.
func (r Record) Text() []byte {
	if !r.reader.Format.isJSON() || !bytes.ContainsRune(r.text, '\n') {
		return r.text
	}
	value := jsontext.Value(bytes.Clone(r.text))
	// On an error it stays as it is.
	_ = value.Compact(jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	return value
}

// Header returns the header of the CSV file that holds the record, if there is one.
func (r Record) Header() string { return r.reader.Header }

// JSON returns the record as JSON: a CSV row as an object of strings, and a basket as an array.
func (r Record) JSON() ([]byte, error) {
	if r.reader.Format.isJSON() {
		return r.Text(), nil
	}
	var cells jsonCells
	if err := r.reader.parser.one(r.text, &cells); err != nil {
		return nil, err
	}
	if r.reader.Format == Baskets {
		return fmt.Appendf(nil, "[%s]", cells.members), nil
	}
	return fmt.Appendf(nil, "{%s}", cells.members), nil
}

// Values calls visit with each value in the record, and the name of its field.
func (r Record) Values(visit func(field string, value []byte)) error {
	return r.reader.parser.one(r.text, valueVisitor{visit: visit})
}

type valueVisitor struct {
	ignoreNesting
	visit func(field string, value []byte)
}

func (v valueVisitor) value(f *field, text []byte, _ bool) { v.visit(f.name, text) }

// ignoreNesting is embedded by a visitor that ignores where objects begin and end.
type ignoreNesting struct{}

func (ignoreNesting) begin(*field) {}
func (ignoreNesting) end(*field)   {}

// jsonCells writes the values of a row as the members of a JSON object or array.
type jsonCells struct {
	ignoreNesting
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
