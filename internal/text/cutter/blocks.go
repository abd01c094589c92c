// Package cutter cuts texts into blocks for the index. Beyond what the public corpus.Blocker gives, its blocks can
// hold second readings and pairs of adjacent words, leave out noise, and come in parts.
package cutter

import (
	"bytes"
	"io"
	"math"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/cpu/hugepage"
	"github.com/sigsearch/sigsearch/internal/cpu/prefetch"
	"github.com/sigsearch/sigsearch/internal/text/chunk"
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
	Partial    bool             // more of the block follows: see [Blocker.CutInParts]
	Ambiguous  bool             // it may not start at its first term: see UseReadings and UseFilter

	// Pairs has a [Pair] for each two words that are adjacent in some reading, stop words too, if the second is in
	// this block. They are distinct. It is set under [Blocker.UsePairs], for a whole block or its last part.
	Pairs []uint32
	// PairsUnknown says that there were too many to list, or that they are random: see [WordFilter].
	PairsUnknown bool
}

// A WordCount says how often a word occurs.
type WordCount struct {
	Word  analyze.WordID
	Count uint32
}

// AppendWords appends the words of a block to dst, whose elements are the public corpus.WordCount.
func AppendWords[W ~struct {
	Word  analyze.WordID
	Count uint32
}](dst []W, block *Block) []W {
	for _, word := range block.Words {
		dst = append(dst, W(word))
	}
	return dst
}

// A Blocker cuts texts into blocks. It is not safe for concurrent use.
type Blocker struct {
	language    analyze.Language
	blockTerms  int
	vocabulary  *analyze.Vocabulary
	words       []wordState
	blockNumber uint32 // of the open block, from 1
	block       Block
	// visited has the hashes of the open block's terms that were already passed on
	// in a Partial block. It is nil if there was none.
	visited map[xxh3.Uint128]bool

	filter   filterState
	readings bool
	pairs    *pairFinder // nil unless they are wanted
	// Word positions in the text: of the chunk's first word, and of the open block's.
	chunkPosition, blockPosition int64

	chunker   chunk.Reader
	tokenizer analyze.Tokenizer
	ids       []analyze.WordID
}

// wordState is what the Blocker knows of one spelling, as a word and as a term.
type wordState struct {
	count       uint32 // in the open block
	term        analyze.WordID
	lastBlock   uint32 // the last block that had this term
	fingerprint uint16 // of its term
	role        role
}

type role uint8

const (
	unstemmed role = iota
	stopWord
	contentWord
)

// NewBlocker returns a Blocker for blocks of blockTerms terms, the papers' D.
func NewBlocker(language analyze.Language, blockTerms int) *Blocker {
	b := &Blocker{language: language, blockTerms: max(blockTerms, 1)}
	b.Forget()
	return b
}

// UseReadings makes blocks hold the words of second readings too. An [analyze.Ambiguity]
// is never divided, so a block may end before it is full. And one that has fewer than
// [LeastWords] words in some reading goes on although it is full.
func (b *Blocker) UseReadings() { b.readings = true }

// LeastWords returns how many words every block but a text's last has, however it is read.
func LeastWords(blockTerms int) int { return (blockTerms + 3) / 4 }

// Vocabulary returns the spellings behind the IDs in blocks.
func (b *Blocker) Vocabulary() *analyze.Vocabulary { return b.vocabulary }

// Forget starts a new vocabulary, to bound memory. It may be called from Cut's
// visit function, after the last use of the block.
func (b *Blocker) Forget() {
	b.vocabulary, b.words = analyze.NewVocabulary(b.language), nil
	b.block.Words = b.block.Words[:0]
}

// Size returns the bytes of memory that the vocabulary takes.
func (b *Blocker) Size() int {
	const stateSize = 16
	return b.vocabulary.Size() + stateSize*cap(b.words)
}

// Cut calls visit for each block of the first size bytes of text. The block is
// valid during the call. An error from visit ends the cutting.
func (b *Blocker) Cut(text io.ReaderAt, size int64, visit func(*Block) error) error {
	return b.CutInParts(text, size, visit, func(int64) (bool, error) { return false, nil })
}

// CutInParts is [Blocker.Cut] for a caller that must not wait for the end of a
// block, which in very long words or very few may be gigabytes away. After each
// megabyte or less it tells pause the offset reached; an error from that ends the
// cutting. If pause asks for a part, visit gets the open block as it stands, marked
// Partial, and may call Forget. The next block visited is then the rest of that
// one, with only the Words that follow and the Terms that are new.
func (b *Blocker) CutInParts(
	text io.ReaderAt, size int64, visit func(*Block) error, pause func(offset int64) (part bool, err error),
) error {
	b.chunkPosition, b.blockPosition = 0, 0
	b.openBlock(0, 0)
	if b.pairs != nil {
		b.pairs.startText()
	}
	var line, end int64
	var visitErr error
	err := b.chunker.Each(text, 0, size, func(piece chunk.Chunk) bool {
		line, visitErr = b.cutChunk(piece, line, size, visit)
		end = piece.Offset + int64(len(piece.Text))
		if visitErr == nil && end < size {
			var part bool
			if part, visitErr = pause(end); part && visitErr == nil && len(b.block.Words) > 0 {
				visitErr = b.closePart(end, visit)
			}
		}
		return visitErr == nil
	})
	switch {
	case visitErr != nil:
		return visitErr
	case err != nil || len(b.block.Words) == 0 && b.visited == nil:
		return err
	}
	return b.closeBlock(end, visit)
}

func countLines(text []byte) int64 { return int64(bytes.Count(text, []byte{'\n'})) }

