package segment

import (
	"context"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// A spill is a builder's buffer, moved to a scratch file: its signatures, its ranking evidence, and an inverted
// index whose blocks count from firstBlock. A block that goes on in the next spill is in both indexes, and has its
// signature in the later one.
type spill struct {
	*Scratch
	firstBlock, blocks, rows, files int
	complete                        int // the blocks that end in it
}

// spill moves the buffer to a file. If open, its last block is not complete.
func (b *Builder) spill(ctx context.Context, open bool) (err error) {
	s := spill{firstBlock: b.firstBlock, blocks: b.table.blocks - b.firstBlock, files: b.table.files + 1}
	if s.complete = s.blocks; open {
		s.complete--
	}
	var openRow []uint64
	if open && b.coder != nil {
		last := len(b.rows.Words) - signature.Words(b.rows.Width)
		b.rows.Words, openRow = b.rows.Words[:last], slices.Clone(b.rows.Words[last:])
	}
	s.rows = b.rows.Len()
	s.Scratch, err = b.scratch(func(w *store.Writer) error {
		if err := s.write(ctx, w, evidenceSection, b.trackLongestTerm(b.evidence.entries(ctx))); err != nil {
			return err
		}
		if err := writeDefinitions(w, b.evidence.sortedDefinitions(), s.files); err != nil {
			return err
		}
		if err := b.writeNgrams(ctx, w, b.ngrams.Flush); err != nil {
			return err
		}
		if err := b.writePairs(ctx, w, b.pairs.Flush); err != nil {
			return err
		}
		if err := writeNoise(ctx, w, b.noise.Flush); err != nil {
			return err
		}
		w.Section(rowsSection)
		if err := sigindex.WriteRows(interrupt.Writer(ctx.Err, w), b.rows); err != nil || b.postings == nil {
			return err
		}
		return s.write(ctx, w, engines.Inverted, b.trackLongestTerm(b.postings.EntriesContext(ctx)))
	})
	if err != nil {
		return err
	}
	b.spills, b.spilledTerms = append(b.spills, s), b.spilledTerms+b.blocker.Vocabulary().Len()
	b.blocker.Forget()
	if b.startBuffer(); open {
		b.firstBlock, b.rows.Words = b.firstBlock-1, openRow
	}
	return nil
}

// write adds one of the spill's inverted indexes to its file.
func (s spill) write(ctx context.Context, w *store.Writer, section string, entries inverted.Entries) error {
	w.Section(section)
	return inverted.Write(w, interrupt.Seq(ctx.Err, entries), s.blocks, s.files)
}

func (b *Builder) trackLongestTerm(entries inverted.Entries) inverted.Entries {
	return func(yield func(*inverted.Entry, error) bool) {
		for entry, err := range entries {
			if err == nil {
				b.longestTerm = max(b.longestTerm, len(entry.Term))
			}
			if !yield(entry, err) {
				return
			}
		}
	}
}

// finishSpills writes the segment of a builder that has spilled all it had.
func (b *Builder) finishSpills(ctx context.Context, memory int) (Ref, error) {
	rows, err := b.gatherRows(ctx, memory, func(add func([]uint64)) error {
		for _, s := range b.spills {
			if err := eachRow(ctx, s.File, b.rows.Width, s.rows, func(_ int, row []uint64) { add(row) }); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return Ref{}, err
	}
	// Each spill being merged holds a stream, and copies of its current term.
	const fewest, most = 4, 32
	fanIn := memory / 4 / (store.StreamSize + 3*b.longestTerm)
	if err := b.reduceSpills(ctx, min(max(fanIn, fewest), most)); err != nil {
		return Ref{}, err
	}
	entries := mergeSpills(b.spills, engines.Inverted)
	evidence := allEvidence{mergeSpills(b.spills, evidenceSection), joinDefinitions(ctx, b.spills)}
	return b.finish(ctx, rows, entries, evidence, joinNgrams(b.spills), joinPairs(b.spills), joinNoise(b.spills))
}

// reduceSpills merges the inverted indexes and the n-gram and pair signatures of neighbouring spills, at most limit
// at a time, until no more than limit are left. Their rows are lost.
func (b *Builder) reduceSpills(ctx context.Context, limit int) error {
	for at := 0; len(b.spills) > limit; at++ {
		if at >= len(b.spills)-1 {
			at = 0
		}
		group := b.spills[at:min(at+min(limit, len(b.spills)-limit+1), len(b.spills))]
		first, last := group[0], group[len(group)-1]
		end := last.firstBlock + last.blocks
		s := spill{firstBlock: first.firstBlock, blocks: end - first.firstBlock, files: last.files}
		s.complete = last.firstBlock + last.complete - first.firstBlock
		var err error
		s.Scratch, err = b.scratch(func(w *store.Writer) error {
			err := s.write(ctx, w, evidenceSection, mergeSpills(group, evidenceSection))
			if err == nil {
				err = writeDefinitions(w, joinDefinitions(ctx, group), s.files)
			}
			if err == nil {
				err = b.writeNgrams(ctx, w, joinNgrams(group))
			}
			if err == nil {
				err = b.writePairs(ctx, w, joinPairs(group))
			}
			if err == nil {
				err = writeNoise(ctx, w, joinNoise(group))
			}
			if err != nil || !b.Layout.Has(engines.Inverted) {
				return err
			}
			return s.write(ctx, w, engines.Inverted, mergeSpills(group, engines.Inverted))
		})
		if err != nil {
			return err
		}
		for _, merged := range group {
			merged.Remove()
		}
		b.spills = slices.Replace(b.spills, at, at+len(group), s)
	}
	return nil
}

// mergeSpills returns the entries in one section of consecutive spills, with blocks that count from the first
// one's. It reads nothing until they are ranged over.
func mergeSpills(spills []spill, name string) inverted.Entries {
	return func(yield func(*inverted.Entry, error) bool) {
		var parts []inverted.Part
		for _, s := range spills {
			section, _ := s.Section(name)
			index, err := inverted.Open(section.Stream(), s.blocks, s.files)
			if err != nil {
				yield(nil, err)
				return
			}
			before := uint32(s.firstBlock - spills[0].firstBlock)
			parts = append(parts, inverted.Part{
				Index:  index,
				Blocks: func(old uint32) uint32 { return before + old },
				Files:  func(old uint32) uint32 { return old },
			})
		}
		inverted.Merge(parts)(yield)
	}
}

// joinDefinitions returns the definitions of consecutive spills.
func joinDefinitions(ctx context.Context, spills []spill) definitionList {
	var parts []definitionPart
	for _, s := range spills {
		parts = append(parts, definitionPart{file: s.File, files: s.files})
	}
	return mergeDefinitions(ctx, parts)
}
