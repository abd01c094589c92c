package extract

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/internal/text/numformat"
)

func isXLSX(s sample) bool { return s.hasOfficePart("xl/") }

func namedXLSX(s sample) bool {
	return s.namedOffice(".xlsx", ".xlsm", ".xltx", ".xltm", ".xlam", ".xlsb")
}

func convertXLSX(_ context.Context, w io.Writer, in Input) error {
	return convertContainer(w, in, func(c *container, out *layout) error {
		return (&workbook{ooxml: &ooxml{container: c, out: out}}).read()
	})
}

// sharedStringsBound limits the table of a workbook's strings, which cells refer to in any order.
var sharedStringsBound = bound{512 << 20, 3, "oversized: the distinct texts of its cells have over %d MiB"}

// workbook reads an XLSX file.
type workbook struct {
	*ooxml
	shared     []byte   // the shared strings, one after another
	sharedEnds []uint32 // where each ends
	styles     []*cellFormat
	from1904   bool // dates count from that year
}

// cellFormat is a number format, with what it shows round a text.
type cellFormat struct {
	*numformat.Format
	before, after []byte
}

// read writes a section for each sheet: its name, its rows, and then its drawings and comments.
func (b *workbook) read() error {
	main, err := b.mainPart("xl/workbook.xml")
	if err != nil {
		return err
	}
	if strings.HasSuffix(main, ".bin") {
		return &Refusal{Reason: "a binary workbook (XLSB), which is not read; save a copy as XLSX"}
	}
	related, err := b.relationshipsOf(main)
	if err != nil {
		return err
	}
	if err := b.loadTables(related); err != nil {
		return err
	}
	return b.walk(main, func(n *node) error {
		switch {
		case n.starts("workbookpr"):
			b.from1904 = b.from1904 || isTrue(n.attribute("date1904"))
		case n.starts("sheet"):
			b.out.startSheet(appendUnescaped(nil, n.attribute("name")))
			if id := n.attribute(":id"); len(id) > 0 { // a module of macros has none
				sheet, listed := related[string(id)]
				if !listed {
					return errors.New("a sheet is missing")
				}
				return b.readPart(sheet.part, b.readSheet)
			}
		}
		return b.out.err
	})
}

// loadTables reads what the sheets refer to.
func (b *workbook) loadTables(related relationships) error {
	if parts := b.partsOf(related, "sharedstrings"); len(parts) > 0 {
		if err := b.loadSharedStrings(parts[0]); err != nil {
			return err
		}
	}
	if parts := b.partsOf(related, "styles"); len(parts) > 0 {
		if err := b.loadStyles(parts[0]); err != nil {
			return err
		}
	}
	return b.loadAuthors(related)
}

func (b *workbook) loadSharedStrings(part string) error {
	inText, start := false, 0
	return b.walk(part, func(n *node) error {
		switch {
		case n.kind == textNode && inText:
			b.shared = appendUnescaped(b.shared, n.text)
		case n.starts("rph"): // how the text is pronounced
			n.skip()
		case n.ends("si"):
			// Without runs of spaces, the work for a cell is bounded by the text that it gives.
			b.shared = b.shared[:start+len(squeezeSpaces(b.shared[start:]))]
			start, b.sharedEnds = len(b.shared), append(b.sharedEnds, uint32(len(b.shared)))
		case n.kind != textNode:
			inText = n.starts("t")
		}
		if int64(len(b.shared)+4*len(b.sharedEnds)) > sharedStringsBound.limit(b.memory) {
			return sharedStringsBound.exceeded(b.memory)
		}
		return nil
	})
}

// squeezeSpaces shortens each run of white space to its first character, in place.
func squeezeSpaces(text []byte) []byte {
	kept := text[:0]
	for _, c := range text {
		if c > ' ' || len(kept) == 0 || kept[len(kept)-1] > ' ' {
			kept = append(kept, c)
		}
	}
	return kept
}

func (b *workbook) sharedString(stored []byte) ([]byte, error) {
	i, err := strconv.Atoi(string(bytes.TrimSpace(stored)))
	if err != nil || i < 0 || i >= len(b.sharedEnds) {
		return nil, errors.New("a cell refers to a text that is missing")
	}
	return b.sharedAt(i), nil
}

func (b *workbook) sharedAt(i int) []byte {
	if i == 0 {
		return b.shared[:b.sharedEnds[0]]
	}
	return b.shared[b.sharedEnds[i-1]:b.sharedEnds[i]]
}

// Excel allows about 250 number formats and 65,490 styles.
const mostFormats, mostStyles = 1 << 10, 1 << 17

// defineFormat adds a number format, unless there is one with that id.
func defineFormat(formats map[int]*cellFormat, id int, code string) {
	if formats[id] == nil && len(formats) < mostFormats {
		format := numformat.Parse(code)
		before, after := format.AroundText()
		formats[id] = &cellFormat{format, []byte(before), []byte(after)}
	}
}

// loadStyles finds the number format of each cell style. Cells with a style past the limits get the format General.
func (b *workbook) loadStyles(part string) error {
	formats := map[int]*cellFormat{}
	return b.walk(part, func(n *node) error {
		switch {
		case n.starts("cellstylexfs"), n.starts("dxfs"): // named styles, and those of conditional formatting
			n.skip()
		case n.starts("numfmt"):
			defineFormat(formats, n.number("numFmtId"), string(n.attribute("formatCode")))
		case n.starts("xf") && len(b.styles) < mostStyles:
			id := n.number("numFmtId")
			defineFormat(formats, id, numformat.Builtin(id))
			b.styles = append(b.styles, formats[id])
		}
		return nil
	})
}

// appendUnescaped appends text in which _x000D_ stands for the character with that code.
func appendUnescaped(dst, text []byte) []byte {
	const length = len("_x000D_")
	for {
		at := bytes.Index(text, []byte("_x"))
		if at < 0 || len(text) < at+length {
			return append(dst, text...)
		}
		code, err := strconv.ParseUint(string(text[at+2:at+length-1]), 16, 16)
		if err != nil || text[at+length-1] != '_' {
			dst, text = append(dst, text[:at+2]...), text[at+2:]
		} else {
			dst, text = utf8.AppendRune(append(dst, text[:at]...), rune(code)), text[at+length:]
		}
	}
}
