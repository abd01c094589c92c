package records

import (
	"bytes"
	"fmt"

	"github.com/go-json-experiment/json/jsontext"
)

// maxDepth is how deeply arrays and objects may nest in a record. Each value is
// coded once for each object around it.
const maxDepth = 128

type jsonParser struct {
	*schema
	array     bool // the records are the elements of one array
	recordsAt string
	source    bytes.Buffer
	decoder   jsontext.Decoder
	unquoted  []byte
	visitor   visitor

	// longest is the field with the longest array of several objects or arrays, where
	// a file that seems to be one record may keep them.
	longest *field
	length  int
}

func (p *jsonParser) reset(text []byte, v visitor) {
	// A decoder reads a bytes.Buffer in place. The text is known to be UTF-8, so
	// all that AllowInvalidUTF8 lets in is an escaped half of a surrogate pair.
	p.source, p.visitor = *bytes.NewBuffer(text), v
	p.decoder.Reset(&p.source, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
}

func (p *jsonParser) one(record []byte, v visitor) error {
	p.reset(record, v)
	return p.value(p.root(), 0)
}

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
			text = composed(text)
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

func (p *jsonParser) elements(f *field, depth int) error {
	nested := 0
	for kind := p.decoder.PeekKind(); kind != ']'; kind = p.decoder.PeekKind() {
		if err := p.value(f, depth); err != nil {
			return err
		}
		if kind == '{' || kind == '[' {
			nested++
		}
	}
	if nested > max(p.length, 1) && f != p.root() {
		p.longest, p.length = f, nested
	}
	return nil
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
