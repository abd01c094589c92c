package extract

import (
	"bytes"
	"io"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

// VisibleText writes the text that a browser would show of a page in UTF-8. Each word stays on
// the line that it has in the source, so line numbers lead to it in an editor.
func VisibleText(w io.Writer, source io.Reader, memory Memory) error {
	p := page{layout: newLayout(w), keepLines: true}
	if err := tokenise(source, false, memory, p.token); err != nil {
		return err
	}
	return p.finish()
}

// page lays out HTML.
type page struct {
	*layout
	keepLines bool // otherwise a paragraph is a line
	inBook    bool // the title only repeats the book's or the chapter's
	unseen    bool // the text up to the next tag
	templates int  // open around this point
}

func (p *page) token(tokens *html.Tokenizer, kind html.TokenType) error {
	switch {
	case kind != html.TextToken || p.unseen || p.templates > 0:
		if p.keepLines {
			p.newlines += bytes.Count(tokens.Raw(), []byte("\n"))
		}
		if isTag(kind) {
			p.tag(tokens, kind)
		}
	case p.keepLines:
		p.sourceLines(tokens.Raw())
	default:
		p.words(textOf(tokens))
	}
	return p.err
}

func (p *page) sourceLines(raw []byte) {
	for line := range bytes.Lines(raw) {
		if p.words(unescape(line)); p.err != nil {
			return
		}
		if line[len(line)-1] == '\n' {
			p.newlines++
		}
	}
}

func (p *page) tag(tokens *html.Tokenizer, kind html.TokenType) {
	element, opens := atom.Lookup(localName(tokens)), kind == html.StartTagToken
	p.unseen = false
	if kind == html.SelfClosingTagToken {
		tokens.NextIsNotRawText()
	}
	switch element {
	case atom.Script, atom.Style, atom.Rt, atom.Rp: // ruby annotations would split the words they explain
		p.unseen = opens
	case atom.Title:
		p.unseen = opens && p.inBook
		p.separate(wordGap)
	case atom.Template:
		if opens {
			p.templates++
		} else if kind == html.EndTagToken && p.templates > 0 {
			p.templates--
		}
	case atom.Noscript, atom.Noframes, atom.Noembed, atom.Iframe:
		tokens.NextIsNotRawText()
		p.separate(wordGap)
	case atom.A, atom.Abbr, atom.Acronym, atom.B, atom.Bdi, atom.Bdo, atom.Big, atom.Cite, atom.Code, atom.Data,
		atom.Dfn, atom.Em, atom.Font, atom.I, atom.Ins, atom.Kbd, atom.Mark, atom.Nobr, atom.Rb, atom.Ruby, atom.S,
		atom.Samp, atom.Small, atom.Span, atom.Strike, atom.Strong, atom.Sub, atom.Time, atom.Tt, atom.U, atom.Var, atom.Wbr:
		// These may stand inside a word.
	case atom.Td, atom.Th:
		p.separate(cellGap)
	case atom.Sup, atom.Q, atom.Del, atom.Img, 0:
		p.separate(wordGap)
	default:
		if p.keepLines {
			p.separate(wordGap)
		} else {
			p.separate(lineGap)
		}
	}
}
