package records

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

func (p *jsonParser) each(text []byte, start int, v visitor, done func(start, end int) error) error {
	p.reset(text[start:], v)
	d := &document{p, text, start, done}
	for d.next() < len(text) {
		var err error
		switch {
		case p.recordsAt != "":
			err = d.descend(p.recordsAt)
		case !p.array:
			err = d.record()
		case p.decoder.InputOffset() > 0:
			err = errorAt(text, d.next(), errors.New("text follows the array of records: remove it, or pass --format jsonl if each array is a record"))
		default:
			err = d.inside(']', d.record)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// A document is a text of JSON in which the records are being sought.
type document struct {
	*jsonParser
	text  []byte
	start int // where the decoder started
	done  func(start, end int) error
}

func (d *document) offset() int { return d.start + int(d.decoder.InputOffset()) }
func (d *document) next() int   { return skip(d.text, d.offset(), whiteSpace) }

func (d *document) record() error {
	first := skip(d.text, d.offset(), whiteSpace+",:")
	if err := d.value(d.root(), 0); err != nil {
		return malformed(d.text, d.start, first, err)
	}
	return d.done(first, d.offset())
}

// explain words an error of the decoder that arose outside any record.
func (d *document) explain(err error) error {
	if err == nil {
		return nil
	}
	return malformed(d.text, d.start, d.next(), err)
}

// inside opens an array or object, and calls read until it closes.
func (d *document) inside(closer jsontext.Kind, read func() error) error {
	_, _ = d.decoder.ReadToken() // the opener, which the caller has seen
	for d.decoder.PeekKind() != closer {
		if err := read(); err != nil {
			return err
		}
	}
	_, err := d.decoder.ReadToken()
	return d.explain(err)
}

// descend reads the records at the end of a path from the next value.
func (d *document) descend(path string) error {
	switch kind := d.decoder.PeekKind(); {
	case kind == '[' && path == "":
		return d.inside(']', d.record)
	case kind == '{' && path == "":
		return d.record()
	case kind == '[':
		return d.inside(']', func() error { return d.descend(path) })
	case kind == '{':
		return d.inside('}', func() error {
			key, err := d.scalar()
			if err != nil {
				return d.explain(err)
			}
			if rest, ok := strings.CutPrefix(path+".", string(key)+"."); ok {
				return d.descend(strings.TrimSuffix(rest, "."))
			}
			return d.explain(d.decoder.SkipValue())
		})
	}
	return d.explain(d.decoder.SkipValue())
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
