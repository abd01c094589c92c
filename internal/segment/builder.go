package segment

import (
	"context"
	"errors"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/walk"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// A Builder makes one segment in memory. A file that alone overflows the
// budget is spilled to disk in pieces, which Finish merges.
type Builder struct {
	*output
	budget int

	blocker  *corpus.Blocker
	postings *inverted.Builder // nil without the inverted engine
	rows     signature.File
	coder    *coder // nil without signatures

	spills     []spill
	firstBlock int // of those in memory
}

type spill struct {
	file                      *store.File
	firstBlock, blocks, files int
}

// NewBuilder starts a segment that is to take about budget bytes of memory.
// The caller must call Discard in the end.
func NewBuilder(target Target, budget int) (*Builder, error) {
	out, err := newOutput(target)
	if err != nil {
		return nil, err
	}
	b := &Builder{output: out, budget: budget}
	b.blocker = corpus.NewBlocker(target.Layout.Language, target.Layout.BlockTerms)
	b.startPiece()
	return b, nil
}

func (b *Builder) startPiece() {
	b.rows, b.firstBlock = signature.File{Width: b.Layout.Code.Width}, b.table.blocks
	if b.Layout.hasSignatures() {
		b.coder = newCoder(b.Layout, b.blocker.Vocabulary())
	}
	if b.Layout.Has(Inverted) {
		b.postings = inverted.NewBuilder(b.blocker.Vocabulary())
	}
}

// pieceSize returns the memory that a spill would free.
func (b *Builder) pieceSize() int {
	size := b.blocker.Size() + 8*cap(b.rows.Words)
	if b.coder != nil {
		size += b.coder.size()
	}
	if b.postings != nil {
		size += b.postings.Size()
	}
	return size
}

// Full reports whether further files belong in another segment.
func (b *Builder) Full() bool { return len(b.spills) > 0 || b.pieceSize()+b.table.size() >= b.budget }

// Skip records a file that has no text.
func (b *Builder) Skip(dir, name string, stamp walk.Stamp, reason string, retry bool) {
	b.table.addFile(dir, name, stamp, 0, Note{Skipped: reason, Retry: retry})
}

// Add indexes a document, and calls progress with the offset reached in its
// text. One that cannot be read to its end is recorded as skipped.
func (b *Builder) Add(ctx context.Context, dir, name string, stamp walk.Stamp, doc *corpus.Document, progress func(int64)) error {
	const checkEvery = 64
	var fatal error
	err := b.blocker.Cut(doc, doc.Size, func(block *corpus.Block) error {
		b.addBlock(block)
		if b.table.blocks%checkEvery == 0 || block.End-block.Start > 1<<16 {
			progress(block.End)
			if fatal = ctx.Err(); fatal == nil && b.pieceSize() > b.budget+b.budget/8 {
				fatal = b.spill()
			}
		}
		return fatal
	})
	var note Note
	if !doc.Plain && err == nil {
		note = Note{Format: doc.Format, Encoding: doc.Encoding, Guessed: doc.Guessed, Paged: doc.Paged}
		err = storeText(b.w, doc, doc.Size, &note)
	}
	if err != nil {
		b.Skip(dir, name, stamp, "cannot be read: "+err.Error(), true)
	} else {
		b.table.addFile(dir, name, stamp, doc.Size, note)
	}
	return fatal
}

func (b *Builder) addBlock(block *corpus.Block) {
	var opener byte
	if block.Start > 0 {
		opener = Opener(signature.Hash(b.blocker.Vocabulary().Spelling(block.Terms[0])))
	}
	b.table.addBlock(block.Start, block.Line, opener)
	if b.postings != nil {
		b.postings.Add(block, b.table.files)
	}
	if b.coder != nil {
		start := len(b.rows.Words)
		b.rows.Words = append(b.rows.Words, make([]uint64, signature.Words(b.rows.Width))...)
		b.coder.add(b.rows.Words[start:], block)
	}
}

func (b *Builder) spill() (err error) {
	s := spill{firstBlock: b.firstBlock, blocks: b.table.blocks - b.firstBlock, files: b.table.files + 1}
	s.file, err = b.scratch(func(w *store.Writer) error {
		w.Section(rowsSection)
		if err := sigindex.WriteRows(w, b.rows); err != nil || b.postings == nil {
			return err
		}
		w.Section(Inverted)
		return inverted.Write(w, b.postings.Entries(), s.blocks, s.files)
	})
	b.spills = append(b.spills, s)
	b.blocker.Forget()
	b.startPiece()
	return err
}

// Finish writes the segment, and makes its bytes durable.
func (b *Builder) Finish() (Ref, error) {
	if len(b.spills) > 0 {
		return b.finishSpills()
	}
	var entries inverted.Entries
	if b.postings != nil {
		entries = b.postings.Entries()
	}
	return b.finish(b.rows, entries)
}

func (b *Builder) finishSpills() (Ref, error) {
	if err := b.spill(); err != nil {
		return Ref{}, err
	}
	rows, err := b.gatherRows(func(add func([]uint64)) error {
		for _, s := range b.spills {
			section, _ := s.file.Section(rowsSection)
			piece, err := sigindex.ReadRows(section)
			if err != nil {
				return err
			}
			add(piece.Words)
			s.file.Release()
		}
		return nil
	})
	var parts []inverted.Part
	for _, s := range b.spills {
		if section, ok := s.file.Section(Inverted); ok {
			index, openErr := inverted.Open(section, s.blocks, s.files)
			err = errors.Join(err, openErr)
			parts = append(parts, inverted.Part{
				Index:  index,
				Blocks: func(old uint32) uint32 { return old + uint32(s.firstBlock) },
				Files:  func(old uint32) uint32 { return old },
			})
		}
	}
	if err != nil {
		return Ref{}, err
	}
	return b.finish(rows, inverted.Merge(parts))
}
