package extract

import (
	"maps"
	"slices"
	"strings"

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

func wordRole(name []byte) role {
	switch string(name) {
	case "t":
		return run
	case "p":
		return paragraph
	case "tc":
		return cell
	case "tr":
		return row
	case "tab", "ptab":
		return tab
	case "br", "cr":
		return lineBreak
	case "nobreakhyphen":
		return hyphen
	case "ppr", "fallback", "movefrom", "del", "rt": // tab stops, second copies, deletions, ruby
		return hidden
	}
	return inline
}

func openDocumentRole(name []byte) role {
	switch string(name) {
	case "p", "h":
		return prose
	case "table-cell":
		return cell
	case "table-row":
		return row
	case "s":
		return space
	case "tab":
		return tab
	case "line-break":
		return lineBreak
	case "tracked-changes", "note-citation", "ruby-text", "binary-data", "desc", "date-string":
		return hidden
	case "note", "annotation", "frame":
		return aside
	}
	return inline
}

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
func (a *archive) officePart(out *layout, name string, roleOf func([]byte) role) error {
	body := office{layout: out, roleOf: roleOf}
	if err := a.scan(name, body.token); err != nil || !body.sawAsides {
		return err
	}
	asides := office{layout: out, roleOf: roleOf, asides: true}
	return a.scan(name, asides.token)
}

func (a *archive) docx(out *layout) error {
	names := slices.Sorted(maps.Keys(a.parts))
	var wanted []string
	for _, kind := range [...]string{"document", "footnotes", "endnotes", "comments", "header", "footer"} {
		for _, name := range names {
			stem, isXML := strings.CutSuffix(name, ".xml")
			if isXML && strings.TrimRight(stem, "0123456789") == "word/"+kind {
				wanted = append(wanted, name)
			}
		}
		if wanted == nil {
			wanted = []string{"word/document.xml"} // to be reported as missing
		}
	}
	for _, name := range wanted {
		if err := a.officePart(out, name, wordRole); err != nil {
			return err
		}
	}
	return nil
}

func (a *archive) openDocument(out *layout) error {
	const manifest, styles = "meta-inf/manifest.xml", "styles.xml" // the styles hold headers and footers
	if a.parts[manifest] != nil {
		locked := false
		err := a.elements(manifest, func(element string, _ map[string]string) { locked = locked || element == "encryption-data" })
		if err != nil {
			return err
		}
		if locked {
			return encrypted()
		}
	}
	if err := a.officePart(out, "content.xml", openDocumentRole); err != nil || a.parts[styles] == nil {
		return err
	}
	return a.officePart(out, styles, openDocumentRole)
}
