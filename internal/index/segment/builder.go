package segment

import (
	"cmp"
	"context"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/cpu/hugepage"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/index/ngram"
	"github.com/sigsearch/sigsearch/internal/index/noise"
	"github.com/sigsearch/sigsearch/internal/index/pair"
	"github.com/sigsearch/sigsearch/internal/text/cutter"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/signature"
)

// A Builder makes one segment. It buffers postings and signatures in memory. If a single file overflows the
// budget, the buffer is spilled to scratch files, which Finish merges.
type Builder struct {
	*output
	budget int

	blocker  *cutter.Blocker
	words    corpus.Block      // of the block in hand, as the postings take them
	postings *inverted.Builder // nil without the inverted engine
	evidence *evidenceBuilder
	noise    *noise.Builder
	rows     signature.File
	coder    *Coder         // nil without signatures
	ngrams   *ngram.Builder // nil without n-gram signatures
	pairs    *pair.Builder  // nil without pair signatures

	blockTerms int  // the terms of all blocks
	continued  bool // the last block is not complete

	spills       []spill
	firstBlock   int // the first block in the buffer
	spilledTerms int // an upper bound: spills may share terms
	longestTerm  int // in the spills
}

// NewBuilder starts a segment that is to take about budget bytes of memory, and
// half as much again while tables grow and engines are written. The caller must
// call Discard in the end.
func NewBuilder(target Target, budget int) (*Builder, error) {
	out, err := newOutput(target)
	if err != nil {
		return nil, err
	}
	b := &Builder{output: out, budget: budget}
	b.blocker = cutter.NewBlocker(target.Layout.Language, target.Layout.BlockTerms)
	b.blocker.UseReadings()
	b.noise = noise.NewBuilder(target.Layout.Language)
	b.blocker.UseFilter(b.noise)
	if target.Layout.Ngrams {
		b.ngrams = new(ngram.Builder)
	}
	if target.Layout.Pairs {
		b.pairs = new(pair.Builder)
		b.blocker.UsePairs()
	}
	b.startBuffer()
	return b, nil
}

func (b *Builder) startBuffer() {
	b.rows, b.firstBlock = signature.File{Width: b.Layout.Code.Width}, b.table.blocks
	b.evidence = newEvidenceBuilder(b.Layout.Language)
	if b.Layout.Engines.HasSignatures() {
		b.coder = NewCoder(b.Layout, b.blocker.Vocabulary())
	}
	if b.Layout.Has(engines.Inverted) {
		b.postings = inverted.NewBuilder(b.blocker.Vocabulary())
	}
}

// bufferSize returns the memory that a spill would free.
func (b *Builder) bufferSize() int {
	size := b.blocker.Size() + 8*cap(b.rows.Words) + b.evidence.size() + b.noise.Size()
	if b.coder != nil {
		size += b.coder.size()
	}
	if b.postings != nil {
		size += b.postings.Size()
	}
	if b.ngrams != nil {
		size += b.ngrams.Size()
	}
	if b.pairs != nil {
		size += b.pairs.Size()
	}
	return size
}

// overflows reports whether the buffer must be spilled.
func (b *Builder) overflows() bool { return b.bufferSize() > b.budget+b.budget/8 }

// Full reports whether further files belong in another segment.
func (b *Builder) Full() bool {
	size := b.bufferSize() + b.table.size()
	return len(b.spills) > 0 || size >= b.budget || size+b.enginesMemory() >= b.budget+b.budget/4
}

func (b *Builder) enginesMemory() int {
	terms := b.spilledTerms + b.blocker.Vocabulary().Len()
	return b.Layout.writeMemory(counts{b.table.files, b.table.blocks, terms, b.blockTerms})
}

// Skip records a file that has no text.
func (b *Builder) Skip(dir, name string, stamp walk.Stamp, reason string, retry bool) {
	b.table.addFile(dir, name, stamp, 0, Note{Skipped: reason, Retry: retry})
}

