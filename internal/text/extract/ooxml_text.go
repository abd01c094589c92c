package extract

import (
	"bytes"
	"strconv"

	"github.com/sigsearch/sigsearch/internal/text/numformat"
)

// ooxmlRole serves both Word's markup and that of slides, shapes and charts, which use the same names.
func ooxmlRole(n *node) role {
	switch string(n.name) {
	case "t":
		return run
	case "p":
		return paragraph
	case "text": // of a comment
		return prose
	case "tc":
		return cell
	case "tr":
		return row
	case "tab", "ptab":
		return tab
	case "br", "cr":
		return lineBreak
	case "footnotereference", "endnotereference", "num", "den", "fname", "mr": // the last four in formulas
		return space
	case "tabs", "tablst", "pprchange", "movefrom", "del", "rt", "rph": // tab stops, deletions, pronunciations
		return hidden
	}
	return inline
}

// ooxmlText lays out one part of an Office Open XML file.
type ooxmlText struct {
	*markup
	file    *ooxml
	related relationships
	// An <AlternateContent> offers the same thing in several ways. For each that is open, this has the count
	// of written pieces at its start. Once a way has given text, the rest are skipped.
	alternatives []int
	place        listPlace // of the paragraph whose properties are being read
}

func (t *ooxmlText) visit(n *node) error {
	const mostAlternatives = 64
	if n.ends("alternatecontent") && len(t.alternatives) > 0 {
		t.alternatives = t.alternatives[:len(t.alternatives)-1]
	}
	t.markHeading(n)
	if t.place.read(n); n.ends("ppr") {
		if label := t.file.numbering.label(t.place); label != "" {
			t.write([]byte(label + " "))
		}
	}
	if n.kind != startTag {
		return t.markup.visit(n)
	}
	switch open := len(t.alternatives); string(n.name) {
	case "alternatecontent":
		t.alternatives = append(t.alternatives[:min(open, mostAlternatives)], t.written)
	case "choice", "fallback":
		if open > 0 && t.written > t.alternatives[open-1] {
			n.skip()
		}
	case "ppr":
		t.place = listPlace{}
	case "graphicdata": // its fallback is a copy, or says that the program is too old to show it
		t.written++
	case "nobreakhyphen":
		t.write([]byte("-"))
	case "sym":
		t.writeSymbol(n)
	case "textpath": // WordArt, and watermarks
		t.writeLine(n.attribute("string"))
	case "altchunk":
		return t.file.readChunk(t.related[string(n.attribute(":id"))].part)
	}
	return t.markup.visit(n)
}

// writeSymbol writes a character that is given by its place in a font. A picture only separates words.
func (t *ooxmlText) writeSymbol(n *node) {
	code, err := strconv.ParseUint(string(n.attribute("char")), 16, 16)
	switch {
	case err != nil: // in a slide, the element only names a font
	case string(n.attribute("font")) == "Symbol":
		t.write([]byte(string(symbolFont(byte(code)))))
	default:
		t.current().separate(wordGap)
	}
}

// symbolFont returns a character of the font Symbol if it is a Greek letter or as in ASCII, and otherwise a space.
func symbolFont(code byte) rune {
	switch {
	case 'A' <= code && code <= 'Z':
		return []rune("ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖ")[code-'A']
	case 'a' <= code && code <= 'z':
		return []rune("αβχδεφγηιϕκλμνοπθρστυϖωξψζ")[code-'a']
	case '(' <= code && code <= '?':
		return rune(code)
	}
	return ' '
}

// layOut writes the text of a part. It first shows each node to prepare, which may add text or skip an element.
func (o *ooxml) layOut(part string, related relationships, prepare func(*ooxmlText, *node)) error {
	text := &ooxmlText{markup: newMarkup(o.out, ooxmlRole), file: o, related: related}
	defer text.release()
	return o.walk(part, func(n *node) error {
		if prepare(text, n); n.skipped > 0 {
			return nil
		}
		return text.visit(n)
	})
}

func (o *ooxml) readText(part string, related relationships) error {
	return o.layOut(part, related, func(*ooxmlText, *node) {})
}

// readComments writes each comment after the name of its author.
func (o *ooxml) readComments(part string, related relationships) error {
	// Excel copies a threaded comment to an old-style one, with a warning, whose author starts with "tc=".
	const mostAuthors = 1 << 20
	var isCopy []bool
	inAuthor := false
	return o.layOut(part, related, func(t *ooxmlText, n *node) {
		switch {
		case n.starts("author") && len(isCopy) < mostAuthors:
			isCopy = append(isCopy, false)
		case n.kind == textNode && inAuthor:
			isCopy[len(isCopy)-1] = bytes.HasPrefix(n.text, []byte("tc="))
		case n.starts("comment"):
			if author := n.number("authorId"); author >= 0 && author < len(isCopy) && isCopy[author] {
				n.skip()
			}
			t.writeLine(n.attribute("author"))
		case n.starts("cm"), n.starts("reply"):
			t.writeLine([]byte(o.authors[string(n.attribute("authorId"))]))
		case n.starts("threadedcomment"):
			t.writeLine([]byte(o.authors[string(n.attribute("personId"))]))
		}
		inAuthor = n.starts("author")
	})
}

// readChart writes the titles of a chart, and a line for each list of names or values that it plots.
func (o *ooxml) readChart(part string, related relationships) error {
	var format *numformat.Format // nil unless the values are numbers
	var inValue, inFormat, from1904 bool
	return o.layOut(part, related, func(t *ooxmlText, n *node) {
		switch name := string(n.name); {
		case n.kind == textNode && inFormat:
			format = numformat.Parse(string(n.text))
		case n.kind == textNode && inValue:
			t.write(showValue(n.text, format, from1904))
		case n.starts("date1904"):
			from1904 = isTrue(n.attribute("val"))
		case n.starts("numcache"), n.starts("numlit"):
			format = &numformat.Format{}
		case name == "numcache", name == "numlit", name == "strcache", name == "strlit", name == "lvl":
			format = nil
			t.current().separate(lineGap)
		case name == "pt", name == "v":
			t.current().separate(cellGap)
		}
		inValue, inFormat = n.starts("pt") || n.starts("v"), n.starts("formatcode")
	})
}

// showValue returns a stored number as a format shows it. Anything else stays as it is.
func showValue(stored []byte, format *numformat.Format, from1904 bool) []byte {
	const longestNumber = 64
	if format == nil || len(stored) > longestNumber {
		return stored
	}
	value, err := strconv.ParseFloat(string(bytes.TrimSpace(stored)), 64)
	if err != nil {
		return stored
	}
	return []byte(format.Number(value, from1904))
}

func isTrue(value []byte) bool { return string(value) == "1" || string(value) == "true" }
