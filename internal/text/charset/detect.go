package charset

import (
	"bytes"
	"unicode/utf8"
)

// Hints are what is known of a text besides its first bytes.
type Hints struct {
	Truncated bool     // the text goes on after them
	Forced    Encoding // the user's choice, for a text that is not plainly Unicode
	HTML      bool     // a <meta> element may declare the encoding
	XML       bool     // an XML declaration goes before that element
}

const utf8Mark = "\ufeff"

// Detection is how to read a text.
type Detection struct {
	Encoding Encoding
	Guessed  bool // it is not UTF-8, and neither the text nor the user named it
	Binary   bool // it is no text at all; the Encoding is then UTF8
}

// Detect finds the encoding of the text that starts with head. It goes by, in this order: a
// byte-order mark, the structure of Unicode, the user, a declaration in the text, and statistics.
func Detect(head []byte, hints Hints) Detection {
	hasZero := bytes.IndexByte(head, 0) >= 0
	if found, ok := detectWide(head, hasZero, hints); ok {
		return found
	}
	if hasZero {
		return Detection{Encoding: UTF8, Binary: true}
	}
	if hints.Truncated {
		head = trimCutCharacter(head)
	}
	if utf8.Valid(head) {
		return detectValid(head, hints)
	}
	if found, ok := detectWithoutGuess(head, head, hints); ok {
		return found
	}
	// Chinese and Japanese can fill a line of UTF-16 without a zero byte.
	if _, bad := countSequences(head); bad > len(head)/10 {
		if name := guessWide(head, hints.Truncated); name != "" {
			return Detection{Encoding: name, Guessed: true}
		}
	}
	return guess(head)
}

// detectWithoutGuess handles a text with invalid UTF-8 in part: it may be mostly UTF-8, or name its encoding.
// It reports false if only statistics can tell.
func detectWithoutGuess(part, head []byte, hints Hints) (Detection, bool) {
	good, bad := countSequences(part)
	if bytes.HasPrefix(head, []byte(utf8Mark)) || isMostlyUTF8(good, bad) {
		return Detection{Encoding: UTF8}, true
	}
	if name := named(head, hints); name != "" {
		return Detection{Encoding: name}, true
	}
	return Detection{Encoding: UTF8}, bad == 1 && good > 0
}

func isMostlyUTF8(good, bad int) bool { return good >= 4*bad }

// named returns the encoding that the user names, or else the text.
func named(head []byte, hints Hints) Encoding {
	if hints.Forced != "" {
		return hints.Forced
	}
	return declared(head, hints)
}

func guess(text []byte) Detection {
	name := guessLegacy(text)
	return Detection{Encoding: name, Guessed: name != UTF8}
}

// IsBinary reports whether Detect would call binary every text that starts with start, which must hold some kilobytes.
func IsBinary(start []byte, forced Encoding) bool {
	return bytes.IndexByte(start, 0) >= 0 && Detect(start, Hints{Truncated: true, Forced: forced}).Binary
}

// detectValid handles a head that is valid UTF-8. If it is pure ASCII, the text may yet be in another encoding.
func detectValid(head []byte, hints Hints) Detection {
	if shiftsToJapanese(head, hints) && isASCII(head) {
		return Detection{Encoding: iso2022JP, Guessed: named(head, hints) != iso2022JP}
	}
	if hints.Truncated && isASCII(head) { // the first other character may be still to come
		if name := named(head, hints); name != "" && !name.isWide() {
			return Detection{Encoding: name}
		}
	}
	return Detection{Encoding: UTF8}
}

// shiftsToJapanese reports whether head has an escape sequence with which ISO-2022-JP leaves ASCII.
func shiftsToJapanese(head []byte, hints Hints) bool {
	// Widening the window changes how files are read, and every existing index would have to read its texts again.
	const window = 16 << 10
	if hints.Forced != iso2022JP && !hints.HTML {
		head = head[:min(len(head), window)]
	}
	at := bytes.IndexByte(head, '\x1b')
	return at >= 0 && (bytes.Contains(head[at:], []byte("\x1b$B")) || bytes.Contains(head[at:], []byte("\x1b$@")))
}

func isASCII(text []byte) bool { return asciiPrefix(text) == len(text) }

func trimCutCharacter(head []byte) []byte {
	for start := len(head) - 1; start >= max(len(head)-utf8.UTFMax+1, 0); start-- {
		if utf8.RuneStart(head[start]) && !utf8.FullRune(head[start:]) {
			return head[:start]
		}
	}
	return head
}

// countSequences counts the valid UTF-8 characters beyond ASCII, and the bytes that belong to none.
func countSequences(text []byte) (good, bad int) {
	for i := 0; i < len(text); {
		size := 1
		if text[i] >= utf8.RuneSelf {
			if _, size = utf8.DecodeRune(text[i:]); size > 1 {
				good++
			} else {
				bad++
			}
		}
		i += size
	}
	return good, bad
}
