package charset

import (
	"bytes"
	"encoding/binary"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// wideForm is UTF-16 or UTF-32 in one byte order.
type wideForm struct {
	name      Encoding
	mark      string
	width     int
	bigEndian bool
}

// wideForms has UTF-32 first, because its little-endian mark starts with that of UTF-16.
var wideForms = [...]wideForm{
	{utf32LE, "\xff\xfe\x00\x00", 4, false},
	{utf32BE, "\x00\x00\xfe\xff", 4, true},
	{utf16LE, "\xff\xfe", 2, false},
	{utf16BE, "\xfe\xff", 2, true},
}

// wideWindow is how many bytes are looked at to recognise a wide form.
const wideWindow = 4 << 10

// detectWide recognises UTF-16 and UTF-32 by a byte-order mark, or by where its zero bytes fall.
func detectWide(head []byte, hasZero bool, hints Hints) (Detection, bool) {
	start := head[:min(len(head), wideWindow)]
	for _, form := range wideForms {
		rest, marked := bytes.CutPrefix(start, []byte(form.mark))
		// FF FE is also just two bad bytes, and the start of some sound files.
		if marked && !form.hasNull(rest) && (hasZero || !utf8.Valid(rest) || form.evidence(rest) >= 0) {
			return Detection{Encoding: form.name}, true
		}
	}
	for _, form := range wideForms {
		if form.name != hints.Forced || form.hasNull(start) {
			continue
		}
		if hasZero || bytes.ContainsFunc(start, isControl) && form.evidence(start) > 0 {
			return Detection{Encoding: form.name}, true
		}
	}
	if !hasZero {
		return Detection{}, false
	}
	name := guessWide(head, hints.Truncated)
	return Detection{Encoding: name, Guessed: true}, name != ""
}

// guessWide returns the wide form in which head reads best as text, if it reads so in any.
func guessWide(head []byte, truncated bool) Encoding {
	// Two ASCII characters are enough, but a text that ends within a character needs a line.
	const leastEvidence, leastIfCut = 16, 200
	var best Encoding
	most := leastEvidence - 1
	for _, form := range wideForms {
		evidence := form.evidence(head[:min(len(head), wideWindow)])
		if evidence > most && (truncated || len(head)%form.width == 0 || evidence >= leastIfCut) {
			best, most = form.name, evidence
		}
	}
	return best
}

func (f wideForm) unit(text []byte) rune {
	switch {
	case f.width == 2 && f.bigEndian:
		return rune(binary.BigEndian.Uint16(text))
	case f.width == 2:
		return rune(binary.LittleEndian.Uint16(text))
	case f.bigEndian:
		return rune(binary.BigEndian.Uint32(text))
	}
	return rune(binary.LittleEndian.Uint32(text))
}

// hasNull reports whether the text holds U+0000 other than as padding at its end.
func (f wideForm) hasNull(text []byte) bool {
	for text = bytes.TrimRight(text, "\x00"); len(text) >= f.width; text = text[f.width:] {
		if f.unit(text) == 0 {
			return true
		}
	}
	return false
}

// isControl reports whether r is a control character that texts do not use.
func isControl(r rune) bool {
	return r < ' ' && (r < '\t' || r > '\r') && r != '\x1a' && r != '\x1b'
}

// evidence is roughly how many bits likelier the bytes are as text in this form than as noise.
func (f wideForm) evidence(text []byte) int {
	const notText = -100
	total, last := 0, rune(0)
	for ; len(text) >= f.width && total > notText; text = text[f.width:] {
		r := f.unit(text)
		if f.width == 2 && utf16.IsSurrogate(r) && len(text) >= 4 {
			if pair := utf16.DecodeRune(r, f.unit(text[2:])); pair != unicode.ReplacementChar {
				r, text = pair, text[2:]
			}
		}
		switch {
		case r == 0 && len(text) == f.width: // a terminator
		case r == 0 || r < 0 || r > unicode.MaxRune:
			return notText
		case isControl(r):
			total -= 50
		case r < utf8.RuneSelf:
			total += 10
		case !unicode.IsGraphic(r):
			total -= 10
		case r < 0x2000 || 0x3041 <= r && r < 0x3100: // alphabets and kana come in runs from one block
			if r>>8 == last>>8 && r != last {
				total += 8
			}
			last = r
		case r < 0x3041 || r > 0xff00: // symbols, which pairs of ASCII digits and punctuation also make
		case isCommonIdeograph(r):
			total += 3
		default:
			total -= 4
		}
	}
	return total
}
