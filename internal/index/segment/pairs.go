package segment

import (
	"context"
	"io"

	"github.com/sigsearch/sigsearch/internal/index/pair"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/text/cutter"
	"github.com/sigsearch/sigsearch/inverted"
)

// addPairs codes the pairs of adjacent words of a block, once that is complete.
func (b *Builder) addPairs(block *cutter.Block) {
	switch {
	case b.pairs == nil || block.Partial:
	case block.PairsUnknown:
		b.pairs.AddUnknown()
	default:
		b.pairs.Add(block.Pairs)
	}
}

// writePairs adds the pair signatures to a segment or spill, if the layout has them.
func (o *output) writePairs(ctx context.Context, w *store.Writer, write sectionWriter) error {
	if !o.Layout.Pairs {
		return nil
	}
	w.Section(pairsSection)
	return write(ctx, w)
}

// streamPairs opens the pair signatures of a segment or spill for one pass.
func streamPairs(file *store.File, blocks int) (*pair.Index, error) {
	section, _ := file.Section(pairsSection)
	return pair.Open(section.Stream(), blocks)
}

// joinPairs returns the writer of the signatures of some spills.
func joinPairs(spills []spill) sectionWriter {
	return func(ctx context.Context, w io.Writer) (err error) {
		parts := make([]pair.Part, len(spills))
		for i, s := range spills {
			if parts[i].Index, err = streamPairs(s.File, s.complete); err != nil {
				return err
			}
		}
		return pair.Merge(ctx, w, parts)
	}
}

// copyPairs returns the writer of the signatures of the blocks that a merge keeps.
func copyPairs(inputs []Selection, numbers []inverted.Part) sectionWriter {
	return func(ctx context.Context, w io.Writer) (err error) {
		parts := make([]pair.Part, len(inputs))
		for i, input := range inputs {
			if parts[i].Index, err = streamPairs(input.file, input.blocks); err != nil {
				return err
			}
			parts[i].Keeps = func(block int) bool { return numbers[i].Blocks(uint32(block)) != inverted.Dropped }
		}
		return pair.Merge(ctx, w, parts)
	}
}

// HasPairs is false for a segment of format 1, and for one that was built without pair signatures.
func (s *Segment) HasPairs() bool { return s.PairBytes() > 0 }

// PairBytes returns the size of the pair signatures.
func (s *Segment) PairBytes() int {
	section, _ := s.file.Section(pairsSection)
	return section.Len()
}

// Pairs opens the pair signatures, which the segment must have. A pair is in the block of its second word.
func (s *Segment) Pairs() (*pair.Index, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	var err error
	if s.pairs == nil {
		section, _ := s.file.Section(pairsSection)
		s.pairs, err = pair.Open(section, s.blocks)
	}
	return s.pairs, err
}

// checkPairs reads all of the pair signatures, as a merge would.
func (s *Segment) checkPairs(ctx context.Context) error {
	if !s.HasPairs() {
		return nil
	}
	index, err := streamPairs(s.file, s.blocks)
	if err != nil {
		return err
	}
	return pair.Merge(ctx, io.Discard, []pair.Part{{Index: index}})
}
