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
}

// Detection is how to read a text.
type Detection struct {
	Encoding Encoding
	Guessed  bool // it is not UTF-8, and neither the text nor the user named it
	Binary   bool // it is no text at all; the Encoding is then UTF8
}

// Detect finds the encoding of the text that starts with head. It believes, in this order: a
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
	good, bad := countSequences(head)
	if bytes.HasPrefix(head, []byte("\ufeff")) || good >= 4*bad {
		return Detection{Encoding: UTF8}
	}
	if hints.Forced != "" {
		return Detection{Encoding: hints.Forced}
	}
	if name := declared(head, hints.HTML); name != "" {
		return Detection{Encoding: name}
	}
	if bad == 1 && good > 0 {
		return Detection{Encoding: UTF8}
	}
	// Chinese and Japanese can fill a line of UTF-16 without a zero byte.
	if bad > len(head)/10 {
		if name := guessWide(head, hints.Truncated); name != "" {
			return Detection{Encoding: name, Guessed: true}
		}
	}
	name := guessLegacy(head)
	return Detection{Encoding: name, Guessed: name != UTF8}
}

// IsBinary reports whether Detect would call binary every text that starts with start, which must hold some kilobytes.
func IsBinary(start []byte, forced Encoding) bool {
	return bytes.IndexByte(start, 0) >= 0 && Detect(start, Hints{Truncated: true, Forced: forced}).Binary
}

// detectValid handles the valid UTF-8 that is something else, which is only ever pure ASCII.
func detectValid(head []byte, hints Hints) Detection {
	const escapeWindow = 16 << 10
	start := head[:min(len(head), escapeWindow)]
	if hints.Forced == iso2022JP {
		start = head
	}
	if at := bytes.IndexByte(start, '\x1b'); at >= 0 && isASCII(head) &&
		(bytes.Contains(start[at:], []byte("\x1b$B")) || bytes.Contains(start[at:], []byte("\x1b$@"))) {
		return Detection{Encoding: iso2022JP, Guessed: hints.Forced != iso2022JP}
	}
	if hints.Truncated { // the first other character may be still to come
		name := hints.Forced
		if name == "" {
			name = declared(head, hints.HTML)
		}
		if name != "" && !name.isWide() && isASCII(head) {
			return Detection{Encoding: name}
		}
	}
	return Detection{Encoding: UTF8}
}

func isASCII(text []byte) bool {
	for _, b := range text {
		if b >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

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

// declared returns the legacy encoding that an XML declaration or an HTML <meta> element names, if any.
// A claim of Unicode is left out, since the bytes have already failed to bear it out.
func declared(head []byte, html bool) Encoding {
	const window = 8 << 10
	head = head[:min(len(head), window)]
	var label []byte
	if tag, ok := bytes.CutPrefix(head, []byte("<?xml")); ok {
		label = attribute(tag, "encoding")
	}
	if html && len(label) == 0 {
		for _, tag := range bytes.Split(bytes.ToLower(head), []byte("<meta"))[1:] {
			if label = attribute(tag, "charset"); len(label) > 0 {
				break
			}
		}
	}
	name, err := Lookup(string(label))
	if err != nil || name == UTF8 || name.isWide() {
		return ""
	}
	return name
}

// attribute returns the value that follows name before the tag ends.
func attribute(tag []byte, name string) []byte {
	tag, _, _ = bytes.Cut(tag, []byte(">"))
	_, value, _ := bytes.Cut(tag, []byte(name))
	value = bytes.TrimLeft(value, "=\"' \t\r\n")
	if end := bytes.IndexAny(value, "\"';/? \t\r\n"); end >= 0 {
		return value[:end]
	}
	return value
}
