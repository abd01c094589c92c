package analyze

import (
	"bytes"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// An escape is some bytes that a reader takes for another character, or for none.
type escape struct {
	size   int // 0 if the bytes are no escape
	char   rune
	accent rune // a combining mark that follows char, or 0
}

const (
	esc = 0x1b
	// noChar is the character of a terminal sequence, which shows nothing.
	noChar = -1
	// longestEscape bounds a terminal's operating system command, which may hold an address.
	longestEscape = 1024
)

// readEscape reads the escape that text starts with, if any. Some of TeX's accents
// count only inside a word, since JSON and the shell write the same bytes for quotes.
func readEscape(text []byte, inWord bool) (e escape) {
	switch text[0] {
	case esc:
		return escape{size: terminalSequence(text[:min(len(text), longestEscape)]), char: noChar}
	case '{':
		return bracedTeX(text)
	case '%':
		e = percentEscape(text)
	case '\\':
		if len(text) > 1 && text[1] == 'n' { // the commonest by far
			return escape{size: 2, char: ' '}
		}
		if e = bareTeX(text, inWord); e.size == 0 {
			e = backslashEscape(text)
		}
	}
	if e.char == esc { // as in \033[1m
		if size := controlSequence(text[e.size:]); size > 0 {
			return escape{size: e.size + size, char: noChar}
		}
	}
	return e
}

// terminalSequence returns the length of the ECMA-48 escape sequence that text starts with, or 0.
func terminalSequence(text []byte) int {
	rest := text[1:]
	if size := controlSequence(rest); size > 0 {
		return 1 + size
	}
	if bytes.HasPrefix(rest, []byte("]")) { // a window title or a hyperlink
		switch end := bytes.IndexAny(rest, "\a\x1b\n"); {
		case end > 0 && rest[end] == '\a':
			return end + 2
		case end > 0 && bytes.HasPrefix(rest[end:], []byte("\x1b\\")):
			return end + 3
		}
		return 0
	}
	final := skipRange(rest, 0, '!', '/')
	if final < len(rest) && rest[final] >= '0' && rest[final] <= '~' {
		return final + 2
	}
	return 0
}

// controlSequence returns the length of a sequence such as [1;31m that text starts with, or 0.
func controlSequence(text []byte) int {
	const longest = 128
	if len(text) == 0 || text[0] != '[' {
		return 0
	}
	text = text[:min(len(text), longest)]
	final := skipRange(text, skipRange(text, 1, '0', '?'), ' ', '/')
	if final < len(text) && text[final] >= '@' && text[final] <= '~' {
		return final + 1
	}
	return 0
}

func skipRange(text []byte, at int, low, high byte) int {
	for at < len(text) && text[at] >= low && text[at] <= high {
		at++
	}
	return at
}

// percentEscape reads a character of a URL. It leaves most control characters, since %02x and %08d are printf's.
func percentEscape(text []byte) escape {
	e := encodedChar(text, "%", 2, 16)
	if e.size == 0 || e.char < ' ' && !strings.ContainsRune("\t\n\r\x1b", e.char) {
		return escape{}
	}
	return e
}

// backslashEscape reads an escape of JSON, C or a language like them. It takes no
// notice of a backslash before it, so that text that was escaped twice is read too.
func backslashEscape(text []byte) escape {
	if len(text) < 2 {
		return escape{}
	}
	switch text[1] {
	case 'a', 'b', 'f', 'n', 'r', 't', 'v':
		return escape{size: 2, char: ' '}
	case 'e':
		if controlSequence(text[2:]) > 0 {
			return escape{size: 2, char: esc}
		}
	case 'u', 'U':
		return unicodeEscape(text)
	case 'x':
		return byteEscape(text, `\x`, 2, 16)
	case '0', '1', '2', '3':
		if text[1] == '0' && skipRange(text[:min(len(text), 3)], 2, '0', '9') == 2 {
			return escape{size: 2, char: ' '}
		}
		return byteEscape(text, `\`, 3, 8)
	}
	return escape{}
}

// byteEscape reads escaped bytes as UTF-8 or, failing that, one of them as Latin-1.
func byteEscape(text []byte, prefix string, digits, base int) escape {
	if e := encodedChar(text, prefix, digits, base); e.size > 0 {
		return e
	}
	if value, ok := number(text, prefix, digits, base); ok {
		return escape{size: len(prefix) + digits, char: value}
	}
	return escape{}
}

// encodedChar reads one character of UTF-8 whose bytes are each a prefix and a number.
func encodedChar(text []byte, prefix string, digits, base int) escape {
	var encoded [utf8.UTFMax]byte
	step := len(prefix) + digits
	for n := range encoded {
		value, ok := number(text[n*step:], prefix, digits, base)
		if !ok || value > 0xff {
			break
		}
		encoded[n] = byte(value)
		if char, size := utf8.DecodeRune(encoded[:n+1]); char != utf8.RuneError {
			return escape{size: size * step, char: char}
		}
	}
	return escape{}
}

// unicodeEscape reads \u00e9, a pair of such surrogates, \U0001f680 or \u{e9}.
func unicodeEscape(text []byte) escape {
	if char, ok := number(text, `\u`, 4, 16); ok {
		low, _ := number(text[6:], `\u`, 4, 16)
		if pair := utf16.DecodeRune(char, low); pair != utf8.RuneError {
			return escape{size: 12, char: pair}
		}
		return escape{size: 6, char: char}
	}
	if char, ok := number(text, `\U00`, 6, 16); ok {
		return escape{size: 10, char: char}
	}
	const opening, longest = len(`\u{`), len(`\u{10ffff}`)
	if end := bytes.IndexByte(text[:min(len(text), longest)], '}'); end > opening {
		if char, ok := number(text, `\u{`, end-opening, 16); ok {
			return escape{size: end + 1, char: char}
		}
	}
	return escape{}
}

// number reads a prefix and then so many digits.
func number(text []byte, prefix string, digits, base int) (value rune, ok bool) {
	if len(text) < len(prefix)+digits || string(text[:len(prefix)]) != prefix {
		return 0, false
	}
	for _, c := range text[len(prefix):][:digits] {
		digit := int(c - '0')
		if digit > 9 {
			digit = int(c|lowerBit-'a') + 10
		}
		if digit >= base {
			return 0, false
		}
		value = value*rune(base) + rune(digit)
	}
	return value, true
}

// TeX's accent commands, and the combining mark of each.
const texAccents = "\"'`^~=.uvHckrdb"

var texMarks = [len(texAccents)]rune{
	0x308, 0x301, 0x300, 0x302, 0x303, 0x304, 0x307, 0x306, 0x30C, 0x30B, 0x327, 0x328, 0x30A, 0x323, 0x331,
}

// texLetter returns the letter that a command such as \ss stands for, or 0.
func texLetter(name []byte) rune {
	for _, letter := range [...]struct {
		name string
		char rune
	}{
		{"ss", 'ß'}, {"o", 'ø'}, {"O", 'Ø'}, {"l", 'ł'}, {"L", 'Ł'}, {"aa", 'å'}, {"AA", 'Å'},
		{"ae", 'æ'}, {"AE", 'Æ'}, {"oe", 'œ'}, {"OE", 'Œ'}, {"i", 'ı'},
	} {
		if string(name) == letter.name {
			return letter.char
		}
	}
	return 0
}

// bracedTeX reads a letter as BibTeX wants it: {\"o}, {\c c}, {\'{\i}} or {\ss}.
func bracedTeX(text []byte) escape {
	const longest = len(`{\'{\i}}`)
	if len(text) < 4 || text[1] != '\\' {
		return escape{}
	}
	inner := text[1:min(len(text), longest)]
	e, _ := texAccent(inner)
	if end := bytes.IndexByte(inner, '}'); e.size == 0 && end > 0 {
		e = escape{size: end, char: texLetter(inner[1:end])}
	}
	if e.char == 0 || !bytes.HasPrefix(inner[e.size:], []byte("}")) {
		return escape{}
	}
	e.size += 2
	return e
}

// bareTeX reads \"{o} or \ss{}, and inside a word also \"o and \c c.
func bareTeX(text []byte, inWord bool) escape {
	e, braced := texAccent(text)
	switch {
	case braced:
		return e
	case e.size > 0 && inWord && strings.IndexByte("\"'`^~c", text[1]) >= 0:
		if isOneLetter := !norm.NFC.IsNormalString(string([]rune{e.char, e.accent})); isOneLetter {
			return e
		}
	}
	for end := 2; end <= 3 && end+1 < len(text); end++ {
		if text[end] == '{' && text[end+1] == '}' && texLetter(text[1:end]) != 0 {
			return escape{size: end + 2, char: texLetter(text[1:end])}
		}
	}
	return escape{}
}

// texAccent reads an accent command with its letter, and reports whether that is in braces.
func texAccent(text []byte) (e escape, braced bool) {
	if len(text) < 3 {
		return escape{}, false
	}
	command, at := strings.IndexByte(texAccents, text[1]), 2
	braced = text[at] == '{'
	switch {
	case command < 0:
		return escape{}, false
	case braced, isLetter(text[1]) && text[at] == ' ':
		at++
	case isLetter(text[1]): // the start of a longer command
		return escape{}, false
	}
	if at+1 < len(text) && text[at] == '\\' && text[at+1] == 'i' { // the i without its dot
		at++
	}
	if at == len(text) || !isLetter(text[at]) || braced && !bytes.HasPrefix(text[at+1:], []byte("}")) {
		return escape{}, false
	}
	e = escape{size: at + 1, char: rune(text[at]), accent: texMarks[command]}
	if braced {
		e.size++
	}
	return e, braced
}
