package analyze

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

// A letterCase is the kind of a character, as far as the parts of a name depend on it.
type letterCase uint8

const (
	uncased letterCase = iota
	lower
	upper
	numeral
)

// asciiCases has the kind of each ASCII letter and digit. A table has no branch for random text to mispredict.
var asciiCases = func() (kinds [256]letterCase) {
	for i := range 26 {
		kinds['a'+i], kinds['A'+i], kinds['0'+i%10] = lower, upper, numeral
	}
	return kinds
}()

// A casedChar is a character of a word, without the marks that follow it.
type casedChar struct {
	offset int32
	kind   letterCase
	ascii  byte // 0 for other characters
}

// A camelSplitter finds the parts of names such as fetchInvoiceTotals.
type camelSplitter struct {
	chars  []casedChar
	starts []int
}

// split returns the offsets in a word at which a part other than the first starts.
// They are valid until the next call.
func (s *camelSplitter) split(word []byte) []int {
	s.starts = s.starts[:0]
	if bytes.HasPrefix(word, []byte("0x")) {
		return nil
	}
	if s.classify(word); s.looksEncoded() {
		return nil
	}
	var beforeDigits letterCase // the kind of the last character that is no digit
	for i := range len(s.chars) - 2 {
		kind := s.chars[i].kind
		if kind == upper && i > 0 && (beforeDigits == lower || s.startsAfterCapitals(i)) {
			s.starts = append(s.starts, int(s.chars[i].offset))
		}
		if kind != numeral {
			beforeDigits = kind
		}
	}
	return s.starts
}

// classify sets chars to the word's characters, and two uncased ones to look ahead at.
func (s *camelSplitter) classify(word []byte) {
	chars := s.chars[:0]
	var size int
	for at := 0; at < len(word); at += size {
		char := casedChar{int32(at), asciiCases[word[at]], word[at]}
		switch size = 1; {
		case char.ascii == 'x' && at > 0 && word[at-1] == '0': // the x of a hexadecimal number is no letter
			char.kind = uncased
		case char.ascii >= utf8.RuneSelf:
			var r rune
			if r, size = utf8.DecodeRune(word[at:]); unicode.IsMark(r) {
				continue
			}
			char.kind, char.ascii = caseOf(r), 0
		}
		chars = append(chars, char)
	}
	chars = append(chars, casedChar{}, casedChar{})
	s.chars = chars
}

func caseOf(r rune) letterCase {
	switch {
	case unicode.IsLower(r):
		return lower
	case unicode.IsUpper(r):
		return upper
	case unicode.IsDigit(r):
		return numeral
	}
	return uncased
}

// startsAfterCapitals reports whether a capital starts a part although it follows
// capitals or digits, as in HTTPServer. It does not in URLs or IPv6.
func (s *camelSplitter) startsAfterCapitals(i int) bool {
	before, capital, next, after := s.chars[i-1], s.chars[i], s.chars[i+1], s.chars[i+2]
	switch {
	case next.kind != lower || before.kind != upper && before.kind != numeral:
		return false
	case next.ascii == 's' && after.kind != lower:
		return after.kind == upper && (capital.ascii == 'I' || capital.ascii == 'A') // as in URLIsValid
	}
	return next.ascii != 'v' || after.kind != numeral
}

// looksEncoded tells data such as base64 from a name. Its parts would be noise, in which
// every short word is found. It is full of what names have few of: lone small letters,
// runs of capitals, and numbers.
func (s *camelSplitter) looksEncoded() bool {
	const fewest, oneIn = 6, 4
	length, odd := len(s.chars)-2, 0
	if length < fewest {
		return false
	}
	for i, previous := 0, uncased; i < length; i++ {
		kind, next := s.chars[i].kind, s.chars[i+1].kind
		odd += int(isOdd[previous%4][kind%4][next%4])
		previous = kind
	}
	return odd >= fewest && odd*oneIn >= length
}

// isOdd is 1 for a kind of character, between two others, that starts something of which names have few.
var isOdd = func() (table [4][4][4]uint8) {
	for i := range letterCase(4 * 4 * 4) {
		previous, kind, next := i/16, i/4%4, i%4
		if kind != previous && (kind == numeral || kind == lower && next != lower || kind == upper && next == upper) {
			table[previous][kind][next] = 1
		}
	}
	return table
}()
