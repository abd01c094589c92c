package extract

import (
	"bytes"
	"time"

	"github.com/sigsearch/sigsearch/internal/text/numformat"
)

// sheet lays out a worksheet: a row to a line, with a tab between the cells that have a value.
type sheet struct {
	*workbook
	general cellFormat
	format  *cellFormat // of the open cell
	kind    []byte      // its type: "s" for a shared string, "b" for a truth value...; empty or "n" for a number
	holds   sheetText   // what the text at this point is
	buffer  []byte
}

type sheetText uint8

const (
	unshownText sheetText = iota // such as a formula
	storedValue
	inlineString
	headerOrFooter
)

func (b *workbook) readSheet(part string, _ relationships) error {
	s := &sheet{workbook: b, general: cellFormat{Format: &numformat.Format{}}}
	s.format = &s.general
	return b.walk(part, s.visit)
}

func (s *sheet) visit(n *node) error {
	if n.kind == textNode {
		return s.write(n.text)
	}
	if s.holds = unshownText; n.kind == endTag {
		if n.ends("is") {
			s.out.words(s.format.after)
		}
		return s.out.err
	}
	switch string(n.name) {
	case "row":
		s.out.separate(lineGap)
	case "c":
		s.out.separate(cellGap)
		s.kind, s.format = append(s.kind[:0], n.attribute("t")...), &s.general
		if style := n.number("s"); style >= 0 && style < len(s.styles) && s.styles[style] != nil {
			s.format = s.styles[style]
		}
	case "v":
		s.holds = storedValue
	case "is":
		s.out.words(s.format.before)
	case "t":
		s.holds = inlineString
	case "oddheader", "oddfooter", "evenheader", "evenfooter", "firstheader", "firstfooter":
		s.out.separate(lineGap)
		s.holds = headerOrFooter
	case "rph", "extlst":
		n.skip()
	}
	return nil
}

func (s *sheet) write(text []byte) error {
	switch s.holds {
	case storedValue:
		return s.writeValue(text)
	case inlineString:
		s.buffer = appendUnescaped(s.buffer[:0], text)
		s.out.words(s.buffer)
	case headerOrFooter:
		s.writeHeader(appendUnescaped(nil, text))
	}
	return nil
}

// writeValue writes a cell's value, or the last result of its formula.
func (s *sheet) writeValue(stored []byte) error {
	switch string(s.kind) {
	case "s":
		text, err := s.sharedString(stored)
		s.writeString(text)
		return err
	case "str", "inlineStr":
		s.buffer = appendUnescaped(s.buffer[:0], stored)
		s.writeString(s.buffer)
	case "b":
		if isTrue(stored) {
			s.out.words([]byte("TRUE"))
		} else {
			s.out.words([]byte("FALSE"))
		}
	case "d":
		s.out.words(showISODate(stored, s.format.Format))
	default:
		s.out.words(showValue(stored, s.format.Format, s.from1904))
	}
	return nil
}

func (s *sheet) writeString(text []byte) {
	s.out.words(s.format.before)
	s.out.words(text)
	s.out.words(s.format.after)
}

// showISODate returns a date that is stored as in ISO 8601, as a format shows it.
func showISODate(stored []byte, format *numformat.Format) []byte {
	for _, layout := range [...]string{"2006-01-02T15:04:05", time.DateOnly} {
		date, err := time.Parse(layout, string(bytes.TrimSuffix(stored, []byte("Z"))))
		if err == nil && format.IsDate() {
			return []byte(format.Number(numformat.Serial(date), false))
		}
	}
	return stored
}

// writeHeader writes a page's header or footer, in which an ampersand starts a code.
func (s *sheet) writeHeader(text []byte) {
	for {
		plain, code, _ := bytes.Cut(text, []byte("&"))
		if s.out.words(plain); len(code) == 0 {
			return
		}
		switch text = code[1:]; {
		case code[0] == '&':
			s.out.words(code[:1])
		case code[0] == '"': // a font
			_, text, _ = bytes.Cut(text, code[:1])
		case code[0] == 'K': // a colour
			text = text[min(len(text), len("RRGGBB")):]
		case '0' <= code[0] && code[0] <= '9': // a size
			text = bytes.TrimLeft(text, "0123456789")
		case bytes.ContainsAny(code[:1], "LCR"): // left, centre and right
			s.out.separate(cellGap)
		case !bytes.ContainsAny(code[:1], "BIUESXYOH"): // not a style, so a field such as the page number
			s.out.separate(wordGap)
		}
	}
}