// lookUpWords sets ids to the vocabulary's IDs for the tokenizer's current batch of words.
func (b *Blocker) lookUpWords() {
	if b.filter.omitted == nil {
		b.ids = b.vocabulary.AppendIDs(b.ids[:0], &b.tokenizer)
	} else {
		b.lookUpOmitting()
	}
	b.growWords()
	prefetch.Elements(b.words, b.ids) // for addWords
}

// growWords gives every word of the vocabulary a state.
func (b *Blocker) growWords() { b.words = hugepage.Extend(b.words, b.vocabulary.Len()) }

// room returns how many more terms fit in the open block.
func (b *Blocker) room() int { return b.blockTerms - len(b.visited) - len(b.block.Terms) }

// addWords adds the batch's words from next up to end, and returns the index of
// the first that does not fit in the block.
func (b *Blocker) addWords(next, end int) int {
	for next < end {
		if room := b.room(); room > 0 {
			next = b.addBatch(next, end, room)
			continue
		}
		id := b.ids[next]
		if b.words[id].count == 0 && !b.addNewWord(id, b.blockTerms-len(b.visited)) {
			break
		}
		b.words[id].count++
		next++
	}
	return next
}

// addAnyway adds a word, even if that overfills the block.
func (b *Blocker) addAnyway(id analyze.WordID) {
	if b.words[id].count == 0 {
		b.addNewWord(id, math.MaxInt)
	}
	b.words[id].count++
}

// countNewTerms returns how many of some words have a term that the open block lacks.
func (b *Blocker) countNewTerms(ids []analyze.WordID) (n int) {
	for _, id := range ids {
		if b.words[id].role == unstemmed {
			b.stem(id)
		}
		if word := b.words[id]; word.role == contentWord && b.words[word.term].lastBlock != b.blockNumber {
			if b.visited == nil || !b.visited[b.hash(word.term)] {
				n++
			}
		}
	}
	return n
}

// addBatch is the fast path of addWords. It stops once room words are new to the block, so
// the block cannot overflow. Whether a word is new is unpredictable, so the loops do not branch on it.
func (b *Blocker) addBatch(next, end, room int) int {
	var before [256]uint32
	var fresh [256]analyze.WordID
	ids := b.ids[next:min(end, next+len(before))]
	ids = ids[:countWords(b.words, ids, room, &before)]
	n := 0
	for i, id := range ids {
		fresh[uint8(n)] = id
		n += isZero(before[uint8(i)])
	}
	for _, id := range fresh[:n] {
		b.addNewWord(id, math.MaxInt)
	}
	return next + len(ids)
}

// countWords counts words until room of them are new, and returns how many that took. It notes the count that each
// had before. No address depends on a count, so that the cache misses overlap.
//
//go:noinline
func countWords(words []wordState, ids []analyze.WordID, room int, before *[256]uint32) (taken int) {
	for ; taken < len(ids) && room > 0; taken++ {
		word := &words[ids[taken]]
		count := word.count
		before[uint8(taken)], word.count = count, count+1
		room -= isZero(count)
	}
	return taken
}

func isZero(n uint32) int { return int((uint64(n) - 1) >> 63) }

// addNewWord adds a word that the block does not have yet. It returns false, and adds
// nothing, if that would give the block more than most terms.
func (b *Blocker) addNewWord(id analyze.WordID, most int) bool {
	if b.words[id].role == unstemmed {
		b.stem(id)
	}
	word := &b.words[id]
	if term := &b.words[word.term]; word.role == contentWord && term.lastBlock != b.blockNumber {
		if b.visited == nil || !b.visited[b.hash(word.term)] {
			if len(b.block.Terms) >= most {
				return false
			}
			b.block.Terms = append(b.block.Terms, word.term)
		}
		term.lastBlock = b.blockNumber
	}
	b.block.Words = append(b.block.Words, WordCount{Word: id})
	return true
}

func (b *Blocker) stem(id analyze.WordID) {
	term := b.vocabulary.Term(id)
	b.growWords()
	word := &b.words[id]
	word.term, word.role, word.fingerprint = term, contentWord, Fingerprint(b.vocabulary.Spelling(term))
	if b.language.IsStop(string(b.vocabulary.Spelling(term))) {
		word.role = stopWord
	}
}

func (b *Blocker) openBlock(start, line int64) {
	for _, w := range b.block.Words {
		b.words[w.Word].count = 0
	}
	b.blockNumber, b.visited = b.blockNumber+1, nil
	b.block = Block{Start: start, Line: line, Terms: b.block.Terms[:0], Words: b.block.Words[:0]}
}

func (b *Blocker) closeBlock(end int64, visit func(*Block) error) error {
	b.block.End = end
	if b.pairs != nil && !b.block.Partial {
		b.block.Pairs, b.block.PairsUnknown = b.pairs.pairs, b.filter.isRandom(end-b.block.Start) || b.pairs.unknown
		defer b.pairs.startBlock()
	}
	for i := range b.block.Words {
		w := &b.block.Words[i]
		w.Count = b.words[w.Word].count
	}
	return visit(&b.block)
}

// closePart visits the open block as it stands, and opens it again empty. Its terms
// are remembered by their hashes, which outlive the vocabulary.
func (b *Blocker) closePart(end int64, visit func(*Block) error) error {
	visited := b.visited
	if visited == nil {
		visited = map[xxh3.Uint128]bool{}
	}
	for _, term := range b.block.Terms {
		visited[b.hash(term)] = true
	}
	b.block.Partial = true
	ambiguous, err := b.block.Ambiguous, b.closeBlock(end, visit)
	b.openBlock(b.block.Start, b.block.Line)
	b.visited, b.block.Ambiguous = visited, ambiguous
	return err
}

func (b *Blocker) hash(term analyze.WordID) xxh3.Uint128 {
	return xxh3.Hash128(b.vocabulary.Spelling(term))
}
