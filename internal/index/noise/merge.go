package noise

import (
	"context"
	"io"
	"math"
)

// Dropped is the new number of a file that a merge leaves out.
const Dropped = math.MaxUint32

// A Part is an input of [Merge].
type Part struct {
	Stored
	// NewFile returns the new number of a file, or Dropped.
	NewFile func(old uint32) uint32
}

// MergeMemory returns the memory that [Merge] takes for stored forms of a given size. It holds two groups,
// each as rows and as slices.
func MergeMemory(size int) int { return 5 * min(size, groupRows*rowSize) }

// Merge writes one stored form with the runs of several, which it opens one at a time.
// A signature is kept as long as one of its runs is.
func Merge(ctx context.Context, w io.Writer, parts int, open func(i int) Part) error {
	m := merger{w: w}
	for i := range parts {
		part := open(i)
		for g, err := range part.groups() {
			if err == nil {
				err = m.add(ctx, g, part.NewFile)
			}
			if err != nil {
				return err
			}
		}
	}
	return m.out.write(ctx, w)
}

type merger struct {
	w   io.Writer
	out group
}

func (m *merger) add(ctx context.Context, g storedGroup, newFile func(uint32) uint32) error {
	var in group
	for i := range g.runs {
		run, err := g.run(i)
		if err != nil {
			return err
		}
		if file := newFile(uint32(run.File)); file != Dropped {
			run.File = int(file)
			in.runs = append(in.runs, run)
		}
	}
	slices, err := g.Data.Bytes(g.sliceOffset(0), width*g.sliceSize())
	if err != nil {
		return err
	}
	in.rows = transpose(slices, width)
	for i, run := range in.runs {
		if i == 0 || run.row != in.runs[i-1].row {
			if m.out.rowCount() == groupRows {
				if err := m.out.write(ctx, m.w); err != nil {
					return err
				}
				m.out = group{m.out.runs[:0], m.out.rows[:0]}
			}
			m.out.addRow(in.row(run.row))
		}
		run.row = m.out.rowCount() - 1
		m.out.runs = append(m.out.runs, run)
	}
	return ctx.Err()
}
