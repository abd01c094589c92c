package records

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/go-json-experiment/json/jsontext"
)

// maxDepth is how deeply arrays and objects may nest in a record. Each value is
// coded once for each object around it.
const maxDepth = 128

type jsonParser struct {
	*schema
	array    bool // the records are the elements of one array
	source   bytes.Buffer
	decoder  jsontext.Decoder
	unquoted []byte
	visitor  visitor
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

func (p *jsonParser) each(text []byte, start int, v visitor, done func(start, end int) error) error {
	p.reset(text[start:], v)
	offset := func() int { return start + int(p.decoder.InputOffset()) }
	if p.array {
		_, _ = p.decoder.ReadToken() // the "[" that made it an array
	}
	for p.array && p.decoder.PeekKind() != ']' || !p.array && skip(text, offset(), whiteSpace) < len(text) {
		first := skip(text, offset(), whiteSpace+",")
		if err := p.value(p.root(), 0); err != nil {
			return malformed(text, start, first, err)
		}
		if err := done(first, offset()); err != nil {
			return err
		}
	}
	if p.array {
		if _, err := p.decoder.ReadToken(); err != nil {
			return malformed(text, start, offset(), err)
		}
		if rest := skip(text, offset(), whiteSpace); rest < len(text) {
			return errorAt(text, rest, errors.New("text follows the array of records: remove it, or pass --format jsonl if each array is a record"))
		}
	}
	return nil
}

// malformed names the line of a record, and that of its fault if it is another.
func malformed(text []byte, base, record int, err error) error {
	syntax, ok := errors.AsType[*jsontext.SyntacticError](err)
	switch {
	case errors.Is(err, io.ErrUnexpectedEOF):
		err = errors.New("malformed JSON: the file ends too soon; it may have been cut short")
	case ok:
		err = fmt.Errorf("malformed JSON: %w", syntax.Err)
		if line := lineAt(text, min(base+int(syntax.ByteOffset), len(text))); line > lineAt(text, record) {
			err = fmt.Errorf("%w, on line %d", err, line)
		} else {
			record = min(base+int(syntax.ByteOffset), record)
		}
	}
	return errorAt(text, min(record, len(bytes.TrimRight(text, whiteSpace))), err)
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
	}
	for kind == '[' && err == nil && p.decoder.PeekKind() != ']' {
		err = p.value(f, depth+1)
	}
	if err == nil {
		_, err = p.decoder.ReadToken()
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
