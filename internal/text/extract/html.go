package extract

import (
	"bytes"
	"io"
	"path/filepath"
	"strings"

	"golang.org/x/net/html"
	"golang.org/x/net/html/atom"
)

func namedHTML(s sample) bool {
	return s.named(".html", ".htm", ".xhtml", ".xht", ".shtml") && !s.startsWith(zipMagic) ||
		s.named("") && startsAsHTML(s.head)
}

func startsAsHTML(head []byte) bool {
	head = bytes.TrimSpace(bytes.TrimPrefix(head[:min(len(head), 256)], []byte("\ufeff")))
	for _, opening := range [...]string{"<!doctype html", "<html"} {
		if len(head) >= len(opening) && bytes.EqualFold(head[:len(opening)], []byte(opening)) {
			return true
		}
	}
	return false
}

// IsXHTML reports whether a page of this name is XML.
func IsXHTML(name string) bool {
	extension := strings.ToLower(filepath.Ext(name))
	return extension == ".xhtml" || extension == ".xht"
}

// VisibleText writes the text that a browser would show of a page in UTF-8. Each word stays on
// the line that it has in the source, so line numbers lead to it in an editor. The outline may be nil.
func VisibleText(w io.Writer, source io.Reader, memory Memory, outline *Outline) error {
	p := page{layout: newLayout(w), keepLines: true}
	p.heading.outline = outline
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
	unseen    bool // the text up to the next tag is not shown
	inRuby    bool // within a ruby annotation, which is left out because it would split the word that it explains
	templates int  // how many <template> elements are open
}

func (p *page) token(tokens *html.Tokenizer, kind html.TokenType) error {
	switch {
	case isTag(kind):
		p.tag(tokens, kind)
	case kind != html.TextToken || p.isHidden():
		p.skip(tokens.Raw())
	case p.keepLines:
		p.sourceLines(tokens.Raw())
	default:
		p.words(textOf(tokens))
	}
	return p.err
}

func (p *page) isHidden() bool { return p.unseen || p.inRuby || p.templates > 0 }

// skip passes over source that shows nothing.
func (p *page) skip(raw []byte) {
	if p.keepLines {
		p.newlines += bytes.Count(raw, []byte("\n"))
	}
}

// sourceLines writes text as it stands in the source, with its entities and line ends.
func (p *page) sourceLines(raw []byte) {
	for line := range bytes.Lines(raw) {
		if p.words(unescape(line)); p.err != nil {
			return
		}
		p.skip(line)
	}
}

func (p *page) tag(tokens *html.Tokenizer, kind html.TokenType) {
	element, opens := atom.Lookup(localName(tokens)), kind == html.StartTagToken
	p.unseen = false
	if kind == html.SelfClosingTagToken {
		tokens.NextIsNotRawText()
	}
	switch element {
	case atom.Script, atom.Style:
		p.unseen = opens
	case atom.Title, atom.H1, atom.H2, atom.H3, atom.H4:
		if p.unseen = opens && p.inBook && element == atom.Title; opens {
			p.heading.start(element == atom.Title)
		} else {
			p.heading.end()
		}
	case atom.Template:
		if opens {
			p.templates++
		} else if kind == html.EndTagToken && p.templates > 0 {
			p.templates--
		}
	case atom.Noscript, atom.Noframes, atom.Noembed, atom.Iframe:
		tokens.NextIsNotRawText()
	case atom.Rt, atom.Rp, atom.Rtc:
		p.inRuby = opens
	case atom.Rb, atom.Ruby: // the end tag of an annotation may be left out
		p.inRuby = false
	}
	around := gapAround(element)
	if around >= cellGap && element != atom.Br {
		p.inRuby = false
	}
	if around == lineGap && p.keepLines {
		around = wordGap
	}
	if !p.inRuby {
		p.separate(around)
	}
	rest := tokens.Raw()
	if (element == atom.Img || element == atom.Area || element == atom.Input) && !p.isHidden() {
		start, end := attributeValue(rest, "alt")
		p.skip(rest[:start])
		p.sourceLines(rest[start:end])
		p.separate(around)
		rest = rest[end:]
	}
	p.skip(rest)
}

// gapAround returns what an element's tags put between the text before and after them.
func gapAround(element atom.Atom) gap {
	switch element {
	case atom.A, atom.Abbr, atom.Acronym, atom.B, atom.Bdi, atom.Bdo, atom.Big, atom.Cite, atom.Code, atom.Data,
		atom.Dfn, atom.Em, atom.Font, atom.I, atom.Ins, atom.Kbd, atom.Mark, atom.Nobr, atom.S, atom.Samp,
		atom.Small, atom.Span, atom.Strike, atom.Strong, atom.Sub, atom.Time, atom.Tt, atom.U, atom.Var, atom.Wbr,
		atom.Ruby, atom.Rb, atom.Rt, atom.Rp, atom.Rtc, atom.Script, atom.Style, atom.Template:
		return noGap // these may stand inside a word
	case atom.Sup, atom.Q, atom.Del, atom.Img, atom.Title,
		atom.Noscript, atom.Noframes, atom.Noembed, atom.Iframe, 0:
		return wordGap
	case atom.Td, atom.Th:
		return cellGap
	}
	return lineGap
}

// attributeValue returns where in an HTML tag the value of an attribute starts and ends: 0, 0 if it has none.
// The tokeniser's own TagAttr does not say where, and would slow the program's start (see unescape).
func attributeValue(tag []byte, name string) (start, end int) {
	const spaces = " \t\r\n\f"
	at := 0
	skip := func(set string, inSet bool) {
		for at < len(tag) && strings.IndexByte(set, tag[at]) >= 0 == inSet {
			at++
		}
	}
	skip(spaces+"/>", false)
	for skip(spaces+"/", true); at < len(tag)-1; skip(spaces+"/", true) {
		nameStart := at
		at++ // a name may start with =
		skip(spaces+"/>=", false)
		found := bytes.EqualFold(tag[nameStart:at], []byte(name))
		start, end = 0, 0
		if skip(spaces, true); at < len(tag) && tag[at] == '=' {
			at++
			skip(spaces, true)
			stops := spaces + ">"
			if at < len(tag) && (tag[at] == '"' || tag[at] == '\'') {
				stops, at = string(tag[at]), at+1
			}
			start = at
			skip(stops, false)
			end, at = at, at+1
		}
		if found {
			return start, end
		}
	}
	return 0, 0
}
