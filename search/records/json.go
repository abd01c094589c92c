package records

import (
	"bytes"
	"fmt"
	"io"

	"github.com/go-json-experiment/json/jsontext"
)

// maxDepth is how deeply arrays and objects may nest in a record. Each value is
// coded once for each object around it.
const maxDepth = 128

// A jsonParser parses JSON and JSON Lines.
type jsonParser struct {
	*schema
	array    bool // the records are the elements of one array
	source   bytes.Buffer
	decoder  jsontext.Decoder
	unquoted []byte
	visitor  visitor

	// longest is the field with the longest array of several objects or arrays, where
	// a file that seems to be one record may keep them.
	longest *field // only its name
	length  int
}

func (p *jsonParser) reset(source io.Reader, v visitor) {
	// The text is known to be UTF-8, so all that AllowInvalidUTF8 lets in is an
	// escaped half of a surrogate pair.
	p.visitor = v
	p.decoder.Reset(source, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
}

func (p *jsonParser) one(record []byte, v visitor) error {
	p.source = *bytes.NewBuffer(record) // which a decoder reads in place
	p.reset(&p.source, v)
	return p.value(p.root(), 0)
}

func (p *jsonParser) size() int { return p.schema.size }
func (p *jsonParser) forget()   { p.schema = newSchema() }

func (p *jsonParser) value(f *field, depth int) error {
	kind := p.decoder.PeekKind()
	if kind != '{' && kind != '[' {
		text, err := p.scalar()
		if err != nil {
			return err
		}
		if kind == '0' {
			text = canonical(text)
		} else {
			text = toNFC(text)
		}
		p.visitor.value(f, text, kind == '0')
		return nil
	}
	if depth == maxDepth {
		return fmt.Errorf("the record nests more than %d arrays and objects deep, which is the limit", maxDepth)
	}
	if _, err := p.decoder.ReadToken(); err != nil {
		return err
	}
	var err error
	if kind == '{' {
		err = p.members(f, depth+1)
	} else {
		err = p.elements(f, depth+1)
	}
	if err == nil {
		_, err = p.decoder.ReadToken()
	}
	return err
}

func (p *jsonParser) elements(f *field, depth int) (err error) {
	nested := 0
	for err == nil {
		kind := p.decoder.PeekKind()
		if kind == ']' {
			break
		}
		if err = p.value(f, depth); kind == '{' || kind == '[' {
			nested++
		}
	}
	if nested > max(p.length, 1) && f != p.root() {
		p.longest, p.length = &field{name: f.name}, nested
	}
	return err
}

func (p *jsonParser) members(f *field, depth int) error {
	if f != p.root() {
		p.visitor.begin(f)
		defer p.visitor.end(f)
	}
	for p.decoder.PeekKind() != '}' {
		key, err := p.scalar()
		if err != nil {
			return err
		}
		if err := p.value(p.child(f, key), depth); err != nil {
			return err
		}
	}
	return nil
}

// scalar returns the next value's text: for a string, what it spells.
func (p *jsonParser) scalar() ([]byte, error) {
	raw, err := p.decoder.ReadValue()
	switch {
	case err != nil || raw[0] != '"':
		return raw, err
	case bytes.IndexByte(raw, '\\') < 0:
		return raw[1 : len(raw)-1], nil
	}
	p.unquoted, _ = jsontext.AppendUnquote(p.unquoted[:0], raw) // half a surrogate pair becomes U+FFFD
	return p.unquoted, nil
}
