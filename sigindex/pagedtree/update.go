package pagedtree

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/sigsearch/sigsearch/internal/store/le"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
	"github.com/sigsearch/sigsearch/signature"
)

// A step is a page on the way to a leaf, and the slot by which the way leaves it.
type step struct {
	page  int
	nodes nodes
	slot  int
}

// descend returns the path of a key and its leaf, which is 0 in an empty tree.
func (b *buffer) descend(k key) (path []step, leaf link, err error) {
	for leaf = b.root; isPage(leaf); {
		n, err := b.get(pageOf(leaf))
		if err != nil {
			return nil, 0, err
		}
		if len(path) >= b.pages {
			return nil, 0, errNoTree()
		}
		slot := n.exit(k)
		path, leaf = append(path, step{pageOf(leaf), n, slot}), n[slot]
	}
	return path, leaf, nil
}

// Insert adds a block, and splits the pages that overflow.
func (t *Tree) Insert(block uint32, s signature.Signature) error {
	b := &t.buffer
	if err := cmp.Or(t.broken, arguments.CheckEntry(block, s, b.width)); err != nil {
		return err
	}
	k := key{s, b.width, block}
	path, leaf, err := b.descend(k)
	if err != nil {
		return err
	}
	var other signature.Signature
	if leaf != 0 {
		if leaf == leafFlag|block {
			return fmt.Errorf("block %d is in the index already: delete it first", block)
		}
		if other, err = t.row(leaf &^ leafFlag); err != nil {
			return err
		}
	}
	if _, err := t.rows.WriteAt(le.Bytes(s), int64(block)*int64(t.rowSize())); err != nil {
		return err
	}
	b.limit = max(b.limit, int(block)+1)
	if leaf == 0 {
		b.root = leafFlag | block
		return nil
	}
	t.broken = b.grow(path, fork(k, leaf, other))
	return t.broken
}

// fork returns the node that tells a key from a leaf with the other signature.
func fork(k key, leaf link, other signature.Signature) nodes {
	bit := k.signature.FirstDifference(other)
	if bit < 0 {
		bit = k.width + bits.TrailingZeros32(k.block^leaf)
	}
	node := nodes{leaf, leaf, uint32(bit)}
	node[k.bit(uint32(bit))] = leafFlag | k.block
	return node
}

// grow puts a node at the end of a path. If that overfills the page, it splits the
// page and moves its root into the page above, and so on upwards.
func (b *buffer) grow(path []step, node nodes) (err error) {
	for _, s := range slices.Backward(path) {
		s.nodes[s.slot] = link(s.nodes.count())
		n := append(s.nodes, node...) //nolint:gocritic // n replaces the page
		if n.count() <= b.capacity() {
			return b.put(s.page, n)
		}
		if node, err = b.split(s.page, n); err != nil {
			return err
		}
	}
	b.root, err = b.add(node)
	return err
}

// split gives each subtree of a page's root a page, and returns the root.
func (b *buffer) split(page int, n nodes) (root nodes, err error) {
	root = slices.Clone(n[:nodeWords])
	for side := 0; side < 2 && err == nil; side++ {
		var half nodes
		switch half.graft(n, n[side]); {
		case len(half) == 0:
		case page != 0:
			root[side], err = linkTo(page), b.put(page, half)
			page = 0
		default:
			root[side], err = b.add(half)
		}
	}
	return root, err
}

// Delete removes a block, and merges the pages that fall below half.
func (t *Tree) Delete(block uint32, s signature.Signature) (bool, error) {
	b := &t.buffer
	if err := cmp.Or(t.broken, arguments.CheckSignature(s, b.width)); err != nil {
		return false, err
	}
	path, leaf, err := b.descend(key{s, b.width, block})
	if err != nil || !isLeaf(leaf) || leaf&^leafFlag != block {
		return false, err
	}
	if stored, err := t.row(block); err != nil || !slices.Equal(stored, s) {
		return false, err
	}
	if len(path) == 0 {
		b.root = 0
		return true, nil
	}
	last := path[len(path)-1]
	t.broken = b.shrink(path, last.nodes[siblingOf(last.slot)])
	return t.broken == nil, t.broken
}

// shrink puts a link in place of the last node of a path.
func (b *buffer) shrink(path []step, with link) error {
	s, above := path[len(path)-1], path[:len(path)-1]
	n, root := s.nodes.replace(s.slot, with)
	if len(n) == 0 {
		return cmp.Or(b.release(s.page), b.redirect(above, root))
	}
	if len(above) == 0 || 2*n.count() >= b.capacity() {
		return b.put(s.page, n)
	}
	parent := above[len(above)-1]
	merged, err := b.merge(n, parent)
	if err != nil || merged == nil {
		return cmp.Or(err, b.put(s.page, n))
	}
	if err := b.put(s.page, merged); err != nil {
		return err
	}
	return b.shrink(above, linkTo(s.page))
}

// redirect changes the link at the end of a path.
func (b *buffer) redirect(path []step, to link) error {
	if len(path) == 0 {
		b.root = to
		return nil
	}
	s := path[len(path)-1]
	s.nodes[s.slot] = to
	return b.put(s.page, s.nodes)
}

// merge returns a page's nodes and its sibling's under their parent node, and
// frees the sibling. It returns nil if they do not fit in one page, or if the
// sibling lies in the parent's page.
func (b *buffer) merge(n nodes, parent step) (merged nodes, err error) {
	side, sibling := parent.slot%nodeWords, parent.nodes[siblingOf(parent.slot)]
	if isNode(sibling) {
		return nil, nil
	}
	merged = slices.Clone(parent.nodes[parent.slot-side:][:nodeWords])
	own := merged.graft(n, 0)
	if isPage(sibling) {
		other, err := b.get(pageOf(sibling))
		if err != nil || merged.count()+other.count() > b.capacity() {
			return nil, err
		}
		if err := b.release(pageOf(sibling)); err != nil {
			return nil, err
		}
		sibling = merged.graft(other, 0)
	}
	merged[side], merged[1-side] = own, sibling
	return merged, nil
}
