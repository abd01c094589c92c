package bitslice

import (
	"github.com/sigsearch/sigsearch/internal/cpu/transpose"
	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex/internal/pace"
	"github.com/sigsearch/sigsearch/signature"
)

// Stride returns the stored size of a slice in words. Long slices are padded
// to whole cache lines; for short ones that would cost too much space.
func Stride(blocks int) int {
	words := signature.Words(blocks)
	if words < 16*lineWords {
		return words
	}
	return section.Align(words, lineWords)
}

// A Matrix is a stored bit-sliced file: Width slices, [Stride] words apart, each with a bit for each of Blocks.
type Matrix struct {
	Data                  section.Data
	Offset, Width, Blocks int
}

// End returns the offset that follows the matrix.
func (m Matrix) End() int { return m.Offset + 8*m.Width*Stride(m.Blocks) }

// Slice returns the slice of one bit, without touching its memory. The caller
// must check the slice, or the AND of several, with [Matrix.CheckEnd].
func (m Matrix) Slice(bit int) ([]uint64, error) {
	return section.Array[uint64](m.Data, m.Offset+8*bit*Stride(m.Blocks), signature.Words(m.Blocks))
}

// CheckEnd reports bits beyond the last block in a slice, or in an AND of slices.
func (m Matrix) CheckEnd(s []uint64) error {
	if m.Blocks%64 != 0 && s[m.Blocks/64]>>(m.Blocks%64) != 0 {
		return section.Corrupt("a slice has bits beyond its %d blocks", m.Blocks)
	}
	return nil
}

// Transpose is [transpose.Slices] for a paced build, with slices of [Stride] words.
func Transpose(pacer *pace.Pacer, file signature.File, order []uint32, emit func(slice []uint64)) error {
	return transpose.Slices(file, order, Stride(file.Len()), func(row int) error {
		pacer.Read(uint32(row))
		pacer.Step(64)
		return pacer.Err()
	}, emit)
}

// Rows undoes [Transpose] for the rows from first up to end. It reads the slices in order.
func (m Matrix) Rows(first, end int) (signature.File, error) {
	skipped, rowWords := first%64, signature.Words(m.Width)
	count := skipped + end - first
	file := signature.NewFile(m.Width, count)
	for word := range rowWords {
		band := make([][]uint64, min(64, m.Width-64*word))
		for bit := range band {
			var err error
			offset := m.Offset + 8*((64*word+bit)*Stride(m.Blocks)+first/64)
			if band[bit], err = section.Array[uint64](m.Data, offset, signature.Words(count)); err != nil {
				return signature.File{}, err
			}
		}
		for at := 0; at < count; at += 64 {
			var tile [64]uint64
			for bit, slice := range band {
				tile[bit] = slice[at/64]
			}
			transpose.Tile(&tile)
			for i, row := range tile[:min(64, count-at)] {
				file.Words[(at+i)*rowWords+word] = row
			}
		}
	}
	file.Words = file.Words[skipped*rowWords:]
	return file, nil
}
