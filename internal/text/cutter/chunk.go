package cutter

import (
	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/text/chunk"
)

// cutChunk adds the words of one chunk of text, and visits each block that they fill.
// It takes the number of line ends before the chunk, and returns the number after it.
func (b *Blocker) cutChunk(piece chunk.Chunk, line, size int64, visit func(*Block) error) (int64, error) {
	c := chunkCutter{Blocker: b, piece: piece, line: line, visit: visit}
	if b.readings {
		b.tokenizer.ResetWithReadings(piece.Text, nil)
	} else {
		b.tokenizer.Reset(piece.Text, nil)
	}
	for tokens := b.tokenizer.Next(); len(tokens) > 0; tokens = b.tokenizer.Next() {
		if c.addTokens(tokens); c.err != nil {
			return c.line, c.err
		}
	}
	b.chunkPosition += int64(b.tokenizer.Count())
	if piece.Offset+int64(len(piece.Text)) < size {
		c.line += countLines(piece.Text[c.counted:])
	}
	return c.line, nil
}

// A chunkCutter is a Blocker at work on one chunk.
type chunkCutter struct {
	*Blocker
	piece chunk.Chunk
	visit func(*Block) error
	err   error // from visit

	line        int64 // how many line ends come before counted
	counted     int   // an offset in the chunk
	previousEnd int   // of the last word of the batch before
}

// addTokens adds the tokenizer's batch.
func (c *chunkCutter) addTokens(tokens []analyze.Token) {
	c.lookUpFiltered(tokens)
	next, ambiguities := 0, c.tokenizer.Ambiguities()
	for i := 0; i < len(ambiguities) && c.err == nil; i++ {
		a := &ambiguities[i]
		if c.addPlain(tokens[:a.First], next); c.err == nil {
			c.addAmbiguity(a)
		}
		next = a.First + len(a.Words)
	}
	c.addPlain(tokens, next)
	c.previousEnd = tokens[len(tokens)-1].End
}

// addPlain adds the tokens from the given one on, which are in no ambiguity.
func (c *chunkCutter) addPlain(tokens []analyze.Token, next int) {
	for ; c.err == nil; next++ {
		first := next
		next = c.addWords(first, len(tokens))
		if c.pairs.addPlain(c.ids[first:next], c.words); next == len(tokens) {
			return
		}
		previousEnd := c.previousEnd
		if next > 0 {
			previousEnd = tokens[next-1].End
		}
		// Words that come from one character, as from ½, stay together.
		if token := tokens[next]; token.Start >= previousEnd {
			c.startBlock(token.Start, token.Position, false)
		}
		c.addAnyway(c.ids[next])
		c.pairs.addPlain(c.ids[next:next+1], c.words)
	}
}

// addAmbiguity adds the words of all its readings to one block.
func (c *chunkCutter) addAmbiguity(a *analyze.Ambiguity) {
	if room := c.room(); room < len(a.Words) && c.countNewTerms(c.ids[a.First:][:len(a.Words)]) > max(room, 0) {
		c.startBlock(a.Start, a.Position, true)
	}
	for i := range a.Words {
		if !a.Words[i].Repeated {
			c.addAnyway(c.ids[a.First+i])
		}
	}
	c.pairs.addAmbiguity(a, c.ids[a.First:][:len(a.Words)], c.words)
}

// startBlock visits the open block and starts another at an offset of the chunk, unless the open one is too short.
func (c *chunkCutter) startBlock(start, position int, ambiguous bool) {
	if c.chunkPosition+int64(position)-c.blockPosition < int64(LeastWords(c.blockTerms)) {
		return
	}
	c.line += countLines(c.piece.Text[c.counted:start])
	c.counted, c.blockPosition = start, c.chunkPosition+int64(position)
	c.err = c.closeBlock(c.piece.Offset+int64(start), c.visit)
	c.openBlock(c.piece.Offset+int64(start), c.line)
	if c.block.Ambiguous = ambiguous; c.words == nil {
		c.lookUpWords()
	}
}
