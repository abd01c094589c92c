package noise

import (
	"unsafe"

	"github.com/sigsearch/sigsearch/analyze"
)

// A level says how readily a word is taken for noise. Each takes all the words that the one before does.
// The levels and their tests are part of the stored form.
type level uint16

const (
	sparse level = iota // among ordinary text, only what no name or number looks like
	dense               // among little but noise, also its shorter and less odd pieces
	dump                // in a hex dump, also single bytes and offsets
	never
)

// The kinds of character in a word.
const (
	digit = 1 << iota
	lower
	upper
	notHex
	notBase // of DNA or RNA
	other   // no ASCII letter or digit
)

var kinds = func() (kinds [256]uint8) {
	for c := range kinds {
		kinds[c] = other
	}
	for c := '0'; c <= '9'; c++ {
		kinds[c] = digit | notBase
	}
	for c := 'a'; c <= 'z'; c++ {
		var kind uint8
		if c > 'f' {
			kind |= notHex
		}
		if c != 'a' && c != 'c' && c != 'g' && c != 't' && c != 'u' && c != 'n' {
			kind |= notBase
		}
		kinds[c], kinds[c-'a'+'A'] = kind|lower, kind|upper
	}
	return kinds
}()

const (
	// fewestLetters is the length of the shortest term without a digit that can be noise. So a search for an
	// ordinary word never looks at the signatures.
	fewestLetters = 12
	// shortestPart is the length of the shortest noise that can touch another letter or digit, as the part of
	// a camelCase name and the word after \n do.
	shortestPart = 16
)

// levelOf returns the first level at which a token of a text is noise, if its term is long enough: see [mayBeNoise].
func levelOf(text []byte, token analyze.Token) level {
	word := text[token.Start:token.End]
	touches := token.Start > 0 && kinds[text[token.Start-1]] != other ||
		token.End < len(text) && kinds[text[token.End]] != other
	if len(word) < 2 || touches && len(word) < shortestPart {
		return never
	}
	if len(word) >= 18 && word[0] == '0' && word[1] == 'x' {
		word = word[2:]
	}
	var has uint8
	for _, c := range word {
		has |= kinds[c]
	}
	switch n := len(word); {
	case has&other != 0 || has&digit == 0 && n < fewestLetters:
		return never
	case has&notHex == 0:
		return levelOfHex(n, has)
	case has&notBase == 0:
		return sparse
	}
	return levelOfMixed(word, has)
}

func levelOfHex(length int, has uint8) level {
	if isNumber := has&(lower|upper) == 0; length >= 16 || length >= 7 && !isNumber {
		return sparse
	}
	return dump
}

// levelOfMixed is for base64, base32, protein and the like, which it must tell from long words and names.
func levelOfMixed(word []byte, has uint8) level {
	n, bothCases := len(word), has&(lower|upper) == lower|upper
	switch {
	case n < 4:
		return never
	case n > 128 || n >= 32 && !bothCases:
		return sparse
	case has&upper == 0:
		return never
	case !bothCases:
		return dense
	}
	// A name changes from small letters to capitals or digits once for each of its parts, and noise at every
	// second or third character.
	changes, previous := 0, kinds[word[0]]
	for _, c := range word[1:] {
		kind := kinds[c]
		if (kind^previous)&(digit|lower|upper) != 0 && (previous&upper == 0 || kind&lower == 0) {
			changes++
		}
		previous = kind
	}
	switch {
	case changes >= 4 && 10*changes >= 3*n:
		return sparse
	case changes > 0 || kinds[word[1]]&upper != 0:
		return dense
	}
	return never
}

// mayBeNoise reports whether a word with this term can be noise.
func mayBeNoise(term []byte) bool {
	var has uint8
	for _, c := range term {
		has |= kinds[c]
	}
	return has&other == 0 && (len(term) >= fewestLetters || len(term) >= 2 && has&digit != 0)
}

// termOf returns the term of a folded word, which may share its memory.
func termOf(language analyze.Language, word []byte) []byte {
	term := language.Term(unsafe.String(unsafe.SliceData(word), len(word)))
	return unsafe.Slice(unsafe.StringData(term), len(term))
}

// A cursor finds the ambiguities of a batch's tokens, which must be asked for in order.
type cursor []analyze.Ambiguity

// place returns the text that must be read to meet a token again, and whether an earlier reading has the same word.
func (c *cursor) place(tokens []analyze.Token, i int) (start, end int, repeated bool) {
	for len(*c) > 0 && (*c)[0].First+len((*c)[0].Words) <= i {
		*c = (*c)[1:]
	}
	if len(*c) > 0 && (*c)[0].First <= i {
		a := &(*c)[0]
		return a.Start, a.End, a.Words[i-a.First].Repeated
	}
	return tokens[i].Start, tokens[i].End, false
}
