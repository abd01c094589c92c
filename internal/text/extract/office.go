package extract

import (
	"golang.org/x/net/html"
)

// role is what an element of a word processor's XML does to the text.
type role uint8

const (
	inline    role = iota
	run            // holds text
	paragraph      // holds runs
	prose          // a paragraph that holds text itself
	cell
	row
	space
	tab
	lineBreak
	hyphen
	hidden // holds nothing that a reader sees
	aside  // holds a note, in the middle of a sentence that it must not split
)

// office lays out one part of a DOCX or OpenDocument file.
type office struct {
	*layout
	roleOf    func(name []byte) role
	open      [aside + 1]int // how many elements of each role surround this point
	asides    bool           // write only the asides, and otherwise all else
	sawAsides bool
}

func (o *office) token(tokens *html.Tokenizer, kind html.TokenType) error {
	tokens.NextIsNotRawText()
	if !isTag(kind) {
		if kind == html.TextToken && o.open[run]+o.open[prose] > 0 && o.isShown() {
			o.words(textOf(tokens))
		}
		return o.err
	}
	r := o.roleOf(localName(tokens))
	if kind == html.StartTagToken {
		o.open[r]++
	} else if kind == html.EndTagToken && o.open[r] > 0 {
		o.open[r]--
	}
	o.sawAsides = o.sawAsides || r == aside
	if r == aside && o.asides {
		o.separate(lineGap)
	}
	if o.isShown() {
		o.place(r, kind)
	}
	return o.err
}

func (o *office) isShown() bool { return o.open[hidden] == 0 && (o.open[aside] > 0) == o.asides }

func (o *office) place(r role, kind html.TokenType) {
	switch {
	case r == space, (r == paragraph || r == prose) && o.open[cell] > 0:
		o.separate(wordGap)
	case r == tab, r == cell:
		o.separate(cellGap)
	case r == paragraph, r == prose, r == row, r == lineBreak:
		o.separate(lineGap)
	case r == hyphen && kind != html.EndTagToken:
		o.words([]byte("-"))
	}
}

// officePart writes a part, and then its asides.
func (c *container) officePart(out *layout, name string, roleOf func([]byte) role) error {
	body := office{layout: out, roleOf: roleOf}
	if err := c.scan(name, body.token); err != nil || !body.sawAsides {
		return err
	}
	asides := office{layout: out, roleOf: roleOf, asides: true}
	return c.scan(name, asides.token)
}
