package extract

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/internal/text/charset"
)

// control obeys a control word of RTF, or a control symbol such as ~.
func (r *rtfReader) control(word string, number int) error {
	if r.hidden > 0 {
		return nil
	}
	if r.toSkip > 0 && isCharacterWord(word) {
		r.toSkip--
		return nil
	}
	err := r.flush()
	starred := r.starred
	r.starred, r.toSkip = false, 0
	switch {
	case r.startDestination(word):
	case starred && !isStyleWord(word):
		r.hidden = 1
	case word == "u":
		r.toSkip = r.fallback
		if r.isShown() {
			r.write(r.decodeUnicode(number))
		}
	case r.setState(word, number):
	case r.isShown() && !r.inField:
		r.writeWord(word)
	}
	return err
}

// isStyleWord reports whether a word is one that is starred although it starts no destination.
func isStyleWord(word string) bool { return word == "cs" || word == "ts" || word == "ds" }

// startDestination handles the words that say what a whole group is for, and reports whether word is one.
func (r *rtfReader) startDestination(word string) bool {
	switch word {
	case "fonttbl":
		r.fontTable, r.skipped = true, true
	case "colortbl", "stylesheet", "info", "pict", "listtable", "listoverridetable", "revtbl", "filetbl",
		"objdata", "xe", "tc", "txe", "sp", "pn", "nonshppict", "nonesttables", "shprslt", "mmathPict":
		r.hidden = 1
	case "fldinst":
		r.inField = true
	case "upr": // the text twice: in a code page, and under \ud in Unicode
		r.skipped = true
	case "ud":
		r.skipped = len(r.outer) < 2 || r.outer[len(r.outer)-2].skipped
	case "footnote", "annotation", "atnauthor", "shptxt", "dptxbxtext",
		"header", "headerl", "headerr", "headerf", "footer", "footerl", "footerr", "footerf":
		r.level, r.inTable = r.level+1, false
		r.at(r.level).separate(lineGap)
	case "shpinst", "do", "moMath", "moMathPara", "nesttableprops": // starred, but they hold text or a row's end
	default:
		return false
	}
	return true
}

// setState handles the words that change how later text is read, and reports whether word is one.
func (r *rtfReader) setState(word string, number int) bool {
	const mostFonts = 1 << 16
	switch word {
	case "ansicpg":
		r.codePage = number
	case "mac":
		r.codePage = macRoman
	case "pc":
		r.codePage = 437
	case "pca":
		r.codePage = 850
	case "deff":
		r.defaultFont = number
	case "f":
		r.font = number
	case "fcharset", "cpg":
		if word == "fcharset" {
			number = codePageOf(number)
		}
		if r.fontTable && len(r.codePages) < mostFonts {
			r.codePages[r.font] = number
		}
	case "uc":
		r.fallback = number
	case "deleted":
		r.deleted = number != 0
	case "plain":
		r.font, r.deleted = -1, false
	case "pard":
		r.inTable = false
	case "intbl":
		r.inTable = true
	default:
		return false
	}
	return true
}

// writeWord handles the words that stand for a character or a gap.
func (r *rtfReader) writeWord(word string) {
	switch word {
	case "par", "\n", "\r", "sect", "page", "column", "row":
		if r.inTable && word != "row" {
			r.at(r.level).separate(wordGap)
		} else if r.at(r.level).separate(lineGap); r.level == 0 {
			r.release()
		}
	case "line", "nestrow":
		r.at(r.level).separate(lineGap)
	case "tab", "cell", "nestcell", "pmartabql", "pmartabqc", "pmartabqr":
		r.at(r.level).separate(cellGap)
	case "chftn", "chpgn", "mnum", "mden", "mfName": // numbers that are not stored, and parts of a formula
		r.at(r.level).separate(wordGap)
	default:
		if character := characterOf(word); character != "" {
			r.at(r.level).words([]byte(character))
		}
	}
}

func isCharacterWord(word string) bool { return characterOf(word) != "" }

func characterOf(word string) string {
	switch word {
	case "~", "emspace", "enspace", "qmspace":
		return " "
	case "_":
		return "-"
	case "emdash":
		return "—"
	case "endash":
		return "–"
	case "bullet":
		return "•"
	case "lquote":
		return "‘"
	case "rquote":
		return "’"
	case "ldblquote":
		return "“"
	case "rdblquote":
		return "”"
	case "zwj":
		return "\u200d"
	case "zwnj":
		return "\u200c"
	}
	return ""
}

// The code pages that have no name in package charset.
const (
	symbolPage = 42 // a font of pictures or Greek letters
	macRoman   = 10000
	utf8Page   = 65001
)

// codePageOf returns the code page for a font's \fcharset, or 0 for that of the document.
func codePageOf(characterSet int) int {
	return map[int]int{
		0: 1252, 2: symbolPage, 77: macRoman, 78: 932, 79: 949, 80: 936, 81: 950, 89: 10007,
		128: 932, 129: 949, 130: 1361, 134: 936, 136: 950, 161: 1253, 162: 1254, 163: 1258, 177: 1255, 178: 1256,
		186: 1257, 204: 1251, 222: 874, 238: 1250, 254: 437, 255: 850,
	}[characterSet]
}

// rtfDecoder turns the characters of RTF into UTF-8.
type rtfDecoder struct {
	codePage    int         // of the document; 0 for Windows-1252
	codePages   map[int]int // by font
	defaultFont int
	encoded     []byte // text that awaits decoding, since a character may take several bytes
	surrogate   rune   // the first half of a pair of \u
}

// add collects a byte, and reports whether it is time to decode. No byte below '0' is part of a longer character.
func (d *rtfDecoder) add(c byte) bool {
	d.encoded = append(d.encoded, c)
	return len(d.encoded) > 4<<10 && c < '0' || len(d.encoded) > 1<<20
}

func (d *rtfDecoder) codePageFor(font int) int {
	if font < 0 {
		font = d.defaultFont
	}
	return cmp.Or(d.codePages[font], d.codePage, 1252)
}

// decode returns the collected text, which is valid until the next add.
func (d *rtfDecoder) decode(font int) ([]byte, error) {
	text, codePage := d.encoded, d.codePageFor(font)
	d.encoded = d.encoded[:0]
	name := strconv.Itoa(codePage)
	switch {
	case codePage == utf8Page, !slices.ContainsFunc(text, func(c byte) bool { return c >= utf8.RuneSelf }):
		return text, nil
	case codePage == symbolPage:
		return bytes.Map(func(r rune) rune {
			if r >= utf8.RuneSelf {
				return ' '
			}
			return r
		}, text), nil
	case codePage == macRoman:
		name = "macintosh"
	case codePage == 10007:
		name = "x-mac-cyrillic"
	}
	encoding, err := charset.Lookup(name)
	if err != nil {
		reason := fmt.Sprintf("RTF in code page %d, which is not read; save a copy as DOCX", codePage)
		return nil, &Refusal{Reason: reason}
	}
	return encoding.Decode(text)
}

// decodeUnicode returns the character of a \u, whose number is a UTF-16 unit and may be negative.
func (d *rtfDecoder) decodeUnicode(number int) []byte {
	r := rune(number)
	if number < 0 {
		r += 1 << 16
	}
	first := d.surrogate
	switch d.surrogate = 0; {
	case utf16.IsSurrogate(r) && r < 0xdc00:
		d.surrogate = r
		return nil
	case utf16.IsSurrogate(r):
		r = utf16.DecodeRune(first, r)
	case 0xf000 <= r && r <= 0xf0ff: // a picture from a font of symbols
		r = ' '
	}
	return utf8.AppendRune(nil, r)
}
