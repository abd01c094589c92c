package analyze

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"strings"
)

// A Sieve lets a [Tokenizer] skip, at the speed of a literal search, most of
// the ASCII words that start with none of a few prefixes. It lets others
// through too: it is a filter, not a match.
type Sieve struct {
	pairs []bytePair
	inner bool // the pairs may be anywhere in a word
}

// A bytePair is the first and a later byte of a prefix.
type bytePair struct {
	first, last byte
	gap         int
}

// maxPairs is where the passes over the text cost as much as they save.
const maxPairs = 32

// NewSieve returns a sieve for folded words with one of the given prefixes,
// or nil, which passes every word, if no sieve would help. A prefix may
// start with *, which stands for any characters.
func NewSieve(prefixes []string) *Sieve {
	sieve := &Sieve{}
	for _, prefix := range prefixes {
		prefix, inner := strings.CutPrefix(prefix, "*")
		if sieve.inner = sieve.inner || inner; prefix == "" || inner && !isRunByte(prefix[0]) {
			return nil
		}
		if !isASCII(prefix) {
			continue // such words come from mixed runs, which are never sieved
		}
		gap := min(len(prefix)-1, maxGap)
		if pair := (bytePair{prefix[0], prefix[gap], gap}); !slices.Contains(sieve.pairs, pair) {
			sieve.pairs = append(sieve.pairs, pair)
		}
	}
	if len(sieve.pairs) > maxPairs {
		return nil
	}
	return sieve
}

// mark sets a bit for each byte of text at which one of the prefixes may start.
func (s *Sieve) mark(text, marked []byte) {
	clear(marked)
	for _, p := range s.pairs {
		markPairs(text, marked, p.first, p.last, p.gap)
	}
}

// spreadMarks extends each mark of a stripe back to the start of its word.
func spreadMarks(marked, inWord []byte) {
	var carry uint64
	for at := len(marked) - 8; at >= 0; at -= 8 {
		// With the bits reversed, adding a mark to its word carries through all the bytes before it.
		word := bits.Reverse64(binary.LittleEndian.Uint64(inWord[at:]))
		marks := bits.Reverse64(binary.LittleEndian.Uint64(marked[at:])) & word
		var sum uint64
		sum, carry = bits.Add64(word, marks, carry)
		binary.LittleEndian.PutUint64(marked[at:], bits.Reverse64(sum^word|marks))
	}
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= 0x80 {
			return false
		}
	}
	return true
}
