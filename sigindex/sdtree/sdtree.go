// Package sdtree is the SD-tree of Shanthi and Nadarajan's "An index structure
// for fast query retrieval in object oriented data bases using signature weight
// declustering".
//
// It has a signature node for each bit. The node lists the signatures that have
// the bit, grouped by their prefix: the bits before it. A search goes to the
// node of the query's last bit, and takes the lists whose prefixes cover the
// query's. The paper takes only the list whose prefix equals the query's, which
// loses matches: see [Index.EqualPrefix].
//
// Two things make it fit real widths. The paper's B+ tree over the bit numbers
// never changes, so it is an array here. And no prefix is written out: with the
// signatures in lexical order, those that share a prefix are neighbours, so a
// node is a bit for each signature, and a prefix is read from the row of its
// list's first member.
//
// The stored tree adds F/8 + 6 bytes a block to the shared rows. On half-full
// signatures a search compares about half of them, whatever the query's weight.
//
// # Stored form
//
//	header   blocks, in 32 bits, padded to 64 bytes
//	nodes    for each bit, a slice as in package sliced, with the signatures in
//	         lexical order: bit 0 decides first, and clear comes before set
//	order    the block at each place in that order, in 32 bits
//	shared   for each place, the leading bits that it has in common with the
//	         place before, in 16 bits; the last bit is not counted
package sdtree

import (
	"cmp"
	"io"
	"math/bits"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/bitslice"
	"github.com/sigsearch/sigsearch/sigindex/internal/pace"
	"github.com/sigsearch/sigsearch/signature"
)

// Organisation returns the SD-tree.
func Organisation() sigindex.Organisation {
	return sigindex.Organisation{
		Name: "sdtree", Input: sigindex.SharedRows, Build: build, New: newDynamic,
		Open: func(own, rows sigindex.Data) (sigindex.Index, error) { return Open(own, rows) },
	}
}

func build(w io.Writer, src sigindex.Source) error {
	if err := src.CheckSignatures(); err != nil {
		return err
	}
	file, pacer := src.Signatures, pace.New(src)
	order, shared := make([]uint32, src.Blocks), make([]uint16, src.Blocks)
	for i := range order {
		order[i] = uint32(i)
	}
	err := interrupt.Sort(pacer.Check, order, func(a, b uint32) int {
		return cmp.Or(compare(file.At(int(a)), file.At(int(b)), file.Width), cmp.Compare(a, b))
	})
	if err != nil {
		return err
	}
	for i := 1; i < len(order) && pacer.Step(1); i++ {
		common := file.At(int(order[i-1])).FirstDifference(file.At(int(order[i])))
		if common < 0 {
			common = file.Width - 1
		}
		shared[i] = uint16(common)
	}
	out := section.NewWriter(w)
	out.Header(src.Blocks)
	if err := bitslice.Transpose(pacer, file, order, func(node []uint64) { section.Put(out, node) }); err != nil {
		return err
	}
	section.Put(out, order)
	section.Put(out, shared)
	return out.Flush()
}

// compare orders two signatures lexically by their first n bits.
func compare(a, b signature.Signature, n int) int {
	switch bit := a.FirstDifference(b); {
	case bit < 0 || bit >= n:
		return 0
	case a.Has(bit):
		return 1
	}
	return -1
}

// lastBit returns the highest bit that is set, or -1.
func lastBit(s signature.Signature) int {
	for i, word := range slices.Backward(s) {
		if word != 0 {
			return 64*i + bits.Len64(word) - 1
		}
	}
	return -1
}
