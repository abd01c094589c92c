package analyze

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// A class says what a folded character does in a word.
type class uint8

const (
	separator  class = iota
	letter           // or digit
	mark             // belongs to the character before it, and carries meaning
	accent           // belongs to it too, and is folded away
	invisible        // neither ends a word nor is part of it
	apostrophe       // separates, but may start a possessive
	solo             // a word of its own: unspaced scripts and emoji
	flagHalf         // a regional indicator; two make a word
)

// A unit is one character of the folded text.
type unit struct {
	char  rune
	class class
}

// foldCache remembers what each character folds to.
type foldCache struct {
	pages map[rune]*[256][]unit
	// Neighbouring characters are mostly of one script, so most look-ups skip the map.
	lastPage *[256][]unit
	lastKey  rune
}

func (c *foldCache) units(r rune) []unit {
	if key := r >> 8; key != c.lastKey || c.lastPage == nil {
		if c.pages[key] == nil {
			if c.pages == nil {
				c.pages = map[rune]*[256][]unit{}
			}
			c.pages[key] = new([256][]unit)
		}
		c.lastPage, c.lastKey = c.pages[key], key
	}
	entry := &c.lastPage[r&0xff]
	if *entry == nil {
		*entry = foldRune(r)
	}
	return *entry
}

// foldRune applies compatibility normalisation, full case folding and accent
// folding to one character.
func foldRune(r rune) []unit {
	switch r {
	case '™', '℠': // their letters would join the name before them
		return []unit{{r, separator}}
	case '´': // typed for an apostrophe, but decomposes into a space
		return []unit{{r, apostrophe}}
	}
	decomposed := norm.NFKD.String(cases.Fold().String(norm.NFKD.String(string(r))))
	var kept []rune
	for _, c := range decomposed {
		c = unicode.ToLower(c) // folding leaves Cherokee in two cases
		c = commonForm(c)
		switch plain := plainLetters(c); {
		case plain != "":
			kept = append(kept, []rune(plain)...)
		case len(kept) == 0 || classOf(c) != accent || makesLetter(kept[len(kept)-1], c):
			kept = append(kept, c)
		}
	}
	var units []unit
	for _, c := range norm.NFC.String(string(kept)) {
		units = append(units, unit{c, classOf(c)})
	}
	return units
}

// plainLetters spells the Latin letters that have no decomposition as people
// type them on a keyboard without them.
func plainLetters(r rune) string {
	switch r {
	case 'æ':
		return "ae"
	case 'œ':
		return "oe"
	case 'þ':
		return "th"
	case 'ø':
		return "o"
	case 'đ', 'ð':
		return "d"
	case 'ł':
		return "l"
	case 'ħ':
		return "h"
	case 'ı':
		return "i"
	}
	return ""
}

// commonForm returns the ASCII form of a digit of any script, and one form for each
// letter that Arabic and Persian write differently. Other characters stay as they are.
func commonForm(r rune) rune {
	switch r {
	case '\u06a9': // keheh is kaf
		return '\u0643'
	case '\u06cc', '\u0649': // Farsi yeh and alef maksura are yeh
		return '\u064a'
	case '\u0629', '\u06c1', '\u06d5': // ta marbuta, heh goal and ae are heh
		return '\u0647'
	case '\u0671': // alef wasla is alef
		return '\u0627'
	}
	if r < utf8.RuneSelf || !unicode.IsDigit(r) {
		return r
	}
	zero := r // Unicode keeps each script's digits in a row, from 0 to 9
	for unicode.IsDigit(zero - 1) {
		zero--
	}
	return '0' + (r-zero)%10
}

// makesLetter reports whether an accent turns base into another letter of its
// alphabet (й, ў, ї), and so must stay.
func makesLetter(base, accent rune) bool {
	return accent == '\u0306' && (base == 'и' || base == 'у') || accent == '\u0308' && base == 'і'
}

func classOf(r rune) class {
	switch {
	case isApostrophe(r):
		return apostrophe
	case isInvisible(r):
		return invisible
	case r >= 0x1F1E6 && r <= 0x1F1FF:
		return flagHalf
	case r >= 0x1160 && r <= 0x11FF: // the vowel and final of a decomposed Hangul syllable
		return mark
	case isEmoji(r), isUnspaced(r):
		return solo
	case unicode.IsMark(r) && isAccent(r):
		return accent
	case unicode.IsMark(r):
		return mark
	case unicode.IsLetter(r), unicode.IsNumber(r):
		return letter
	}
	return separator
}

func isApostrophe(r rune) bool { return r == '\'' || r == '’' || r == '‘' || r == 'ʼ' }

func isInvisible(r rune) bool {
	const tatweel = 0x0640
	skinTone := r >= 0x1F3FB && r <= 0x1F3FF
	return r == tatweel || skinTone ||
		r >= 0x80 && unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}

func isEmoji(r rune) bool {
	pictorial := r >= 0x1F000 && r <= 0x1FAFF || r >= 0x2600 && r <= 0x27BF ||
		r >= 0x2300 && r <= 0x23FF || r >= 0x2B00 && r <= 0x2BFF
	// Emoji newer than Go's tables are unassigned in them.
	return pictorial && (unicode.Is(unicode.So, r) || !unicode.IsGraphic(r))
}

func isUnspaced(r rune) bool {
	const longVowel = 'ー'
	return r == longVowel || r >= 0x0E00 && (unicode.IsLetter(r) || unicode.IsMark(r) || r == '〇') &&
		unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul, unicode.Bopomofo,
			unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar)
}

// isAccent picks from the marks those that writers often leave out: the
// general diacritics, and the vowel points of Hebrew and Arabic.
func isAccent(r rune) bool {
	return r < 0x0700 || r >= 0x1AB0 && r <= 0x1AFF || r >= 0x1DC0 && r <= 0x1DFF ||
		r >= 0x20D0 && r <= 0x20FF || r >= 0xFE20 && r <= 0xFE2F
}

// Unspaced reports whether a folded word is one character of a script that is
// written without spaces, or an emoji.
func Unspaced(word string) bool {
	r, _ := utf8.DecodeRuneInString(word)
	return r >= 0x80 && classOf(r) != letter
}

// Spelling returns text as an exact search compares it: with its case and
// accents, but composed, without invisible characters, and with plain
// apostrophes and hyphens.
func Spelling(text string) string {
	if isASCII(text) {
		return text
	}
	return norm.NFC.String(strings.Map(func(r rune) rune {
		switch {
		case isInvisible(r):
			return -1
		case isApostrophe(r):
			return '\''
		case r == '‐' || r == '‑':
			return '-'
		}
		return r
	}, text))
}
