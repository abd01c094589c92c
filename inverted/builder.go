package inverted

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"slices"
	"unsafe"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/cpu/hugepage"
	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/cpu/prefetch"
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
		if list.next != 0 {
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
			b.prefetch(keys[i:])
			if i == 0 || key.term != keys[i-1].term {
				entry.reset(b.vocabulary.Spelling(key.term))
			}
			blocks, counts = b.chains.read(&b.chains.lists[key.word], blocks, counts)
			sumByFile(&entry.addForm(b.vocabulary.Spelling(key.word)).Postings, blocks, counts, b.fileOf)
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

// prefetch starts to load what will be read for some words ahead. In the order of their terms, words lie all over
// memory. The second step uses what the first one has loaded some calls before.
func (b *Builder) prefetch(keys []sortKey) {
	const first, second = 16, 8
	if len(keys) > first {
		prefetch.Line(&b.chains.lists[keys[first].word])
		b.chains.prefetchHead(&b.chains.lists[keys[second].word])
		prefetch.Line(unsafe.SliceData(b.vocabulary.Spelling(keys[second].word)))
	}
}

// sumByFile sets p to the sums of the counts of each file's blocks. Whether a block is in the same file as the last
// is unpredictable, so it does not branch on that.
//
//go:noinline
func sumByFile(p *Postings, blocks, counts, fileOf []uint32) {
	n := len(blocks)
	files, sums := slices.Grow(p.Files[:0], n)[:n], slices.Grow(p.Counts[:0], n)[:n]
	last, previous, sum := -1, Dropped, uint32(0)
	for i, block := range blocks {
		file := fileOf[block]
		other := (uint64(file^previous) + math.MaxUint32) >> 32 // 1 for another file, else 0
		last, previous, sum = last+int(other), file, sum&uint32(other-1)+counts[i]
		files[last], sums[last] = file, sum
	}
	p.Files, p.Counts = files[:last+1], sums[:last+1]
}
