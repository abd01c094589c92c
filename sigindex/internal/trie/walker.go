package trie

import (
	"slices"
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
	Fetched     []uint32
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

// Fetch copies the numbered nodes to dst and returns their OR and their AND, or
// fails if one does not exist. The loop does nothing else, so that its cache
// misses overlap.
//
//go:noinline
func Fetch(dst, nodes, numbers []uint32) (some, all uint32, ok bool) {
	dst, all = dst[:len(numbers)], ^all
	for i, number := range numbers {
		if int(number) >= len(nodes) {
			return 0, 0, false
		}
		node := nodes[number]
		dst[i] = node
		some, all = some|node, all&node
	}
	return some, all, true
}

// AddLeaves adds the blocks of the leaves among some stored nodes to w.Leaves.
func (w *Walker) AddLeaves(nodes []uint32) { w.Leaves = appendFlagged(w.Leaves, nodes, LeafFlag) }

// AddInner adds the inner nodes among some stored nodes to w.Level.
func (w *Walker) AddInner(nodes []uint32) { w.Level = appendFlagged(w.Level, nodes, 0) }

// appendFlagged appends the nodes whose top bit equals flag's, with that bit cleared.
// It does not branch on the bit, which is unpredictable, and takes four nodes at a
// time because a load may wait for the addresses of earlier stores.
//
//go:noinline
func appendFlagged(dst, nodes []uint32, flag uint32) []uint32 {
	n := len(dst)
	dst = slices.Grow(dst, len(nodes))[:n+len(nodes)]
	for ; len(nodes) >= 4; nodes = nodes[4:] {
		a, b, c, d, out := nodes[0]^flag, nodes[1]^flag, nodes[2]^flag, nodes[3]^flag, (*[4]uint32)(dst[n:n+4])
		atB := ^a >> 31
		atC := atB + ^b>>31
		atD := atC + ^c>>31
		out[0], out[atB], out[atC&3], out[atD&3] = a, b, c, d
		n += int(atD + ^d>>31)
	}
	for _, node := range nodes {
		dst[n] = node ^ flag
		n += int(^(node ^ flag) >> 31)
	}
	return dst[:n]
}
