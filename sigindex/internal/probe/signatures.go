package probe

import (
	"slices"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/bitslice"
	"github.com/sigsearch/sigsearch/signature"
)

// Signatures are the stored signatures that several organisations share. They lie row after row, or in the slices
// of a bit-sliced file.
type Signatures struct {
	sigindex.Rows
	sliced *bitslice.Matrix // nil for rows
}

// Open opens the rows that an organisation is given.
func Open(rows sigindex.Data) (Signatures, error) {
	r, err := sigindex.OpenRows(rows)
	if view, ok := rows.(bitslice.RowView); ok {
		return Signatures{r, &view.Matrix}, err
	}
	return Signatures{Rows: r}, err
}

// Sweep compares the query with the signature of each candidate, in file order, and clears the bits of those that
// do not cover it. Every candidate must be a block of the file.
func (s Signatures) Sweep(query, candidates signature.Signature) error {
	if s.sliced != nil {
		return s.sweepSlices(query, candidates)
	}
	file, err := s.Range(0, s.Len())
	if err == nil {
		New(query).Sweep(file, candidates)
	}
	return err
}

// sweepSlices takes 64 neighbouring signatures at a time, as [Probe.Sweep] does, and tests the query's bits in them
// until all have failed. A slice is fetched when some signature first gets as far as its bit.
func (s Signatures) sweepSlices(query, candidates signature.Signature) error {
	bits := slices.Collect(query.Bits())
	fetched := make([][]uint64, 0, len(bits))
	for i, alive := range candidates[:signature.Words(s.Len())] {
		for n := 0; alive != 0 && n < len(bits); n++ {
			if n == len(fetched) {
				slice, err := s.sliced.Slice(bits[n])
				if err != nil {
					return err
				}
				fetched = append(fetched, slice)
			}
			alive &= fetched[n][i]
		}
		candidates[i] = alive
	}
	return nil
}

// sparseBytes is a length of rows. With fewer than one candidate for each such length, the rows are fetched one by
// one, so that most are never read.
const sparseBytes = 16 << 10

// keep returns the candidates whose signatures cover the query, in the same slice.
// Every candidate must be a block of the file.
func (s Signatures) keep(query signature.Signature, candidates []uint32) ([]uint32, error) {
	if s.sliced != nil {
		return s.keepInSlices(query, candidates)
	}
	if len(candidates)*sparseBytes >= s.Len()*8*len(query) {
		file, err := s.Range(0, s.Len())
		if err != nil {
			return nil, err
		}
		return New(query).keep(file, candidates), nil
	}
	kept := candidates[:0]
	for _, block := range candidates {
		row, err := s.Range(int(block), int(block)+1)
		if err != nil {
			return nil, err
		}
		if row.At(0).Covers(query) {
			kept = append(kept, block)
		}
	}
	return kept, nil
}

func (s Signatures) keepInSlices(query signature.Signature, candidates []uint32) ([]uint32, error) {
	for bit := range query.Bits() {
		if len(candidates) == 0 {
			break
		}
		slice, err := s.sliced.Slice(bit)
		if err != nil {
			return nil, err
		}
		kept := 0
		for _, block := range candidates {
			candidates[kept] = block
			kept += int(slice[block/64] >> (block % 64) & 1) // no branch, as the bit is unpredictable
		}
		candidates = candidates[:kept]
	}
	return candidates, nil
}
