package pagedtree

import (
	"slices"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/trie"
	"github.com/sigsearch/sigsearch/signature"
)

// A link leads to a leaf, to a page, or to a node of its own page.
type link = uint32

const (
	leafFlag = trie.LeafFlag
	pageFlag = 1 << 30
)

func isLeaf(l link) bool { return l&leafFlag != 0 }
func isPage(l link) bool { return l&(leafFlag|pageFlag) == pageFlag }
func isNode(l link) bool { return l < pageFlag }

func pageOf(l link) int    { return int(l &^ pageFlag) }
func linkTo(page int) link { return link(page) | pageFlag }

// nodes is the subtree in one page. A slot is the index of a link in it.
type nodes []uint32

const (
	bitAt     = 2 // after the two links
	nodeWords = 3
)

func (n nodes) count() int { return len(n) / nodeWords }

func siblingOf(slot int) int { return slot - slot%nodeWords + 1 - slot%nodeWords }

// A key is a signature followed by its block number, so no two are equal.
type key struct {
	signature signature.Signature
	width     int
	block     uint32
}

func (k key) bit(i uint32) int {
	if int(i) < k.width {
		return int(k.signature[i/64] >> (i % 64) & 1)
	}
	return int(k.block >> (int(i) - k.width) & 1)
}

// exit returns the slot at which the path of a key leaves the page.
func (n nodes) exit(k key) int {
	for at := 0; ; {
		slot := at + k.bit(n[at+bitAt])
		if !isNode(n[slot]) {
			return slot
		}
		at = int(n[slot]) * nodeWords
	}
}

// graft copies into n the subtree that a link of src leads to within src's page,
// and returns the link to the copy.
func (n *nodes) graft(src nodes, l link) link {
	if !isNode(l) {
		return l
	}
	from, at := src[int(l)*nodeWords:], len(*n)
	*n = append(*n, from[:nodeWords]...)
	for side := range 2 {
		child := n.graft(src, from[side])
		(*n)[at+side] = child
	}
	return link(at / nodeWords)
}

// replace returns the page with a link in place of the node that has a slot.
// If that leaves no node, the link is all that remains.
func (n nodes) replace(slot int, with link) (rest nodes, root link) {
	if node := link(slot / nodeWords); node != 0 {
		for at := 0; at < len(n); at += nodeWords {
			if side := slices.Index(n[at:at+2], node); side >= 0 {
				n[at+side] = with
			}
		}
		with = 0
	}
	rest = make(nodes, 0, len(n))
	root = rest.graft(n, with)
	return rest, root
}

// check reports a page that is not one tree with parents before children.
func (n nodes) check() error {
	linked := signature.New(n.count())
	for slot, l := range n {
		if slot%nodeWords == bitAt || !isNode(l) {
			continue
		}
		if int(l) <= slot/nodeWords || int(l) >= n.count() || linked.Has(int(l)) {
			return errNoTree()
		}
		linked.Set(int(l))
	}
	return nil
}

func errNoTree() error { return section.Corrupt("the pages of a signature tree do not form a tree") }

// walk passes to check the blocks of the leaves that a query reaches. It reads
// each page on the way once.
func (h header) walk(
	query signature.Signature, read func(page int) (nodes, error), check func(blocks []uint32) error,
) (work sigindex.Work, err error) {
	w := trie.NewWalker(query, 1)
	defer w.Release()
	if h.root != 0 {
		w.Next = append(w.Next, h.root)
	}
	for pages := 0; len(w.Next) > 0; {
		l := w.Next[len(w.Next)-1]
		w.Next = w.Next[:len(w.Next)-1]
		if isLeaf(l) {
			w.Leaves = append(w.Leaves, l&^leafFlag)
			continue
		}
		n, err := read(pageOf(l))
		if err != nil {
			return work, err
		}
		visited, ok := n.walk(w, uint32(h.width))
		if pages++; !ok || pages >= h.pages {
			return work, errNoTree()
		}
		work.NodesVisited += visited
	}
	work.NodesVisited += len(w.Leaves)
	work.SignaturesChecked = len(w.Leaves)
	return work, check(w.Leaves)
}

// walk adds to w.Next the links by which a search leaves the page. Where a link leads
// and whether it is followed are unpredictable, so it writes each link to both lists
// and advances only the count of the right one.
func (n nodes) walk(w *trie.Walker, width uint32) (visited int, ok bool) {
	count, queued, left := n.count(), 1, len(w.Next)
	w.Level = slices.Grow(w.Level[:0], count+3)[:count+3]
	queue, exits := w.Level, slices.Grow(w.Next, count+3)[:left+count+3]
	for queue[0] = 0; visited < queued; visited++ {
		at := int(queue[visited]) * nodeWords
		if at >= len(n) || queued > count {
			return visited, false
		}
		follow := 1
		if bit := n[at+bitAt]; bit < width {
			follow -= int(w.Want[uint16(bit)])
		}
		for _, l := range n[at : at+2] {
			outside := int(l>>31 | l>>30&1)
			queue[queued], exits[left] = l, l
			queued, left, follow = queued+follow&^outside, left+follow&outside, 1
		}
	}
	w.Next = exits[:left]
	return visited, true
}
