// Package sliced is the bit-sliced signature file, as surveyed in Shanthi and
// Nadarajan's paper on the SD-tree: the file is stored column by column, and a
// search ANDs only the columns of the query's bits.
//
// It takes the space of the sequential file and reads m of its F columns for a
// word. An update touches a column for each bit of the signature. The AND uses
// AVX-512 or AVX2 where the processor has them, unless built with the purego tag.
//
// # Stored form
//
//	header    width and blocks, 32 bits each, padded to 64 bytes
//	slices    for each bit, a bit a block in 64-bit words; from 128 words up,
//	          each slice is padded to a multiple of 64 bytes
//	weights   for each slice, its number of set bits in 32 bits
package sliced

import (
	"cmp"
	"io"
	"slices"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
	"github.com/sigsearch/sigsearch/sigindex/internal/bitslice"
	"github.com/sigsearch/sigsearch/sigindex/internal/pace"
	"github.com/sigsearch/sigsearch/signature"
)

// Organisation returns the bit-sliced signature file.
func Organisation() sigindex.Organisation {
	return sigindex.Organisation{Name: "sliced", Input: sigindex.OwnCopy, Build: build, Open: open, New: newDynamic}
}

// Rows returns the signatures that a stored form was built from.
func Rows(own sigindex.Data) (signature.File, error) {
	m, err := openMatrix(own)
	if err != nil {
		return signature.File{}, err
	}
	return m.Rows(0, m.Blocks)
}

// AsRows returns a stored form in the shape of [sigindex.WriteRows], without copying it. An organisation that reads
// [sigindex.SharedRows] can be opened on that, and so needs no second copy of the signatures. It compares the same
// signatures and counts the same work, but takes their bits from the slices, so its time is not that of a file of
// rows. Any other reader gets rows that are transposed as it asks for them, and should ask for many at once.
func AsRows(own sigindex.Data) (sigindex.Data, error) {
	m, err := openMatrix(own)
	if err != nil {
		return nil, err
	}
	return bitslice.RowView{Matrix: m}, nil
}

func build(w io.Writer, src sigindex.Source) error {
	if err := src.CheckSignatures(); err != nil {
		return err
	}
	out := section.NewWriter(w)
	out.Header(src.Signatures.Width, src.Blocks)
	weights := make([]uint32, 0, src.Signatures.Width)
	err := bitslice.Transpose(pace.New(src), src.Signatures, nil, func(slice []uint64) {
		weights = append(weights, uint32(signature.Signature(slice).Weight()))
		section.Put(out, slice)
	})
	if err != nil {
		return err
	}
	section.Put(out, weights)
	return out.Flush()
}

func openMatrix(own sigindex.Data) (bitslice.Matrix, error) {
	m := bitslice.Matrix{Data: own, Offset: section.HeaderSize}
	if err := section.Header(own, &m.Width, &m.Blocks); err != nil {
		return m, err
	}
	if arguments.CheckWidth(m.Width) != nil {
		return m, section.Corrupt("a bit-sliced file cannot have %d slices", m.Width)
	}
	return m, section.CheckSize(own, m.End()+4*m.Width)
}

type index struct{ bitslice.Matrix }

func open(own, _ sigindex.Data) (sigindex.Index, error) {
	m, err := openMatrix(own)
	if err != nil {
		return nil, err
	}
	return &index{m}, nil
}

func (x *index) Search(q sigindex.Query, drops signature.Signature) (sigindex.Work, error) {
	query, err := arguments.Query(q, x.Width, drops, x.Blocks)
	if err != nil {
		return sigindex.Work{}, err
	}
	weights, err := section.Array[uint32](x.Data, x.End(), x.Width)
	if err != nil {
		return sigindex.Work{}, err
	}
	// Sparse slices go first: they empty the most cache lines, which later passes skip.
	order := make([]uint64, 0, 128)
	for bit := range query.Bits() {
		order = append(order, uint64(weights[bit])<<32|uint64(bit))
	}
	if len(order) == 0 {
		drops.SetFirst(x.Blocks)
		return sigindex.Work{}, nil
	}
	slices.Sort(order)
	read, err := bitslice.Intersect(drops[:signature.Words(x.Blocks)], len(order), func(i int) ([]uint64, error) {
		return x.Slice(int(uint32(order[i])))
	})
	return sigindex.Work{SlicesRead: read}, cmp.Or(err, x.CheckEnd(drops))
}
