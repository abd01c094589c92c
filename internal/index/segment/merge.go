package segment

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/signature"
)

// A Selection is some of a segment's files.
type Selection struct {
	*Segment
	Chosen signature.Signature
}

// Merge writes one segment with the chosen files of several, without reading the files themselves. The layout of
// the inputs must convert to the target's, and memory must be at least the sum of their [Segment.MergeMemory].
func Merge(ctx context.Context, target Target, inputs []Selection, memory int) (Ref, error) {
	out, err := newOutput(target)
	if err != nil {
		return Ref{}, err
	}
	defer out.Discard()
	var parts []inverted.Part
	for _, input := range inputs {
		part, err := out.copyFiles(ctx, input)
		if err == nil && target.Layout.Has(engines.Inverted) {
			part.Index, err = input.streamInverted(ctx)
		}
		if err = cmp.Or(input.Err(), err); err != nil {
			return Ref{}, err
		}
		parts, memory = append(parts, part), memory-input.tableMemory()
	}
	evidence, err := copyEvidence(ctx, inputs, parts)
	if err != nil {
		return Ref{}, err
	}
	rows, err := out.gatherRows(ctx, memory, func(add func([]uint64)) error {
		for i, input := range inputs {
			err := eachRow(ctx, input.file, target.Layout.Code.Width, input.blocks, func(block int, row []uint64) {
				if parts[i].Blocks(uint32(block)) != inverted.Dropped {
					add(row)
				}
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return Ref{}, err
	}
	ngrams, pairs := copyNgrams(inputs, parts), copyPairs(inputs, parts)
	return out.finish(ctx, rows, inverted.Merge(parts), evidence, ngrams, pairs, copyNoise(inputs, parts))
}

// streamInverted opens the inverted engine for passes over all of it.
func (s *Segment) streamInverted(ctx context.Context) (*inverted.Index, error) {
	section, _ := s.file.Section(engines.Inverted)
	return inverted.Open(contextStream{section.Stream(), ctx}, s.blocks, s.files)
}

// A contextStream is a stream whose reads fail once a context has ended. It can stop a merge even while that skips
// the terms of dead files, and so yields no entry.
type contextStream struct {
	*store.Stream
	ctx context.Context
}

func (s contextStream) Bytes(offset, length int) ([]byte, error) {
	if err := s.ctx.Err(); err != nil {
		return nil, err
	}
	return s.Stream.Bytes(offset, length)
}

// copyFiles adds the chosen files to the table, and returns their new numbers.
func (o *output) copyFiles(ctx context.Context, input Selection) (inverted.Part, error) {
	defer input.Release()
	newFiles := slices.Repeat([]uint32{inverted.Dropped}, input.Files())
	newBlocks := slices.Repeat([]uint32{inverted.Dropped}, input.Blocks())
	firstTerms, texts, coded := input.FirstTerms(), input.texts.Stream(), input.Coded()
	var extents []Extent
	var demotions []byte
	if input.HasEvidence() {
		demotions = input.Demotions()
	}
	for run := range input.Runs() {
		dir := strings.Clone(run.Dir)
		for file := run.First; file < run.End; file++ {
			if err := input.checkpoint(ctx, file); err != nil {
				return inverted.Part{}, err
			}
			if !input.Chosen.Has(file) {
				continue
			}
			newFiles[file] = uint32(o.table.files)
			first, _ := input.BlockRange(file)
			extents = input.AppendExtents(extents[:0], file)
			for i, extent := range extents {
				newBlocks[first+i] = uint32(o.table.blocks)
				o.table.addBlock(extent.Start, extent.Line, firstTerms[first+i])
			}
			note := input.Note(file)
			if note.Stored {
				if err := copyText(ctx, o.w, texts, &note); err != nil {
					return inverted.Part{}, err
				}
			}
			if demotions != nil {
				o.table.demote(int(demotions[file]))
			}
			if o.Layout.Ngrams && coded.Has(file) {
				o.table.markCoded()
			}
			o.table.addFile(dir, input.Name(file), input.Stamp(file), input.Size(file), note)
		}
	}
	return inverted.Part{
		Blocks: func(old uint32) uint32 { return newBlocks[old] },
		Files:  func(old uint32) uint32 { return newFiles[old] },
	}, nil
}
