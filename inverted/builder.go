package inverted

import (
	"bytes"
	"cmp"
	"context"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/cpu/hugepage"
	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
)

// A Builder collects postings in memory, up to 4 GB of them.
type Builder struct {
	vocabulary *analyze.Vocabulary
	chains     chains
	fileOf     []uint32 // for each block
}

// NewBuilder returns a builder for blocks whose words are in vocabulary.
func NewBuilder(vocabulary *analyze.Vocabulary) *Builder {
	b := &Builder{vocabulary: vocabulary}
	b.chains.addPage()
	return b
}

// Size returns the bytes of memory that the builder and its Entries take.
func (b *Builder) Size() int {
	const sortKeySize = 16
	return b.chains.size() + 4*cap(b.fileOf) + sortKeySize*len(b.chains.lists)
}

// Add adds the next block, numbering blocks from 0. File numbers must not
// decrease from one call to the next.
func (b *Builder) Add(block *corpus.Block, file int) {
	b.chains.lists = hugepage.Extend(b.chains.lists, b.vocabulary.Len())
	b.chains.addBlock(uint32(len(b.fileOf)), block.Words)
	b.fileOf = append(b.fileOf, uint32(file))
}

// A sortKey orders words by term, mostly without looking at their spellings.
type sortKey struct {
	start      uint64 // the term's first bytes
	term, word analyze.WordID
}

// sortedWords returns the words that occur in some block, in the order of their terms.
func (b *Builder) sortedWords(ctx context.Context) ([]sortKey, error) {
	v := b.vocabulary
	keys := make([]sortKey, 0, len(b.chains.lists))
	for id, list := range b.chains.lists {
		if list.head != 0 {
			term := v.Term(analyze.WordID(id))
			keys = append(keys, sortKey{keyOf(v.Spelling(term)), term, analyze.WordID(id)})
		}
	}
	return keys, interrupt.Sort(ctx.Err, keys, func(x, y sortKey) int {
		switch {
		case x.start != y.start:
			return cmp.Compare(x.start, y.start)
		case x.term != y.term:
			return bytes.Compare(v.Spelling(x.term), v.Spelling(y.term))
		}
		return cmp.Compare(x.word, y.word)
	})
}

// Entries returns the entries of the blocks added so far.
func (b *Builder) Entries() Entries { return b.EntriesContext(context.Background()) }

// EntriesContext is [Builder.Entries], except that ctx can stop the sorting of the
// terms. The entries then yield its error.
func (b *Builder) EntriesContext(ctx context.Context) Entries {
	keys, err := b.sortedWords(ctx)
	return func(yield func(*Entry, error) bool) {
		if err != nil {
			yield(nil, err)
			return
		}
		var entry Entry
		var blocks, counts, spare []uint32
		for i, key := range keys {
			if i == 0 || key.term != keys[i-1].term {
				entry.reset(b.vocabulary.Spelling(key.term))
			}
			blocks, counts = b.chains.read(b.chains.lists[key.word], blocks[:0], counts[:0])
			form := entry.addForm(b.vocabulary.Spelling(key.word))
			for j, block := range blocks {
				form.add(b.fileOf[block], counts[j])
			}
			if len(blocks) > len(entry.Blocks) {
				blocks, entry.Blocks = entry.Blocks, blocks
			}
			if len(blocks) > 0 {
				entry.Blocks, spare = appendUnion(spare[:0], entry.Blocks, blocks), entry.Blocks
			}
			if last := i+1 == len(keys) || keys[i+1].term != key.term; last && !yield(&entry, nil) {
				return
			}
		}
	}
}
