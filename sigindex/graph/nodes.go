package graph

import (
	"slices"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/trie"
	"github.com/sigsearch/sigsearch/signature"
)

// nodes is the graph in its stored form. A link is named by its index in it,
// so the other link of the same node is that index with the low bit flipped.
type nodes []uint32

const (
	bitAt     = 2 // after the two links
	keyAt     = 3 // which names the node's signature
	nodeWords = 4

	backEdge = trie.LeafFlag
	header   = 0
	rootLink = 0 // the header's left link
)

func (n nodes) grow() nodes { return append(n, make(nodes, nodeWords)...) }

// target returns the node that a link leads to.
func (n nodes) target(link int) int { return int(n[link] &^ backEdge) }

// next returns the link that s takes out of the node that a link leads to.
func (n nodes) next(link int, s signature.Signature) int {
	at := n.target(link) * nodeWords
	if s.Has(int(n[at+bitAt])) {
		return at + 1
	}
	return at
}

// A pathEnd is where a signature's path ends: its last downward link, and the back edge after it.
type pathEnd struct{ down, back int }

func (n nodes) find(s signature.Signature) (end pathEnd) {
	for end.back = rootLink; n[end.back]&backEdge == 0; {
		end = pathEnd{end.back, n.next(end.back, s)}
	}
	return end
}

// attach puts a node for s on the path of s, where its bit belongs.
func (n nodes) attach(node int, key uint32, s signature.Signature, bit int) {
	own := n[node*nodeWords:]
	own[0], own[1], own[bitAt], own[keyAt] = backEdge|uint32(node), backEdge|uint32(node), uint32(bit), key
	if node == header {
		return
	}
	link := rootLink
	for n[link]&backEdge == 0 && int(n[n.target(link)*nodeWords+bitAt]) < bit {
		link = n.next(link, s)
	}
	if s.Has(bit) {
		own[0] = n[link]
	} else {
		own[1] = n[link]
	}
	n[link] = uint32(node)
}

// search passes to check the keys at the ends of the back edges that it reaches.
func (n nodes) search(query signature.Signature, check func(keys []uint32) error) (work sigindex.Work, err error) {
	if len(n) == 0 {
		return work, nil
	}
	w, count := trie.NewWalker(query, 1), len(n)/nodeWords
	defer w.Release()
	for w.Next = append(w.Next, n[rootLink]); len(w.Next) > 0; {
		w.Level = w.Level[:0]
		w.AddLeaves(w.Next)
		w.AddInner(w.Next)
		if work.NodesVisited += len(w.Next); work.NodesVisited > 2*count || !n.descend(w) {
			return work, section.Corrupt("the links of a signature graph do not form one")
		}
	}
	for i, node := range w.Leaves {
		if int(node) >= count {
			return work, section.Corrupt("a back edge leads to node %d of %d", node, count)
		}
		w.Leaves[i] = n[int(node)*nodeWords+keyAt]
	}
	work.SignaturesChecked = len(w.Leaves)
	return work, check(w.Leaves)
}

// descend lists in w.Next the links to follow from the nodes in w.Level, and
// reports whether those all exist.
func (n nodes) descend(w *trie.Walker) bool {
	next, queued := slices.Grow(w.Next[:0], 2*len(w.Level))[:2*len(w.Level)], 0
	for _, node := range w.Level {
		at := int(node) * nodeWords
		if at >= len(n) {
			return false
		}
		next[queued], next[queued+1] = n[at+1], n[at]
		queued += 2 - int(w.Want[uint16(n[at+bitAt])])
	}
	w.Next = next[:queued]
	return true
}
