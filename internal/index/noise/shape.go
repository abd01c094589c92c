package noise

import (
	"bytes"
	"unsafe"

	"github.com/sigsearch/sigsearch/analyze"
)

// A level says how readily a word is taken for noise. Each takes all the words that the one before does.
// The levels and their tests are part of the stored form.
type level uint16

const (
	sparse   level = iota // among ordinary text, only what no word, name or number looks like
	sequence              // among little but noise, also long words in capitals, such as the last line of a protein
	encoded               // in base64, also the short words between + and /, and their camelCase parts
	dump                  // in a hex dump, also single bytes and offsets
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
	// shortest is the length of the shortest noise outside a hex dump. Shorter words are few enough for a
	// dictionary, and turn up in random text too often to be counted there.
	shortest = 4
	// longWord is the length from which a word in one case may be a sequence.
	longWord = 12
)

func kindsOf(word []byte) (has uint8) {
	for _, c := range word {
		has |= kinds[c]
	}
	return has
}

// levelOf returns the first level at which a token of a text is noise, provided that its term passes [mayBeNoise].
// mixed says that it has small letters and capitals.
func levelOf(text []byte, token analyze.Token) (_ level, mixed bool) {
	word := text[token.Start:token.End]
	if digits, isNumber := bytes.CutPrefix(word, []byte("0x")); isNumber {
		if word = digits; len(word) < 20 { // a constant in a program, rather than a hash
			return never, false
		}
	}
	n, has := len(word), kindsOf(word)
	hasLetter, mixed := has&(lower|upper) != 0, has&(lower|upper) == lower|upper
	isHex := has&notHex == 0 && has&digit != 0
	switch {
	case has&other != 0 || n < 2 || n < shortest && !isHex:
		return never, false
	case isHex && (n >= 16 || n >= shortest && hasLetter && !mixed), n >= longWord && has&notBase == 0:
		return sparse, false
	case n > 128, n >= 32 && !mixed:
		return sparse, mixed
	case isHex && (!mixed || n < shortest):
		return dump, false
	case n >= longWord && has&lower == 0:
		return sequence, false
	case mixed && 10*caseChanges(word) >= max(3*n, 40):
		return sparse, true
	case isEncoded(surroundings(text, token)):
		return encoded, mixed
	}
	return never, false
}

// surroundings returns a token with some of the letters and digits that it touches, as a camelCase part does.
// Those are in its ambiguity, and so in its run.
func surroundings(text []byte, token analyze.Token) []byte {
	const reach = 16
	start, end := token.Start, token.End
	for start > max(token.Start-reach, 0) && kinds[text[start-1]] != other {
		start--
	}
	for end < min(token.End+reach, len(text)) && kinds[text[end]] != other {
		end++
	}
	return text[start:end]
}

// isShortHex holds for a word such as 3f or 9a2c, but not for a decimal number.
func isShortHex(word []byte) bool {
	if len(word) > 4 {
		return false
	}
	has := kindsOf(word)
	return has&notHex == 0 && has&(lower|upper) != 0
}

// isEncoded reports whether a word that stands in base64 is likelier to be a piece of that than a name.
func isEncoded(word []byte) bool {
	return kindsOf(word[1:])&upper != 0 && 8*caseChanges(word) >= len(word) || hasOddTurn(word)
}

// hasOddTurn reports whether a word has what few names do: a letter after a digit, or a small one after two capitals.
func hasOddTurn(word []byte) bool {
	var second, last uint8 // the kinds of the two characters before
	for _, c := range word {
		kind := kinds[c]
		if last&digit != 0 && kind&digit == 0 || second&last&upper != 0 && kind&lower != 0 {
			return true
		}
		second, last = last, kind
	}
	return false
}

// caseChanges counts the changes between small letters, capitals and digits, except from a capital to a small
// letter. A name has one for each of its parts, and base64 nearly one for every two characters.
func caseChanges(word []byte) (changes int) {
	previous := kinds[word[0]]
	for _, c := range word[1:] {
		kind := kinds[c]
		if (kind^previous)&(digit|lower|upper) != 0 && (previous&upper == 0 || kind&lower == 0) {
			changes++
		}
		previous = kind
	}
	return changes
}

// mayBeNoise reports whether a word with this term can be noise.
func mayBeNoise(term []byte) bool {
	has := kindsOf(term)
	return has&other == 0 && (len(term) >= shortest || len(term) >= 2 && has&digit != 0)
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
