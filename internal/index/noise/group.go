package noise

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"iter"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/sigindex"
)

var errMalformed = fmt.Errorf("%w: the signatures of noise are malformed", store.ErrCorrupt)

// A group is some runs and their signatures, in memory.
type group struct {
	runs []Run
	rows []byte
}

func (g *group) rowCount() int     { return len(g.rows) / rowSize }
func (g *group) row(i int) []byte  { return g.rows[i*rowSize:][:rowSize] }
func (g *group) addRow(row []byte) { g.rows = append(g.rows, row...) }

func (g *group) write(ctx context.Context, w io.Writer) error {
	if len(g.runs) == 0 {
		return nil
	}
	data := binary.LittleEndian.AppendUint32(nil, uint32(len(g.runs)))
	data = binary.LittleEndian.AppendUint32(data, uint32(g.rowCount()))
	for i := range g.runs {
		data = g.runs[i].append(data)
	}
	if _, err := w.Write(data); err != nil {
		return err
	}
	if _, err := w.Write(transpose(g.rows, g.rowCount())); err != nil {
		return err
	}
	return ctx.Err()
}

// transpose returns the columns of a matrix of bits with so many rows, each padded to a whole byte.
func transpose(matrix []byte, rows int) []byte {
	rowBytes, columnBytes := len(matrix)/rows, (rows+7)/8
	columns := make([]byte, 8*rowBytes*columnBytes)
	for top := 0; top < rows; top += 8 {
		for left := range rowBytes {
			var square uint64
			for i := range min(8, rows-top) {
				square |= uint64(matrix[(top+i)*rowBytes+left]) << (8 * i)
			}
			// Swap across the diagonal the corners of the squares of side 2, then 4, then 8.
			square = swapBits(swapBits(swapBits(square, 0x00aa00aa00aa00aa, 7), 0x0000cccc0000cccc, 14), 0xf0f0f0f0, 28)
			for i := range 8 {
				columns[(8*left+i)*columnBytes+top/8] = byte(square >> (8 * i))
			}
		}
	}
	return columns
}

// swapBits exchanges the bits of a mask with those some places higher.
func swapBits(x, mask uint64, distance uint) uint64 {
	differ := (x ^ x>>distance) & mask
	return x ^ differ ^ differ<<distance
}

// A Stored is the stored form for a segment with so many files.
type Stored struct {
	Data  sigindex.Data
	Files int
}

// A storedGroup is a group that is read in place.
type storedGroup struct {
	Stored
	offset     int // of its runs
	runs, rows int
}

func (s Stored) groups() iter.Seq2[storedGroup, error] {
	return func(yield func(storedGroup, error) bool) {
		const headerSize = 8
		for offset := 0; offset < s.Data.Len(); {
			header, err := s.Data.Bytes(offset, headerSize)
			d := store.NewDecoder(header)
			g := storedGroup{s, offset + headerSize, int(d.Uint32()), int(d.Uint32())}
			offset = g.sliceOffset(width)
			if err == nil && (g.rows == 0 || g.rows > groupRows || offset > s.Data.Len()) {
				err = errMalformed
			}
			if !yield(g, err) || err != nil {
				return
			}
		}
	}
}

func (g storedGroup) sliceSize() int          { return (g.rows + 7) / 8 }
func (g storedGroup) sliceOffset(bit int) int { return g.offset + runSize*g.runs + bit*g.sliceSize() }

func (g storedGroup) run(i int) (Run, error) {
	data, err := g.Data.Bytes(g.offset+runSize*i, runSize)
	if err != nil {
		return Run{}, err
	}
	run := parseRun(data)
	if run.File >= g.Files || run.row >= g.rows || run.level >= never {
		return Run{}, errMalformed
	}
	return run, nil
}

// Runs yields every run, in the order of the text. It ends after an error.
func (s Stored) Runs() iter.Seq2[Run, error] {
	return func(yield func(Run, error) bool) {
		for g, err := range s.groups() {
			for i := 0; i < g.runs && err == nil; i++ {
				var run Run
				if run, err = g.run(i); err == nil && !yield(run, nil) {
					return
				}
			}
			if err != nil {
				yield(Run{}, err)
				return
			}
		}
	}
}
