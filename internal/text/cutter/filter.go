package cutter

import "github.com/sigsearch/sigsearch/analyze"

// Omitted is the spelling that stands for a word which was left out. No word or pattern of a query matches it.
const Omitted = "\x7f\x7f\x7f"

// A WordFilter chooses words that blocks leave out, and takes on the task of finding them.
type WordFilter interface {
	// Omit marks the tokens that are left out, or returns nil if none is. The marks must last until the next call.
	// Random says that the other words are mostly random too, so that their pairs are not worth listing.
	Omit(Batch) (marks []bool, random bool)
}

// A Batch is some consecutive words of a text.
type Batch struct {
	Tokenizer *analyze.Tokenizer // whose current batch it is
	Tokens    []analyze.Token
	Text      []byte // that the tokens point into
	Offset    int64  // of Text in the whole text
}

// UseFilter makes blocks hold [Omitted] in place of the words that a filter chooses. So that ordinary text
// pays nothing, the filter sees only the batches that are rich in new words, and those that follow one from which
// it took words.
func (b *Blocker) UseFilter(filter WordFilter) { b.filter.WordFilter = filter }

type filterState struct {
	WordFilter
	omitted     []bool          // in the current batch
	tokens      []analyze.Token // likewise
	random      bool            // likewise
	randomBytes int64           // of such batches since the last block ended
	watched     int             // how many more batches the filter sees, whatever their words
}

const (
	watchedBatches = 32
	// A batch is rich in new words if they make up one part in newShare of its bytes.
	newShare = 16
	// longestOmitting is the length in bytes at which a block that leaves words out ends, although it is not full.
	longestOmitting = 16 << 10
)

// lookUpFiltered is lookUpWords for a batch that the filter has not seen yet.
func (c *chunkCutter) lookUpFiltered(tokens []analyze.Token) {
	f := &c.filter
	f.tokens, f.omitted, f.random = tokens, nil, false
	watched := f.watched > 0
	if watched {
		f.watched--
	} else {
		known := c.vocabulary.Len()
		if c.lookUpWords(); f.WordFilter == nil || !c.isRichInNewWords(tokens, known) {
			return
		}
	}
	f.omitted, f.random = f.Omit(Batch{&c.tokenizer, tokens, c.piece.Text, c.piece.Offset})
	if watched || f.omitted != nil {
		c.lookUpWords()
	}
	if f.omitted != nil {
		f.watched = watchedBatches
		c.endLongBlock(tokens[0])
	}
	if f.random {
		f.randomBytes += int64(tokens[len(tokens)-1].End - tokens[0].Start)
	}
}

// lookUpOmitting sets ids to the words of the current batch, with [Omitted] for those that the filter has marked.
func (b *Blocker) lookUpOmitting() {
	f, omitted := &b.filter, b.vocabulary.ID([]byte(Omitted))
	b.ids = b.ids[:0]
	for i, token := range f.tokens {
		id := omitted
		if !f.omitted[i] {
			id = b.vocabulary.TokenID(&b.tokenizer, token)
		}
		b.ids = append(b.ids, id)
	}
}

// isRandom is called once for each block, with its length. It reports whether most of that is in random batches.
func (f *filterState) isRandom(length int64) bool {
	random := 2*f.randomBytes > length
	if f.randomBytes = max(f.randomBytes-length, 0); !f.random {
		f.randomBytes = 0
	}
	return random
}

// isRichInNewWords looks at the spellings that the vocabulary has gained since it had so many.
func (c *chunkCutter) isRichInNewWords(tokens []analyze.Token, known int) bool {
	size := 0
	for id := known; id < c.vocabulary.Len(); id++ {
		size += len(c.vocabulary.Spelling(analyze.WordID(id)))
	}
	return size*newShare >= tokens[len(tokens)-1].End-tokens[0].Start
}

// endLongBlock starts another block at the first token of a batch, if the open one is long.
func (c *chunkCutter) endLongBlock(first analyze.Token) {
	start := first.Start
	if ambiguities := c.tokenizer.Ambiguities(); len(ambiguities) > 0 && ambiguities[0].First == 0 {
		start = ambiguities[0].Start
	}
	if c.piece.Offset+int64(start)-c.block.Start >= longestOmitting && start >= c.previousEnd {
		c.startBlock(start, first.Position, true)
	}
}
