package trie

import (
	"fmt"
	"math/bits"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
	"github.com/sigsearch/sigsearch/signature"
)

// The sizes of "On general signature trees", figure 11.
const (
	linkBits   = 10
	objectBits = 32
)

// pages assigns the inner nodes of a tree to pages.
type pages struct {
	tree                      *Tree
	nodesPerPage, rowsPerPage int

	size, pageOf map[*Node]int
	count        int
	shared, room int // the page that small subtrees are filling, and its free nodes
}

// Paginate lays the tree out in pages of pageSize bytes. The result is valid
// until the tree changes.
func (t *Tree) Paginate(pageSize int) (sigindex.Pagination, error) {
	nodeBits, rowBits := bits.Len(uint(t.width-1))+linkBits<<t.bits, t.width+objectBits
	if least := (max(nodeBits, rowBits) + 7) / 8; pageSize < least || pageSize > 1<<30 {
		return nil, fmt.Errorf("a page of %d bytes is out of range: "+
			"choose from %d bytes, for one node or signature, to 1 GiB", pageSize, least)
	}
	p := &pages{
		tree: t, nodesPerPage: 8 * pageSize / nodeBits, rowsPerPage: 8 * pageSize / rowBits,
		size: map[*Node]int{}, pageOf: map[*Node]int{},
	}
	if t.root != nil && p.measure(t.root) > 0 {
		p.place(t.root)
	}
	return p, nil
}

// measure records the number of inner nodes in each subtree.
func (p *pages) measure(n *Node) int {
	if n.leaf() {
		return 0
	}
	size := 1
	for _, child := range n.Children {
		size += p.measure(child)
	}
	p.size[n] = size
	return size
}

// place gives the top of a large subtree a page of its own, filled breadth
// first. Subtrees that fit in a page share one with their neighbours.
func (p *pages) place(root *Node) {
	page, size := p.count, p.size[root]
	switch {
	case size >= p.nodesPerPage:
		p.count++
	case size <= p.room:
		page, p.room = p.shared, p.room-size
	default:
		p.shared, p.room = page, p.nodesPerPage-size
		p.count++
	}
	queue := []*Node{root}
	for range min(size, p.nodesPerPage) {
		p.pageOf[queue[0]] = page
		for _, child := range queue[0].Children {
			if !child.leaf() {
				queue = append(queue, child)
			}
		}
		queue = queue[1:]
	}
	for _, rest := range queue {
		p.place(rest)
	}
}

func (p *pages) Total() sigindex.PageCount {
	return sigindex.PageCount{Tree: p.count, File: (p.tree.limit + p.rowsPerPage - 1) / p.rowsPerPage}
}

func (p *pages) Accesses(query signature.Signature) (sigindex.PageCount, error) {
	if err := arguments.CheckSignature(query, p.tree.width); err != nil {
		return sigindex.PageCount{}, err
	}
	treePages, filePages := map[int]bool{}, map[int]bool{}
	p.tree.walk(p.tree.root, query, 0, func(n *Node, _ int) {
		if n.leaf() {
			filePages[int(n.Blocks[0])/p.rowsPerPage] = true
		} else {
			treePages[p.pageOf[n]] = true
		}
	})
	return sigindex.PageCount{Tree: len(treePages), File: len(filePages)}, nil
}
