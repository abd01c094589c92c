// Package model gives the cost, in bits, of a text as a sample of a language.
//
// Each language has a table of how often one class of character follows another. Its common
// letters are classes of their own; all else falls into a few classes that every language shares.
// [Train] makes the text form of a language, and [Parse] reads it:
//
//	the name
//	= and the letters that have their own classes, in order, after the shared ones
//	a line for each class, with a character for each class that may follow: '0' + the cost
//	lines of '0' + a cost, then characters that have this cost within their shared class
//
// An empty line ends the language.
package model

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Bit is the unit of costs, which count half bits.
const Bit = 2

// The shared classes.
const (
	space = iota
	digit
	apostrophe
	symbol
	asciiLetter
	otherLetter
	han
	hiragana
	katakana
	hangul
	sharedClasses
)

// coding is a character's class, and its cost once the class is known.
type coding struct{ class, cost uint8 }

// everyday are the symbols that people type in any language, and software messages seldom have.
const everyday = "\u00a0‘“”„–—…•€£°©®™§«»±×·²½¿¡№µ"

// sharedCoding places a character of which a language knows nothing.
func sharedCoding(r rune) coding {
	switch {
	case r == ' ':
		return coding{space, 0}
	case r == '\'' || r == '’':
		return coding{apostrophe, Bit}
	case '0' <= r && r <= '9':
		return coding{digit, 3 * Bit}
	case 'a' <= r && r <= 'z':
		return coding{asciiLetter, 4 * Bit}
	case r < utf8.RuneSelf:
		return coding{space, 4 * Bit}
	case r < 0xa0 || 0xe000 <= r && r <= 0xf8ff: // controls, and private use
		return coding{symbol, 26 * Bit}
	case 0x4e00 <= r && r <= 0x9fff:
		return coding{han, 17 * Bit}
	case 0x3041 <= r && r <= 0x3096:
		return coding{hiragana, 12 * Bit}
	case 0x30a1 <= r && r <= 0x30fa || r == 'ー':
		return coding{katakana, 12 * Bit}
	case 0xac00 <= r && r <= 0xd7a3:
		return coding{hangul, 16 * Bit}
	case strings.ContainsRune(everyday, r):
		return coding{symbol, 5 * Bit}
	case r >= 0x3000 && r != utf8.RuneError:
		return coding{symbol, 16 * Bit}
	case r >= 0xc0 && (unicode.IsLetter(r) || unicode.IsMark(r)):
		return coding{otherLetter, 8 * Bit}
	}
	return coding{symbol, 10 * Bit}
}

// Language is the statistics of one language.
type Language struct {
	Name    string
	follows []string
	known   map[rune]coding
}

// Parse reads languages in the form that Train writes.
func Parse(text string) []*Language {
	var languages []*Language
	for section := range strings.SplitSeq(strings.TrimSpace(text), "\n\n") {
		lines := strings.Split(section, "\n")
		language := &Language{Name: lines[0], known: map[rune]coding{}}
		classes := sharedClasses
		for _, r := range strings.TrimPrefix(lines[1], "=") {
			language.known[r] = coding{class: uint8(classes)}
			classes++
		}
		language.follows = lines[2 : 2+classes]
		for _, line := range lines[2+classes:] {
			for _, r := range line[1:] {
				language.known[r] = coding{sharedCoding(r).class, line[0] - '0'}
			}
		}
		languages = append(languages, language)
	}
	return languages
}

// Knows reports whether r is among the characters that the language commonly uses.
func (l *Language) Knows(r rune) bool {
	_, known := l.known[r]
	return known
}

// Text is a sample made ready for costing in any language.
type Text struct {
	characters []character
	formCost   int // of what is the same in every language: capitals, and the shapes of words
}

type character struct {
	lower  rune
	shared coding
}

func (c character) isCased() bool { return unicode.IsLower(c.lower) }

// endsInOddSymbol reports whether t ends in a letter and a symbol that does not stand between words.
func (t *Text) endsInOddSymbol() bool {
	n := len(t.characters)
	return n >= 2 && t.characters[n-1].shared.class == symbol && t.characters[n-2].isCased() &&
		t.characters[n-1].lower < 0x3000 && !strings.ContainsRune("\u00a0\u00ad–—·´", t.characters[n-1].lower)
}

// endsInLoneLetter reports whether t ends in a word of one letter that is not Latin. A real text in
// such a script has longer words to prove it, but nearly any symbol or accent, misread, makes one.
func (t *Text) endsInLoneLetter() bool {
	n := len(t.characters)
	return n >= 1 && t.characters[n-1].shared.class == otherLetter && t.characters[n-1].lower >= 'Ͱ' &&
		(n == 1 || t.characters[n-2].shared.class != otherLetter)
}

// Set makes t the sample text, which starts at the start of a word.
func (t *Text) Set(text []byte) {
	// What a small letter and a capital cost in each state: at the start of a word, after a small letter,
	// after one capital, and after several.
	const start, small, oneCapital, capitals = 0, 1, 2, 3
	costs := [...][2]int{start: {0, 2 * Bit}, small: {0, 9 * Bit}, oneCapital: {0, 3 * Bit}, capitals: {6 * Bit, 0}}
	t.characters, t.formCost = t.characters[:0], 0
	state := start
	for _, r := range string(text) {
		lower := unicode.ToLower(r)
		switch {
		case lower != r:
			t.formCost += costs[state][1]
			state = oneCapital + state/oneCapital
		case unicode.IsLower(r):
			t.formCost += costs[state][0]
			state = small
		default:
			state = start
		}
		next := character{lower, sharedCoding(lower)}
		if next.isCased() && t.endsInOddSymbol() {
			t.formCost += 5 * Bit
		}
		if r == ' ' && t.endsInLoneLetter() {
			t.formCost += 6 * Bit
		}
		t.characters = append(t.characters, next)
	}
}

// Cost returns the cost of t in the language, or some cost of at least limit.
func (l *Language) Cost(t *Text, limit int) int {
	cost, class, last := t.formCost, uint8(space), ' '
	for _, c := range t.characters {
		if cost >= limit {
			break
		}
		next, known := l.known[c.lower]
		if !known {
			next = c.shared
		}
		if c.lower == last && next.class == symbol && last != utf8.RuneError {
			cost += Bit // a ruled line
			continue
		}
		cost += int(l.follows[class][next.class]-'0') + int(next.cost)
		class, last = next.class, c.lower
	}
	return cost
}
