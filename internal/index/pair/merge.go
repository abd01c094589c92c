package pair

import (
	"cmp"
	"context"
	"io"

	"github.com/sigsearch/sigsearch/internal/index/packed"
	"github.com/sigsearch/sigsearch/internal/store/section"
)

// A Part is an input of [Merge].
type Part struct {
	Index *Index
	// Keeps reports whether a block goes into the result. If it is nil, all do.
	Keeps func(block int) bool
}

// MergeMemory returns the most bytes that [Merge] holds for this index.
func (x *Index) MergeMemory() int {
	const stepMemory = 48 // a step may bring a second one, and the list grows
	return x.blocks*(3*placeSize+packed.RunMemory) + x.steps*stepMemory
}

// Merge writes one stored form with the blocks that several keep, in their order. It joins their slices as they
// are, reading forward, and so holds only the steps and a few bytes for each block.
func Merge(ctx context.Context, w io.Writer, parts []Part) error {
	var m merger
	for _, part := range parts {
		numbers, err := m.addBlocks(ctx, part)
		if err == nil {
			err = m.addSteps(part.Index, numbers)
		}
		if err != nil {
			return err
		}
	}
	out := m.places.startSection(w, m.steps)
	for _, runs := range m.runs {
		if err := out.PutRuns(ctx, runs); err != nil {
			return err
		}
	}
	return out.Close()
}

type merger struct {
	places placeList
	runs   [classes][]packed.Run
	steps  []step
	ends   []step // for each key of the last part, its level at that part's end, where it returns to 0
}

// addBlocks takes the blocks that a part keeps. It returns, for each of its blocks and for its end, how many blocks
// of the result come before.
func (m *merger) addBlocks(ctx context.Context, part Part) (numbers []uint32, _ error) {
	x := part.Index
	numbers = make([]uint32, 0, x.blocks+1)
	for first := 0; first < x.blocks; first += pageBlocks {
		places, err := x.readPlaces(first)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
		for i, place := range places {
			numbers = append(numbers, uint32(len(m.places.places)))
			class, number := splitPlace(place)
			if err := x.checkPlace(class, number); err != nil {
				return nil, err
			}
			if (part.Keeps == nil || part.Keeps(first+i)) && m.places.add(int(class)) != unsigned {
				m.runs[class] = packed.Extend(m.runs[class], &x.classes[class], int(number))
			}
		}
	}
	return append(numbers, uint32(len(m.places.places))), nil
}

// addSteps takes an index's steps, with new numbers for their blocks. Each spill of a long text starts by repeating
// the levels of the one before. Those steps are left out here, as all of them together might not fit in memory.
func (m *merger) addSteps(x *Index, numbers []uint32) error {
	steps, err := section.Array[uint64](x.data, section.HeaderSize, x.steps)
	before, start := m.ends, int(numbers[0])
	m.ends = nil
	for i, s := range steps {
		s = newStep(keyOf(s), int(numbers[min(blockOf(s), x.blocks)]), levelOf(s))
		if i+1 == len(steps) || keyOf(steps[i+1]) != keyOf(s) {
			m.ends = append(m.ends, newStep(keyOf(s), int(numbers[x.blocks]), levelOf(s)))
		}
		repeats := false
		for ; len(before) > 0 && keyOf(before[0]) <= keyOf(s); before = before[1:] {
			if repeats = before[0] == s; !repeats {
				m.steps = append(m.steps, newStep(keyOf(before[0]), start, 0))
			}
		}
		if !repeats {
			m.steps = append(m.steps, s)
		}
	}
	for _, end := range before {
		m.steps = append(m.steps, newStep(keyOf(end), start, 0))
	}
	return err
}
