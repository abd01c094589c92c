package records

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

var (
	errAfterArray = errors.New("text follows the array of records: remove it, " +
		"or pass --format jsonl if each array is a record")
	// errArrayPerLine is errAfterArray where the array has its line to itself, as in JSON Lines.
	errArrayPerLine = fmt.Errorf("%w", errAfterArray)
)

func (p *jsonParser) each(t *text, start int, recordsAt *caseResolver, c recordSink) error {
	d := &jsonFile{jsonParser: p, recordSink: c, text: t, input: t.reader(start), start: start, recordsAt: recordsAt}
	d.opened = -1
	p.reset(d, c.visitor)
	for first := d.next(); d.next() < t.size; {
		var err error
		switch {
		case d.readErr != nil:
			err = d.explain(d.readErr)
		case recordsAt.typed != "":
			err = d.descend(strings.Split(recordsAt.typed, "."), "")
		case !p.array:
			err = d.record()
		case p.decoder.InputOffset() > 0:
			err = errAfterArray
			if line := t.lineAt(first); t.lineAt(d.offset()) == line && t.lineAt(d.next()) > line {
				err = errArrayPerLine
			}
			err = t.errorAt(d.next(), err)
		default:
			err = d.inside(']', d.record)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// A jsonFile finds the records in a whole text of JSON.
type jsonFile struct {
	*jsonParser
	recordSink
	text      *text
	input     io.Reader
	read      int // bytes that the decoder has been given
	start     int // where the decoder started
	opened    int // where the record that is being read starts; −1 between records
	recordsAt *caseResolver
	readErr   error
}

// Read feeds the decoder, and stops it inside a record that outgrows the memory.
func (d *jsonFile) Read(p []byte) (n int, err error) {
	const most = 32 << 10 // so that the memory is checked often
	held := d.opened
	if held < 0 {
		held = d.offset()
	}
	if d.readErr == nil && (d.start+d.read-held > d.text.budget.recordText || d.full()) {
		d.readErr = d.text.budget.recordTooLarge()
	}
	if d.readErr != nil {
		return 0, d.readErr
	}
	if n, err = d.input.Read(p[:min(len(p), most)]); !errors.Is(err, io.EOF) {
		d.readErr = err
	}
	d.read += n
	return n, err
}

func (d *jsonFile) offset() int { return d.start + int(d.decoder.InputOffset()) }

// next returns the offset of the next byte that is not white space.
func (d *jsonFile) next() int { return d.after(whiteSpace) }

func (d *jsonFile) after(set string) int {
	d.decoder.PeekKind() // reads as far as the next token
	return d.offset() + skip(d.decoder.UnreadBuffer(), 0, set)
}

func (d *jsonFile) record() error {
	first := d.after(whiteSpace + ",:")
	d.opened = first
	if err := d.value(d.root(), 0); err != nil {
		return d.malformed(first, err)
	}
	d.opened = -1
	return d.done(first, d.offset())
}

// explain is malformed for an error, or nil, that arose outside any record.
func (d *jsonFile) explain(err error) error {
	if err == nil {
		return nil
	}
	return d.malformed(d.offset()+skip(d.decoder.UnreadBuffer(), 0, whiteSpace), err)
}

// inside opens an array or object, and calls read until it closes.
func (d *jsonFile) inside(closer jsontext.Kind, read func() error) error {
	_, _ = d.decoder.ReadToken() // the bracket, which the caller has seen
	for d.decoder.PeekKind() != closer {
		if err := read(); err != nil {
			return err
		}
	}
	_, err := d.decoder.ReadToken()
	return d.explain(err)
}

// descend reads the records at the end of a path from the next value. spelt holds the
// keys that led there, each after a dot.
func (d *jsonFile) descend(path []string, spelt string) error {
	switch kind := d.decoder.PeekKind(); {
	case kind != '[' && kind != '{', len(path) == 0 && !d.recordsAt.accept(spelt[1:]):
		return d.explain(d.decoder.SkipValue())
	case kind == '[' && len(path) == 0:
		return d.inside(']', d.record)
	case len(path) == 0:
		return d.record()
	case kind == '[':
		return d.inside(']', func() error { return d.descend(path, spelt) })
	}
	return d.inside('}', func() error {
		raw, err := d.scalar()
		if err != nil {
			return d.explain(err)
		}
		key := string(toNFC(raw))
		if n := 1 + strings.Count(key, "."); n <= len(path) && strings.EqualFold(key, strings.Join(path[:n], ".")) {
			return d.descend(path[n:], spelt+"."+key)
		}
		return d.explain(d.decoder.SkipValue())
	})
}

// malformed turns an error of the decoder into a message. That names the line of the record at an offset, and
// the line of the fault if it is another.
func (d *jsonFile) malformed(record int, err error) error {
	t := d.text
	syntax, ok := errors.AsType[*jsontext.SyntacticError](err)
	_, tooLarge := errors.AsType[*memoryError](d.readErr)
	switch {
	case tooLarge && d.longest != nil && d.opened >= 0:
		err = fmt.Errorf("%w, or %s", d.readErr, d.suggestRecordsAt(d.recordsAt.typed))
	case d.readErr != nil:
		err = d.readErr
	case errors.Is(err, io.ErrUnexpectedEOF):
		err = errors.New("malformed JSON: the file ends too soon; it may have been cut short")
	case ok:
		err = fmt.Errorf("malformed JSON: %w", syntax.Err)
		if line := t.lineAt(min(d.start+int(syntax.ByteOffset), t.size)); line > t.lineAt(record) {
			err = fmt.Errorf("%w, on line %d", err, line)
		} else {
			record = min(d.start+int(syntax.ByteOffset), record)
		}
	}
	return t.errorAt(min(record, t.trimmedSize()), err)
}

// suggestRecordsAt points to the longest array in a record that was found at a path.
func (p *jsonParser) suggestRecordsAt(path string) string {
	path = strings.TrimPrefix(path+"."+p.longest.name, ".")
	return fmt.Sprintf("pass --records-at %q if the elements of that array are the records", path)
}
