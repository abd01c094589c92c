package analyze

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// A Token is one word's place in a text.
type Token struct {
	Start, End int // byte offsets
	Position   int // how many words come before it

	// The word lies in Tokenizer.folded, unless both are zero: then it is the
	// text itself in lower case.
	foldedStart, foldedEnd int32
}

// A Tokenizer splits texts into tokens. The zero value is ready to use. It is
// not safe for concurrent use.
type Tokenizer struct {
	text   []byte
	sieve  *Sieve
	at     int // where the next batch starts, never inside a word
	count  int
	tokens []Token
	folded []byte

	masks stripeMasks
	mixed mixedSplitter

	readings *readingSplitter // nil until second readings are first asked for
	plainEnd int              // where the next stretch with a second reading starts, or the text ends
}

// Reset starts on a new text. With a sieve, words that cannot pass it may be
// counted without being returned.
func (t *Tokenizer) Reset(text []byte, sieve *Sieve) {
	t.text, t.sieve, t.at, t.count = text, sieve, 0, 0
	t.mixed.end, t.plainEnd = 0, len(text)
}

// Next returns the next batch of tokens, and an empty one at the end of the
// text. A batch is valid until the following call.
func (t *Tokenizer) Next() []Token {
	t.tokens, t.folded = t.tokens[:0], t.folded[:0]
	if t.readings != nil {
		t.readings.clearBatch()
	}
	for len(t.tokens) == 0 && t.at < len(t.text) {
		if t.at < t.mixed.end {
			t.splitMixed(t.at, t.mixed.end)
		} else {
			t.splitStripe()
		}
	}
	return t.tokens
}

// Count returns the number of words passed so far, sieved out or not.
func (t *Tokenizer) Count() int { return t.count }

// AppendWord appends the folded word of a token of the current batch to dst.
func (t *Tokenizer) AppendWord(dst []byte, token Token) []byte {
	if token.foldedEnd != 0 {
		return append(dst, t.folded[token.foldedStart:token.foldedEnd]...)
	}
	word := t.text[token.Start:token.End]
	for dst = slices.Grow(dst, len(word)); len(word) >= 8; word = word[8:] {
		dst = binary.LittleEndian.AppendUint64(dst, binary.LittleEndian.Uint64(word)|lowerBit*eachByte)
	}
	for _, c := range word {
		dst = append(dst, c|lowerBit)
	}
	return dst
}

// lowerBit lowers an ASCII letter, and is already set in digits, '+' and '#'.
const lowerBit = 0x20

// splitStripe takes the runs that start in the next stripe of the text.
func (t *Tokenizer) splitStripe() {
	base := t.at
	size := t.masks.fill(t.text[base:], t.sieve)
	for t.at < base+size && t.at >= t.mixed.end {
		plainEnd := min(t.plainEnd-base, size)
		switch special := t.masks.nextSpecial(t.at-base, plainEnd); {
		case special < plainEnd:
			start := t.at + runStart(t.text[t.at:], base+special-t.at)
			t.splitPlain(base, t.at-base, start-base)
			t.splitMixed(start, runEnd(t.text[:t.plainEnd], base+special))
		case plainEnd < size:
			t.splitPlain(base, t.at-base, plainEnd)
			t.splitStretch()
		default:
			t.splitLastPlain(base, size)
			return
		}
	}
}

// splitLastPlain takes the rest of a stripe that has only ASCII words left.
// A run that crosses the stripe's end may turn out to be mixed.
func (t *Tokenizer) splitLastPlain(base, size int) {
	end := base + size
	start := end
	for end < len(t.text) && start > t.at && isRunByte(t.text[start-1]) {
		start--
	}
	t.splitPlain(base, t.at-base, start-base)
	t.at = start
	if start == base {
		t.splitLongRun(start, end)
	}
}

// splitLongRun takes a run whose first stripe, up to end, is all ASCII.
func (t *Tokenizer) splitLongRun(start, end int) {
	for plain := stripeSize; plain == stripeSize; end += plain {
		plain = t.masks.plainPrefix(t.text[end:])
	}
	if end < len(t.text) && isRunByte(t.text[end]) {
		t.splitMixed(start, runEnd(t.text[:t.plainEnd], end))
		return
	}
	t.tokens = append(t.tokens, Token{Start: start, End: end, Position: t.count})
	t.at, t.count = end, t.count+1
}

// splitPlain takes the ASCII words between two offsets of the stripe at base.
func (t *Tokenizer) splitPlain(base, from, to int) {
	if t.sieve != nil {
		t.sievePlain(base, from, to)
		return
	}
	edges, first := t.masks.listEdges(from, to), len(t.tokens)
	t.tokens = slices.Grow(t.tokens, len(edges)/4)[:first+len(edges)/4]
	makeTokens(t.tokens[first:], edges, t.text, base, t.count)
	t.count += len(edges) / 4
}

// makeTokens makes a token of each two edges in the stripe at base, and numbers them from position on.
//
//go:noinline
func makeTokens(tokens []Token, edges, text []byte, base, position int) {
	for i := range tokens {
		both := binary.LittleEndian.Uint32(edges[4*i : 4*i+4])
		start, end := base+int(uint16(both)), base+int(both>>16)
		if uint(end) < uint(len(text)) && text[end]|8 == '+' { // '+' or '#'
			end += nameSuffix(text, start, end)
		}
		token := &tokens[i]
		token.Start, token.End, token.Position, token.foldedStart, token.foldedEnd = start, end, position+i, 0, 0
	}
}

// sievePlain is splitPlain for the few words that pass the sieve.
func (t *Tokenizer) sievePlain(base, from, to int) {
	var carry uint64
	for group := from &^ 63; group < to; group += 64 {
		inWord := t.masks.wordsBetween(group, from, to)
		starts := inWord &^ (inWord<<1 | carry)
		carry = inWord >> 63
		marked := binary.LittleEndian.Uint64(t.masks.marked[group/8:])
		for wanted := starts & marked; wanted != 0; wanted &= wanted - 1 {
			start := base + group + bits.TrailingZeros64(wanted)
			end := runEnd(t.text, start)
			end += nameSuffix(t.text, start, end)
			position := t.count + bits.OnesCount64(starts&(wanted^(wanted-1))) - 1
			t.tokens = append(t.tokens, Token{Start: start, End: end, Position: position})
		}
		t.count += bits.OnesCount64(starts)
	}
}

// nameSuffix returns the length of the "++" or "#" that makes the one-letter
// word text[start:end] a name such as C++, and 0 if there is none.
func nameSuffix(text []byte, start, end int) int {
	if end-start != 1 || text[start]|lowerBit < 'a' {
		return 0
	}
	return suffixLength(text[end:])
}

// suffixLength returns the length of the "++" or "#" that text starts with, or 0.
func suffixLength(text []byte) int {
	switch {
	case len(text) > 0 && text[0] == '#':
		return 1
	case len(text) > 1 && text[0] == '+' && text[1] == '+':
		return 2
	}
	return 0
}

func runEnd(text []byte, at int) int {
	for at < len(text) && isRunByte(text[at]) {
		at++
	}
	return at
}
