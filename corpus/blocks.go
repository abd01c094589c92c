package corpus

import (
	"io"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/text/cutter"
)

// A Block is a run of one text with a fixed number of distinct terms that are
// not stop words; a text's last block may have fewer. Blocks tile their text.
// Each but the first starts at the word that would have overfilled the one
// before. A text without words has no blocks.
type Block struct {
	Start, End int64
	Line       int64            // how many line ends come before Start
	Terms      []analyze.WordID // in order of appearance, without stop words
	Words      []WordCount      // every distinct word, stop words too
}

// A WordCount says how often a word occurs.
type WordCount struct {
	Word  analyze.WordID
	Count uint32
}

// A Blocker cuts texts into blocks. It is not safe for concurrent use.
type Blocker struct {
	cutter *cutter.Blocker
	block  Block
}

// NewBlocker returns a Blocker for blocks of blockTerms terms, the papers' D.
func NewBlocker(language analyze.Language, blockTerms int) *Blocker {
	return &Blocker{cutter: cutter.NewBlocker(language, blockTerms)}
}

// Vocabulary returns the spellings behind the IDs in blocks.
func (b *Blocker) Vocabulary() *analyze.Vocabulary { return b.cutter.Vocabulary() }

// Forget starts a new vocabulary, to bound memory. It may be called from Cut's
// visit function, after the last use of the block.
func (b *Blocker) Forget() { b.cutter.Forget() }

// Size returns the bytes of memory that the vocabulary takes.
func (b *Blocker) Size() int { return b.cutter.Size() }

// Cut calls visit for each block of the first size bytes of text. The block is
// valid during the call. An error from visit ends the cutting.
func (b *Blocker) Cut(text io.ReaderAt, size int64, visit func(*Block) error) error {
	return b.cutter.Cut(text, size, func(block *cutter.Block) error {
		words := cutter.AppendWords(b.block.Words[:0], block)
		b.block = Block{Start: block.Start, End: block.End, Line: block.Line, Terms: block.Terms, Words: words}
		return visit(&b.block)
	})
}
