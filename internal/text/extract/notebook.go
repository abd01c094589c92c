package extract

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/sigsearch/sigsearch/internal/text/charset"
)

// namedNotebook also wants the start of JSON, so that a stand-in such as a Git LFS pointer is read as text.
func namedNotebook(s sample) bool {
	return s.named(".ipynb") && bytes.HasPrefix(bytes.TrimLeft(s.head, " \t\r\n\x00\xef\xbb\xbf\xff\xfe"), []byte("{"))
}

// notebook reads a Jupyter notebook of version 3 or 4. Each cell is a section: its source, and then its outputs.
type notebook struct {
	flow   // the outputs are its asides, since they are stored before the source
	json   *jsontext.Decoder
	memory Memory

	outline *Outline // nil if none is wanted
	source  []byte   // the start of the cell's source, kept because its type may follow
}

func convertNotebook(_ context.Context, w io.Writer, in Input) error {
	head := make([]byte, min(in.Content.Size(), 32<<10))
	if _, err := in.Content.ReadAt(head, 0); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	found := charset.Detect(head, charset.Hints{Truncated: int64(len(head)) < in.Content.Size()})
	source := &notebookSource{Reader: found.Encoding.NewReader(in.Content), memory: in.Memory}
	source.decoder = jsontext.NewDecoder(source, jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
	n := notebook{flow: flow{main: newLayout(w)}, json: source.decoder, memory: in.Memory, outline: in.Outline}
	hasCells, err := n.readCells()
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		return fmt.Errorf("its JSON is invalid at byte %d: %w", syntax.ByteOffset, syntax.Err)
	}
	if err == nil && !hasCells {
		err = errors.New("it has no list of cells")
	}
	return cmp.Or(err, n.main.finish())
}

// members calls read with the name of each member of an object. It skips a value of any other kind.
func (n *notebook) members(read func(name string) error) error {
	return n.within('{', '}', func() error {
		name, err := n.json.ReadToken()
		if err != nil {
			return err
		}
		return read(name.String())
	})
}

// elements calls read for each element of an array. It skips a value of any other kind.
func (n *notebook) elements(read func() error) error { return n.within('[', ']', read) }

func (n *notebook) within(start, end jsontext.Kind, read func() error) error {
	if n.json.PeekKind() != start {
		return n.json.SkipValue()
	}
	_, err := n.json.ReadToken()
	for err == nil && n.json.PeekKind() != end {
		err = cmp.Or(read(), n.main.err)
	}
	if err == nil {
		_, err = n.json.ReadToken()
	}
	return err
}

// readCells reads the notebook, or in version 3 one of its worksheets, and reports whether it has a list of cells.
func (n *notebook) readCells() (found bool, err error) {
	err = n.members(func(name string) error {
		switch name {
		case "cells":
			found = true
			return n.elements(n.readCell)
		case "worksheets":
			found = true
			return n.elements(func() error {
				_, err := n.readCells()
				return err
			})
		}
		return n.json.SkipValue()
	})
	return found, err
}

func (n *notebook) readCell() error {
	n.main.startSection()
	defer n.release()
	n.source = n.source[:0]
	isMarkdown := false
	err := n.members(func(name string) error {
		switch name {
		case "cell_type":
			return n.strings(func(kind []byte) error {
				isMarkdown = string(kind) == "markdown"
				return nil
			})
		case "source", "input":
			return n.readText(0, "")
		case "outputs":
			return n.elements(func() error { return n.members(n.readOutput) })
		}
		return n.json.SkipValue()
	})
	if isMarkdown && n.outline != nil {
		n.outline.addMarkdownHeadings(n.source)
	}
	return err
}

// readOutput reads one member of an output. The short names are those of version 3.
func (n *notebook) readOutput(name string) error {
	switch {
	case name == "data":
		return n.members(n.readOutput)
	case name == "text/html", name == "html":
		return n.readHTML()
	case name == "traceback":
		return n.readText(1, "\n")
	case strings.HasPrefix(name, "text/"), name == "text", name == "latex", name == "markdown",
		name == "ename", name == "evalue":
		return n.readText(1, "")
	}
	return n.json.SkipValue()
}

// strings calls use for a text, which is stored as one string or as a list of them.
func (n *notebook) strings(use func([]byte) error) error {
	one := func() error {
		if n.json.PeekKind() != '"' {
			return n.json.SkipValue()
		}
		token, err := n.json.ReadToken()
		if err != nil {
			return err
		}
		return use([]byte(token.String()))
	}
	if n.json.PeekKind() == '[' {
		return n.elements(one)
	}
	return one()
}

// readText writes a text to a level of the flow, with a suffix after each of its strings.
func (n *notebook) readText(level int, suffix string) error {
	n.at(level).separate(lineGap)
	return n.strings(func(text []byte) error {
		const keptSource = 64 << 10
		if text = append(withoutNoise(text), suffix...); level == 0 {
			n.source = append(n.source, text[:min(len(text), keptSource-len(n.source))]...)
		}
		n.at(level).verbatim(text)
		return nil
	})
}

func (n *notebook) readHTML() error {
	var source []byte
	err := n.strings(func(text []byte) error {
		if source = append(source, text...); int64(len(source)) > tokenBound.limit(n.memory) {
			return tokenBound.exceeded(n.memory)
		}
		return nil
	})
	if err != nil {
		return err
	}
	p := page{layout: n.at(1)}
	p.separate(lineGap)
	return tokenise(bytes.NewReader(source), false, n.memory, p.token)
}

// withoutNoise removes, in place, the codes that colour a terminal's text and the data of inline images.
// It also replaces control characters, since a form feed would end the section.
func withoutNoise(text []byte) []byte {
	const base64Mark, shortestData = ";base64,", 64
	const base64Digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/="
	kept := text[:0]
	for len(text) > 0 {
		c := text[0]
		switch text = text[1:]; {
		case c == '\x1b' && bytes.HasPrefix(text, []byte("[")):
			text = bytes.TrimLeft(text[1:], "0123456789;?")
			text = text[min(len(text), 1):]
		case c == '\r' && bytes.HasPrefix(text, []byte("\n")):
		case c == '\r':
			kept = append(kept, '\n')
		case c < ' ' && c != '\n' && c != '\t':
			kept = append(kept, ' ')
		default:
			if kept = append(kept, c); c == ',' && bytes.HasSuffix(kept, []byte(base64Mark)) {
				if rest := bytes.TrimLeft(text, base64Digits); len(text)-len(rest) >= shortestData {
					text = rest
				}
			}
		}
	}
	return kept
}

// notebookSource feeds a notebook to the JSON decoder. It bounds the string that the decoder holds whole, and
// replaces what Jupyter accepts though JSON does not: a byte order mark, NaN and Infinity.
type notebookSource struct {
	io.Reader
	decoder *jsontext.Decoder
	memory  Memory
	offset  int64

	inString, escaped, inName bool
}

func (s *notebookSource) Read(p []byte) (int, error) {
	if s.offset-s.decoder.InputOffset() > tokenBound.limit(s.memory) {
		return 0, tokenBound.exceeded(s.memory)
	}
	n, err := shortReads{s.Reader}.Read(p)
	s.offset += int64(n)
	for i, c := range p[:n] {
		switch {
		case s.inString:
			s.inString, s.escaped = c != '"' || s.escaped, c == '\\' && !s.escaped
		case s.inName && isLetter(c), c >= 0x80:
			p[i] = ' '
		case c == 'N' || c == 'I':
			p[i], s.inName = '0', true
		default:
			s.inString, s.inName = c == '"', false
		}
	}
	return n, err
}
