package bitslice

import (
	"slices"

	"github.com/sigsearch/sigsearch/internal/store/le"
	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/signature"
)

// A RowView is a matrix that reads as the bytes which sigindex.WriteRows would write for the same signatures. Each
// read transposes the rows that it covers, so a search should use the slices of the Matrix instead.
type RowView struct{ Matrix Matrix }

func (v RowView) rowSize() int { return 8 * signature.Words(v.Matrix.Width) }

// Len returns the size of the rows with their header.
func (v RowView) Len() int { return section.HeaderSize + v.Matrix.Blocks*v.rowSize() }

// Bytes returns a range of the rows with their header.
func (v RowView) Bytes(offset, length int) ([]byte, error) {
	if offset < 0 || length < 0 || length > v.Len()-offset {
		return nil, section.Corrupt("%d bytes at offset %d lie outside a section of %d", length, offset, v.Len())
	}
	if offset >= section.HeaderSize {
		return v.rowBytes(offset-section.HeaderSize, length)
	}
	header := [section.HeaderSize / 4]uint32{uint32(v.Matrix.Width), uint32(v.Matrix.Blocks)}
	rows, err := v.rowBytes(0, max(0, offset+length-section.HeaderSize))
	if err != nil {
		return nil, err
	}
	return slices.Concat(le.Bytes(header[:]), rows)[offset:][:length], nil
}

// rowBytes is Bytes with an offset that counts from the first row.
func (v RowView) rowBytes(offset, length int) ([]byte, error) {
	if length == 0 {
		return nil, nil
	}
	size := v.rowSize()
	file, err := v.Matrix.Rows(offset/size, (offset+length+size-1)/size)
	if err != nil {
		return nil, err
	}
	return le.Bytes(file.Words)[offset%size:][:length], nil
}
