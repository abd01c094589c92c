package trie

import (
	"cmp"
	"slices"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
	"github.com/sigsearch/sigsearch/signature"
)

// A Tree is a signature tree in memory.
type Tree struct {
	width, bits int
	root        *Node // nil in an empty tree
	limit       int   // above every block ever held
}

// A Node is a leaf, with a signature and the blocks that have it, or else has
// at least two children.
type Node struct {
	Label     uint8   // on the edge from the parent
	Column    int     // the first column tested
	Children  []*Node // ascending by label
	Signature signature.Signature
	Blocks    []uint32
}

func (n *Node) leaf() bool { return n.Children == nil }

// New returns an empty tree that tests l bits a node.
func New(width, l int) (*Tree, error) {
	if err := cmp.Or(arguments.CheckWidth(width), CheckBits(l)); err != nil {
		return nil, err
	}
	return &Tree{width: width, bits: l}, nil
}

// Binary returns the tree under root, whose nodes test one bit each and whose blocks are below limit.
func Binary(width, limit int, root *Node) *Tree {
	return &Tree{width: width, bits: 1, root: root, limit: limit}
}

// NewBalanced returns the tree of [Balance], with a copy of the signatures.
func NewBalanced(file signature.File, l int) (*Tree, error) {
	if err := cmp.Or(arguments.CheckFile(file), CheckBits(l)); err != nil {
		return nil, err
	}
	t := &Tree{width: file.Width, bits: l, limit: file.Len()}
	if file.Len() == 0 {
		return t, nil
	}
	file.Words = slices.Clone(file.Words)
	shape, _ := Balance(sigindex.Source{Signatures: file}, l) // only a checkpoint fails
	nodes := make([]*Node, len(shape.Nodes))
	leafOf := make([]*Node, file.Len())
	next := 1
	for i, flat := range shape.Nodes {
		nodes[i] = &Node{Label: flat.Label}
		if end := next + int(flat.Children); end > next {
			nodes[i].Column, nodes[i].Children = int(flat.Value), nodes[next:end:end]
			next = end
			continue
		}
		nodes[i].Signature, nodes[i].Blocks = file.At(int(flat.Value)), []uint32{flat.Value}
		leafOf[flat.Value] = nodes[i]
	}
	for _, pair := range shape.Duplicates {
		leaf := leafOf[pair>>32]
		leaf.Blocks = append(leaf.Blocks, uint32(pair))
	}
	t.root = nodes[0]
	return t, nil
}

// child returns where the child on the path of s is, or would go.
func (t *Tree) child(n *Node, s signature.Signature) (at int, found bool) {
	return slices.BinarySearchFunc(n.Children, Label(s, n.Column, t.bits), func(c *Node, label uint8) int {
		return int(c.Label) - int(label)
	})
}

// Insert follows the path of s. Where that ends for lack of an edge it adds a
// leaf; where it ends at another signature it splits the leaf at their first difference.
func (t *Tree) Insert(block uint32, s signature.Signature) error {
	if err := arguments.CheckEntry(block, s, t.width); err != nil {
		return err
	}
	t.limit = max(t.limit, int(block)+1)
	newLeaf := func(column int) *Node {
		return &Node{Label: Label(s, column, t.bits), Signature: slices.Clone(s), Blocks: []uint32{block}}
	}
	if t.root == nil {
		t.root = newLeaf(0)
		return nil
	}
	for n := t.root; ; {
		if n.leaf() {
			bit := n.Signature.FirstDifference(s)
			if bit < 0 {
				n.Blocks = append(n.Blocks, block)
				return nil
			}
			old, column := *n, windowAt(bit, t.width, t.bits)
			*n = Node{Label: old.Label, Column: column, Children: append(make([]*Node, 0, 2), &old)}
			old.Label = Label(old.Signature, column, t.bits)
		}
		at, found := t.child(n, s)
		if !found {
			n.Children = slices.Insert(n.Children, at, newLeaf(n.Column))
			return nil
		}
		n = n.Children[at]
	}
}

// Delete removes a block. A leaf goes with its last block, and a node that is
// left with one child is replaced by it.
func (t *Tree) Delete(block uint32, s signature.Signature) (bool, error) {
	if err := arguments.CheckSignature(s, t.width); err != nil || t.root == nil {
		return false, err
	}
	var parent *Node
	n, at := t.root, 0
	for !n.leaf() {
		var found bool
		if at, found = t.child(n, s); !found {
			return false, nil
		}
		parent, n = n, n.Children[at]
	}
	i := slices.Index(n.Blocks, block)
	switch {
	case i < 0 || !slices.Equal(n.Signature, s):
		return false, nil
	case len(n.Blocks) > 1:
		n.Blocks = slices.Delete(n.Blocks, i, i+1)
	case parent == nil:
		t.root = nil
	case len(parent.Children) > 2:
		parent.Children = slices.Delete(parent.Children, at, at+1)
	default:
		sibling := parent.Children[1-at]
		sibling.Label = parent.Label
		*parent = *sibling
	}
	return true, nil
}

// Search implements [sigindex.Index].
func (t *Tree) Search(q sigindex.Query, drops signature.Signature) (work sigindex.Work, err error) {
	query, err := arguments.Query(q, t.width, drops, t.limit)
	if err != nil {
		return work, err
	}
	t.walk(t.root, query, 0, func(n *Node, _ int) {
		work.NodesVisited++
		if !n.leaf() {
			return
		}
		work.SignaturesChecked++
		if n.Signature.Covers(query) {
			for _, block := range n.Blocks {
				drops.Set(int(block))
			}
		}
	})
	return work, nil
}

// walk visits n, and the nodes below it along edges that cover the query.
func (t *Tree) walk(n *Node, query signature.Signature, depth int, visit func(n *Node, depth int)) {
	if n == nil {
		return
	}
	visit(n, depth)
	want := Label(query, n.Column, t.bits)
	for _, child := range n.Children {
		if child.Label&want == want {
			t.walk(child, query, depth+1, visit)
		}
	}
}

// Stats measures the tree.
func (t *Tree) Stats() sigindex.TreeStats {
	var stats sigindex.TreeStats
	depths := 0
	t.walk(t.root, signature.New(t.width), 0, func(n *Node, depth int) {
		if !n.leaf() {
			stats.InnerNodes++
			return
		}
		stats.Leaves++
		stats.Height = max(stats.Height, depth)
		depths += depth
	})
	stats.MeanDepth = float64(depths) / float64(max(stats.Leaves, 1))
	return stats
}
