package noise

import (
	"bytes"
	"context"
	"encoding/binary"
	"io"
	"slices"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/text/chunk"
)

// A Counter finds the words that were left out of runs. It is not safe for concurrent use.
type Counter struct {
	language  analyze.Language
	pattern   *Pattern
	sieve     *analyze.Sieve
	near      *nearMatcher // nil without edits
	chunker   chunk.Reader
	tokenizer analyze.Tokenizer
	lowered   []byte
	word      []byte
}

// NewCounter returns a counter for the words of a pattern.
func NewCounter(language analyze.Language, p *Pattern) *Counter {
	c := &Counter{language: language, pattern: p, sieve: analyze.NewSieve([]string{string(p.Start)})}
	if p.Edits > 0 {
		c.near = newNearMatcher(p.Text, p.Edits)
	}
	return c
}

// Whole returns a run that stands for all the noise in a text that has changed since it was indexed.
func Whole(size int64) Run { return Run{End: size, level: dump} }

// Each calls visit with the offset of each matching word that was left out of a run of a text.
func (c *Counter) Each(ctx context.Context, text io.ReaderAt, run Run, visit func(offset int64)) error {
	return c.chunker.Each(text, run.Start, run.End, func(piece chunk.Chunk) bool {
		if !c.mayMatch(piece.Text) {
			return ctx.Err() == nil
		}
		c.tokenizer.ResetWithReadings(piece.Text, c.sieve)
		for tokens := c.tokenizer.Next(); len(tokens) > 0; tokens = c.tokenizer.Next() {
			ambiguities := cursor(c.tokenizer.Ambiguities())
			for i, token := range tokens {
				if !c.matches(piece.Text, token, run.level) {
					continue
				}
				if _, _, repeated := ambiguities.place(tokens, i); !repeated {
					visit(piece.Offset + int64(token.Start))
				}
			}
		}
		return ctx.Err() == nil
	})
}

// matches reports whether a token is a word of the pattern, and noise at a level.
func (c *Counter) matches(text []byte, token analyze.Token, at level) bool {
	p := c.pattern
	c.word = c.tokenizer.AppendWord(c.word[:0], token)
	var term []byte
	if p.Term != nil && bytes.HasPrefix(c.word, p.Start) {
		term = termOf(c.language, c.word)
	}
	if !p.Matches(c.word, term) {
		return false
	}
	level, _ := levelOf(text, token)
	return level <= at && mayBeNoise(termOf(c.language, c.word))
}

// mayMatch rules out most texts much faster than they can be split into words.
// Noise is ASCII, and stands in the text as it is spelled.
func (c *Counter) mayMatch(text []byte) bool {
	if c.near != nil {
		return c.near.foundIn(text)
	}
	c.lowered = appendLowered(c.lowered[:0], text)
	return bytes.Contains(c.lowered, c.pattern.Text)
}

// appendLowered appends text with its ASCII letters in lower case. Digits stay; other bytes may not.
func appendLowered(dst, text []byte) []byte {
	const lowerBit = 0x20
	for dst = slices.Grow(dst, len(text)); len(text) >= 8; text = text[8:] {
		dst = binary.LittleEndian.AppendUint64(dst, binary.LittleEndian.Uint64(text)|lowerBit*0x0101010101010101)
	}
	for _, c := range text {
		dst = append(dst, c|lowerBit)
	}
	return dst
}
