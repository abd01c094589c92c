package segment

import (
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/sliced"
	"github.com/sigsearch/sigsearch/signature"
)

// A Selection is some of a segment's files.
type Selection struct {
	*Segment
	Chosen signature.Signature
}

// Merge writes one segment with the chosen files of several, whose layout must
// yield the target's. It reads none of the files themselves.
func Merge(ctx context.Context, target Target, inputs []Selection) (Ref, error) {
	out, err := newOutput(target)
	if err != nil {
		return Ref{}, err
	}
	defer out.Discard()
	var parts []inverted.Part
	for _, input := range inputs {
		part, err := out.copyFiles(input)
		if err == nil && target.Layout.Has(Inverted) {
			part.Index, err = input.Inverted()
		}
		if err = errors.Join(err, input.Err(), ctx.Err()); err != nil {
			return Ref{}, err
		}
		parts = append(parts, part)
	}
	rows, err := out.gatherRows(func(add func([]uint64)) error {
		for i, input := range inputs {
			rows, err := input.signatures(target.Layout.Code.Width)
			if err != nil {
				return err
			}
			for block := range input.Blocks() {
				if parts[i].Blocks(uint32(block)) != inverted.Dropped {
					add(rows.At(block))
				}
			}
			input.file.Release()
		}
		return ctx.Err()
	})
	if err != nil {
		return Ref{}, err
	}
	return out.finish(rows, func(yield func(*inverted.Entry, error) bool) {
		for entry, err := range inverted.Merge(parts) {
			if err == nil {
				err = ctx.Err()
			}
			if !yield(entry, err) || err != nil {
				return
			}
		}
	})
}

// copyFiles adds the chosen files to the table, and returns their new numbers.
func (o *output) copyFiles(input Selection) (inverted.Part, error) {
	newFiles := slices.Repeat([]uint32{inverted.Dropped}, input.Files())
	newBlocks := slices.Repeat([]uint32{inverted.Dropped}, input.Blocks())
	openers := input.Openers()
	var extents []Extent
	for run := range input.Runs() {
		dir := strings.Clone(run.Dir)
		for file := run.First; file < run.End; file++ {
			if !input.Chosen.Has(file) {
				continue
			}
			newFiles[file] = uint32(o.table.files)
			first, _ := input.BlockRange(file)
			extents = input.AppendExtents(extents[:0], file)
			for i, extent := range extents {
				newBlocks[first+i] = uint32(o.table.blocks)
				o.table.addBlock(extent.Start, extent.Line, openers[first+i])
			}
			note := input.Note(file)
			if note.Stored {
				text, err := input.texts.Bytes(note.textOffset, note.textLength)
				if err != nil {
					return inverted.Part{}, err
				}
				note.textOffset = o.w.Offset()
				_, _ = o.w.Write(text) // the writer keeps its error
			}
			o.table.addFile(dir, input.Name(file), input.Stamp(file), input.Size(file), note)
		}
	}
	return inverted.Part{
		Blocks: func(old uint32) uint32 { return newBlocks[old] },
		Files:  func(old uint32) uint32 { return newFiles[old] },
	}, nil
}

// signatures returns the rows, from whichever engine has them.
func (s *Segment) signatures(width int) (rows signature.File, err error) {
	if section, ok := s.file.Section(rowsSection); ok {
		rows, err = sigindex.ReadRows(section)
	} else {
		section, _ = s.file.Section("sliced")
		rows, err = sliced.Rows(section)
	}
	if err == nil && (rows.Width != width || rows.Len() != s.blocks) {
		err = s.file.Corrupt("has the wrong signatures")
	}
	return rows, err
}
