package charset

import (
	"io"
	"strings"
	"unicode/utf8"
)

// ForMail returns the encoding to assume for a text with this MIME charset, if the text is not plainly Unicode.
// It is empty for an unknown label, and for ASCII and UTF-8: mail programs put those on anything.
func ForMail(label string) Encoding {
	if label == "" || strings.Contains(simplify(label), "ascii") {
		return ""
	}
	if found := lookupLabel([]byte(label)); found != UTF8 {
		return found
	}
	return ""
}

// DecodeString returns a short text, such as a name, as valid UTF-8. If it is not that already, it is taken to be in
// the likely encoding, or a guessed one if that is empty.
func DecodeString(text string, likely Encoding) string {
	if utf8.ValidString(text) && !strings.ContainsAny(text, "\x00\x1b") {
		return text
	}
	found := Detect([]byte(text), Hints{Forced: likely})
	decoded, _ := io.ReadAll(found.Encoding.NewReader(strings.NewReader(text))) // decoders replace what is invalid
	return strings.ToValidUTF8(string(decoded), "\ufffd")
}
