package probe

import (
	"slices"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
	"github.com/sigsearch/sigsearch/signature"
)

// Leaves is the leaf level of a stored tree, which all the trees share. A leaf names
// the first block with its signature; the other blocks with that signature are
// duplicates, which are drops whenever the first is.
//
// The duplicates are stored as ascending 64-bit integers: the first block in
// the high half, and the duplicate in the low half.
type Leaves struct {
	Rows Signatures

	own                sigindex.Data
	offset, duplicates int
}

// Duplicate returns the stored form of a duplicate of the block first.
func Duplicate(first, duplicate uint32) uint64 { return uint64(first)<<32 | uint64(duplicate) }

// WriteDuplicates ends a section with its duplicates, which it sorts.
func WriteDuplicates(w *section.Writer, duplicates []uint64) error {
	slices.Sort(duplicates)
	w.Pad(8)
	section.Put(w, duplicates)
	return w.Flush()
}

// OpenLeaves opens the rows, and the duplicates that follow treeSize bytes of own.
func OpenLeaves(own, rows sigindex.Data, treeSize, duplicates int) (Leaves, error) {
	r, err := Open(rows)
	if err != nil {
		return Leaves{}, err
	}
	offset := section.Align(treeSize, 8)
	return Leaves{r, own, offset, duplicates}, section.CheckSize(own, offset+8*duplicates)
}

// Query checks the arguments of a search, and returns the query's signature.
func (l Leaves) Query(q sigindex.Query, drops signature.Signature) (signature.Signature, error) {
	return arguments.Query(q, l.Rows.Width(), drops, l.Rows.Len())
}

// Check compares the query with the leaves that a search reached, and sets the
// drops among them. It overwrites reached.
func (l Leaves) Check(query signature.Signature, reached []uint32, drops signature.Signature) error {
	if len(reached) == 0 {
		return nil
	}
	for _, block := range reached {
		if int(block) >= l.Rows.Len() {
			return section.Corrupt("a leaf names block %d of %d", block, l.Rows.Len())
		}
	}
	if err := l.compare(query, reached, drops); err != nil {
		return err
	}
	return l.addDuplicates(drops)
}

// With more than one leaf for every denseRows rows, comparing them in file order is faster than in tree order.
const denseRows = 16

func (l Leaves) compare(query signature.Signature, reached []uint32, drops signature.Signature) (err error) {
	dense := len(reached)*denseRows > l.Rows.Len()
	if !dense {
		reached, err = l.Rows.keep(query, reached)
	}
	for _, block := range reached {
		drops.Set(int(block))
	}
	if dense {
		return l.Rows.Sweep(query, drops)
	}
	return err
}

func (l Leaves) addDuplicates(drops signature.Signature) error {
	pairs, err := section.Array[uint64](l.own, l.offset, l.duplicates)
	if err != nil || len(pairs) == 0 {
		return err
	}
	for first := range drops.Bits() {
		if len(pairs) > 0 && int(pairs[0]>>32) < first {
			skip, _ := slices.BinarySearch(pairs, Duplicate(uint32(first), 0))
			pairs = pairs[skip:]
		}
		for ; len(pairs) > 0 && int(pairs[0]>>32) == first; pairs = pairs[1:] {
			block := int(uint32(pairs[0]))
			if block >= l.Rows.Len() {
				return section.Corrupt("a duplicate names block %d of %d", block, l.Rows.Len())
			}
			drops.Set(block)
		}
	}
	return nil
}