// addDocument indexes a file or one part of it, and calls progress with the offset reached in its text.
// If that cannot be read to its end, it returns the error and leaves the entry open.
func (b *Builder) addDocument(
	ctx context.Context, dir, name string, stamp walk.Stamp, doc *corpus.Document, note Note, progress func(int64),
) (unreadable, fatal error) {
	const checkBlocks, checkWords = 64, 1 << 13
	words := 0 // since the last check
	b.continued = false
	b.noise.Begin(b.table.files, doc.Size)
	err := b.blocker.CutInParts(doc, doc.Size, func(block *cutter.Block) error {
		b.addBlock(block)
		if words += len(block.Words); block.Partial || b.table.blocks%checkBlocks == 0 || words >= checkWords {
			if words, fatal = 0, ctx.Err(); fatal == nil && (block.Partial || b.overflows()) {
				fatal = b.spill(ctx, block.Partial)
			}
		}
		return fatal
	}, func(offset int64) (bool, error) {
		progress(offset)
		return b.overflows(), ctx.Err()
	})
	if err == nil {
		fatal = b.addNgrams(ctx, doc)
	} else if b.continued && b.pairs != nil {
		b.pairs.AddUnknown() // the block will never be complete
	}
	if !doc.Plain && err == nil {
		note.Format, note.Encoding, note.Guessed, note.Paged = doc.Format, doc.Encoding, doc.Guessed, doc.Paged
		err = storeText(ctx, b.w, doc, doc.Size, &note)
	}
	if err == nil {
		profile := b.evidence.add(b.table.files, EvidenceDocument(Join(dir, name), doc))
		note.Title = profile.Title
		b.table.demote(profile.Demotions)
		b.table.addFile(dir, name, stamp, doc.Size, note)
	}
	return err, cmp.Or(fatal, ctx.Err())
}

func (b *Builder) addBlock(block *cutter.Block) {
	rowWords := signature.Words(b.rows.Width)
	if !b.continued {
		var firstTerm byte
		if block.Ambiguous {
			firstTerm = AnyFirstTerm
		} else if block.Start > 0 {
			term := b.blocker.Vocabulary().Spelling(block.Terms[0])
			if firstTerm = FirstTermHash(signature.Hash(term)); string(term) == cutter.Omitted {
				firstTerm = AnyFirstTerm
			}
		}
		if b.table.addBlock(block.Start, block.Line, firstTerm); b.coder != nil {
			b.rows.Words = hugepage.Extend(b.rows.Words, len(b.rows.Words)+rowWords)
		}
	}
	b.continued, b.blockTerms = block.Partial, b.blockTerms+len(block.Terms)
	b.addPairs(block)
	if b.postings != nil {
		b.words.Words = cutter.AppendWords(b.words.Words[:0], block)
		b.postings.Add(&b.words, b.table.files)
	}
	if b.coder != nil {
		b.coder.Add(b.rows.Words[len(b.rows.Words)-rowWords:], block)
	}
}

// End must be called after the last file. It returns the least memory that Finish needs, which is at most one and
// a half budgets unless a single file is too large for that.
func (b *Builder) End(ctx context.Context) (needed int, err error) {
	const worthSpilling = 1 << 20
	needed = b.table.size() + b.enginesMemory()
	size := b.bufferSize()
	if len(b.spills) == 0 && (size < worthSpilling || size+needed <= b.budget+b.budget/2) {
		return size + needed, nil
	}
	err = b.spill(ctx, false)
	b.blocker, b.postings, b.evidence, b.coder = nil, nil, nil, nil
	return needed, err
}

// Finish writes the segment within so many bytes of memory, and syncs it. End must have been called.
func (b *Builder) Finish(ctx context.Context, memory int) (Ref, error) {
	if len(b.spills) > 0 {
		return b.finishSpills(ctx, memory)
	}
	var entries inverted.Entries
	if b.postings != nil {
		entries = b.postings.EntriesContext(ctx)
	}
	evidence := allEvidence{b.evidence.entries(ctx), b.evidence.sortedDefinitions()}
	return b.finish(ctx, rowSet{File: b.rows}, entries, evidence, b.ngrams.Flush, b.pairs.Flush, b.noise.Flush)
}
