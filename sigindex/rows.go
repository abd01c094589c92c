package sigindex

import (
	"fmt"
	"io"
	"math"

	"github.com/sigsearch/sigsearch/internal/store/le"
	"github.com/sigsearch/sigsearch/signature"
)

// MaxBlocks is the greatest number of blocks in one index.
const MaxBlocks = math.MaxInt32

const rowsHeaderSize = 64

// WriteRows writes the one copy of the signatures that all [SharedRows]
// organisations read: the width and the number of rows as 32-bit integers,
// zeros up to byte 64, then the rows as 64-bit words, all little-endian.
func WriteRows(w io.Writer, f signature.File) error {
	if err := (Source{Blocks: f.Len(), Signatures: f}).CheckSignatures(); err != nil {
		return err
	}
	header := [rowsHeaderSize / 4]uint32{uint32(f.Width), uint32(f.Len())}
	if _, err := w.Write(le.Bytes(header[:])); err != nil {
		return err
	}
	_, err := w.Write(le.Bytes(f.Words))
	return err
}

// CheckSignatures reports why s.Signatures cannot be indexed, if they cannot.
func (s Source) CheckSignatures() error {
	f := s.Signatures
	if err := (signature.Code{Width: f.Width, Weight: 1}).Validate(); err != nil {
		return err
	}
	if s.Blocks > MaxBlocks {
		return fmt.Errorf("%d blocks are too many for one index: split them into parts of at most %d",
			s.Blocks, MaxBlocks)
	}
	if want := s.Blocks * signature.Words(f.Width); len(f.Words) != want {
		return fmt.Errorf("%d signatures of %d bits take %d words, not %d: give one signature a block",
			s.Blocks, f.Width, want, len(f.Words))
	}
	return nil
}

// ReadRows returns all that [WriteRows] wrote. The file may share the memory
// of rows, and must not be written to.
func ReadRows(rows Data) (signature.File, error) {
	r, err := OpenRows(rows)
	if err != nil {
		return signature.File{}, err
	}
	return r.Range(0, r.Len())
}

// Rows reads parts of what [WriteRows] wrote.
type Rows struct {
	data         Data
	width, count int
}

// OpenRows reads the header of a row section.
func OpenRows(rows Data) (Rows, error) {
	if rows == nil || rows.Len() < rowsHeaderSize {
		return Rows{}, fmt.Errorf("%w: the signature rows are missing", ErrCorrupt)
	}
	b, err := rows.Bytes(0, rowsHeaderSize)
	if err != nil {
		return Rows{}, err
	}
	header := le.View[uint32](b)
	r := Rows{rows, int(header[0]), int(header[1])}
	if r.width < 1 || r.width > signature.MaxWidth || r.count > MaxBlocks || rows.Len() != r.offset(r.count) {
		return Rows{}, fmt.Errorf("%w: %d bytes cannot be %d rows of %d bits", ErrCorrupt, rows.Len(), r.count, r.width)
	}
	return r, nil
}

// Len returns the number of rows.
func (r Rows) Len() int { return r.count }

// Width returns the width of a row in bits.
func (r Rows) Width() int { return r.width }

// Range returns the rows from first up to end, which must not be written to.
func (r Rows) Range(first, end int) (signature.File, error) {
	if first < 0 || first > end || end > r.count {
		return signature.File{}, fmt.Errorf("%w: rows %d to %d are not among the %d stored",
			ErrCorrupt, first, end, r.count)
	}
	b, err := r.data.Bytes(r.offset(first), r.offset(end)-r.offset(first))
	return signature.File{Width: r.width, Words: le.View[uint64](b)}, err
}

func (r Rows) offset(row int) int { return rowsHeaderSize + row*8*signature.Words(r.width) }
