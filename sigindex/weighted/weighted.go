// Package weighted is a bit-sliced signature file that spends its bits where
// they filter most, after Goodwin and others' "BitFunnel: revisiting signatures
// for search". It takes the space of package sliced with the same code.
//
//   - A common term has a private slice, which is exact.
//   - A middling term sets a few shared slices, and more the rarer it is. They
//     are kept sparser than half, so that a search has fewer to read.
//   - A rare term sets slices of another kind. Blocks fall into classes
//     by their number of rare terms, and each class is as wide as its blocks
//     need: short blocks get narrow signatures.
//   - Above these fine slices are coarse ones, with a bit for 64 blocks. A search
//     reads only the words of the fine slices that those let through.
//
// A table lists the terms that are not rare. All of this depends on how frequent
// the terms are, so there are no updates.
//
// # Stored form
//
// Slices are as in package sliced, and each part starts at a multiple of 64 bytes.
//
//	header   blocks, slots of the table, private slices, shared slices, the
//	         shared, coarse and fine weights, and classes, 32 bits each; from
//	         byte 64, each class's blocks, coarse width and fine width
//	table    open addressing, 64 bits a slot: the high 48 bits of a term's hash
//	         above 1 + the slices that a middling term sets beyond the shared
//	         weight, or 4 + its private slice; 0 if empty
//	slices   the private ones and then the shared ones, over all blocks
//	classes  for each: its blocks in ascending order, 32 bits each; its coarse
//	         slices; its fine slices. A block without rare terms is in none
package weighted

import (
	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/bitslice"
	"github.com/sigsearch/sigsearch/sigindex/internal/terms"
	"github.com/sigsearch/sigsearch/signature"
)

// Organisation returns the weighted bit-sliced file.
func Organisation() sigindex.Organisation {
	return sigindex.Organisation{Name: "weighted", Input: sigindex.Terms, Build: build, Open: open}
}

// A termKind says how a term is coded: as rare, as middling, or in a private slice.
type termKind uint16

const (
	rare termKind = 0
	// Middling terms set the shared weight of slices, and then one or two more.
	middling termKind = 1
	// From here on there is a kind for each private slice.
	firstPrivate = middling + 3

	kindBits   = 16
	maxPrivate = 1<<kindBits - int(firstPrivate)
)

// weights are the slices of each kind that a middling or a rare term sets.
type weights struct{ shared, coarse, fine int }

const maxWeight = 32

// coarseSlice and fineSlice return a rare term's ith slice among so many.
func coarseSlice(hash uint64, i, width int) int { return terms.Draw(hash, 2*i, width) }
func fineSlice(hash uint64, i, width int) int   { return terms.Draw(hash, 2*i+1, width) }

// lookUp returns the slot that a term has in a table, or else would get, and its
// kind. Terms whose hashes agree in 48 bits count as one, in building as in
// searching, so they cost false drops and never a miss.
func lookUp(hash uint64, slots int, read func(slot int) (uint64, error)) (slot int, t termKind, err error) {
	slot = terms.Draw(hash>>kindBits, 0, slots)
	for range slots {
		entry, err := read(slot)
		if err != nil || entry == 0 || (entry^hash)>>kindBits == 0 {
			return slot, termKind(entry), err
		}
		if slot++; slot == slots {
			slot = 0
		}
	}
	return 0, 0, section.Corrupt("a table of terms has no empty slot")
}

const (
	maxClasses  = 8 // that a reader accepts
	classFields = 3
	alignment   = 64
)

// A layout is where the parts of the stored form lie.
type layout struct {
	slots, tableAt int
	weights        weights
	private        int             // how many of the slices are private
	slices         bitslice.Matrix // over all blocks
	classes        []class
}

// appendSlices appends the slices of a term that is not rare.
func (l *layout) appendSlices(slices []int, hash uint64, t termKind) []int {
	if t >= firstPrivate {
		return append(slices, int(t-firstPrivate))
	}
	for i := range l.weights.shared + int(t-middling) {
		slices = append(slices, l.private+terms.Draw(hash, i, l.slices.Width-l.private))
	}
	return slices
}

type class struct {
	blocksAt     int
	coarse, fine bitslice.Matrix
}

func newClass(blocks, coarseWidth, fineWidth int) class {
	return class{
		coarse: bitslice.Matrix{Width: coarseWidth, Blocks: signature.Words(blocks)},
		fine:   bitslice.Matrix{Width: fineWidth, Blocks: blocks},
	}
}

// place sets the offsets from the sizes, and returns the size of the whole.
func (l *layout) place(data sigindex.Data) (size int) {
	take := func(bytes int) (offset int) {
		offset, size = size, section.Align(size+bytes, alignment)
		return offset
	}
	takeMatrix := func(m *bitslice.Matrix) {
		m.Data, m.Offset = data, take(8*m.Width*bitslice.Stride(m.Blocks))
	}
	take(section.HeaderSize + 4*classFields*len(l.classes))
	l.tableAt = take(8 * l.slots)
	takeMatrix(&l.slices)
	for i := range l.classes {
		c := &l.classes[i]
		c.blocksAt = take(4 * c.fine.Blocks)
		takeMatrix(&c.coarse)
		takeMatrix(&c.fine)
	}
	return size
}
