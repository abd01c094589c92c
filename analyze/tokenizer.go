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
}

// Reset starts on a new text. With a sieve, words that cannot pass it may be
// counted without being returned.
func (t *Tokenizer) Reset(text []byte, sieve *Sieve) {
	t.text, t.sieve, t.at, t.count = text, sieve, 0, 0
	t.mixed.end = 0
}

// Next returns the next batch of tokens, and an empty one at the end of the
// text. A batch is valid until the following call.
func (t *Tokenizer) Next() []Token {
	t.tokens, t.folded = t.tokens[:0], t.folded[:0]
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
	for _, c := range t.text[token.Start:token.End] {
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
		special := t.masks.nextSpecial(t.at-base, size)
		if special == size {
			t.splitLastPlain(base, size)
			return
		}
		start := base + special
		for start > t.at && isRunByte(t.text[start-1]) {
			start--
		}
		t.splitPlain(base, t.at-base, start-base)
		t.splitMixed(start, runEnd(t.text, base+special))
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
		t.splitMixed(start, runEnd(t.text, end))
	}
}

// splitPlain takes the ASCII words between two offsets of the stripe at base.
func (t *Tokenizer) splitPlain(base, from, to int) {
	n := len(t.tokens)
	tokens := slices.Grow(t.tokens, (to-from)/2+1)
	tokens = tokens[:cap(tokens)]
	masks, text, count := &t.masks, t.text, t.count
	var carry uint64
	for group := from &^ 63; group < to; group += 64 {
		inWord := binary.LittleEndian.Uint64(masks.word[group/8:])
		if group < from {
			inWord &= ^uint64(0) << (from - group)
		}
		if to-group < 64 {
			inWord &= 1<<(to-group) - 1
		}
		starts := inWord &^ (inWord<<1 | carry)
		carry = inWord >> 63
		wanted := starts
		if t.sieve != nil {
			wanted &= binary.LittleEndian.Uint64(masks.marked[group/8:])
		}
		for ; wanted != 0; wanted &= wanted - 1 {
			at := group + bits.TrailingZeros64(wanted)
			length := bits.TrailingZeros64(^(binary.LittleEndian.Uint64(masks.word[at>>3:]) >> (at & 7)))
			start := base + at
			end := start + length
			if length > 56 {
				end = runEnd(text, start)
			}
			if end < len(text) && text[end]|8 == '+' { // '+' or '#'
				end += nameSuffix(text, start, end)
			}
			token := &tokens[n]
			token.Start, token.End = start, end
			token.Position = count + bits.OnesCount64(starts&(wanted^(wanted-1))) - 1
			token.foldedStart, token.foldedEnd = 0, 0
			n++
		}
		count += bits.OnesCount64(starts)
	}
	t.tokens, t.count = tokens[:n], count
}

// nameSuffix returns the length of the "++" or "#" that makes the one-letter
// word text[start:end] a name such as C++, and 0 if there is none.
func nameSuffix(text []byte, start, end int) int {
	switch {
	case end-start != 1 || end == len(text) || text[start]|lowerBit < 'a':
		return 0
	case text[end] == '#':
		return 1
	case text[end] == '+' && end+1 < len(text) && text[end+1] == '+':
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
