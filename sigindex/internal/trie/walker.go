package trie

import (
	"sync"

	"github.com/sigsearch/sigsearch/signature"
)

// LeafFlag marks a stored node as a leaf; its other bits are the block.
const LeafFlag = 1 << 31

// A Walker is the scratch space for searching a stored tree level by level.
// That order lets the processor fetch many nodes at once, which a descent
// from one node to the next does not.
type Walker struct {
	// Want is the query's label at each column. Any 16-bit column is in range.
	Want        [signature.MaxWidth]uint8
	Level, Next []uint32
	Leaves      []uint32
}

var walkers = sync.Pool{New: func() any { return new(Walker) }}

// NewWalker returns a walker with empty lists. Release it after use.
func NewWalker(query signature.Signature, l int) *Walker {
	w := walkers.Get().(*Walker)
	mask := uint8(1<<l - 1)
	for i, word := range query {
		for want := w.Want[64*i : 64*i+64]; len(want) > 0; want, word = want[1:], word>>1 {
			want[0] = uint8(word) & mask
		}
	}
	w.Level, w.Next, w.Leaves = w.Level[:0], w.Next[:0], w.Leaves[:0]
	return w
}

// Release makes the walker available to another search.
func (w *Walker) Release() { walkers.Put(w) }
