package trie

import (
	"fmt"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/conformance"
	"github.com/sigsearch/sigsearch/signature"
)

func balanced(t *testing.T, file signature.File, l int) *Tree {
	t.Helper()
	tree, err := NewBalanced(file, l)
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

// blocksBelow lists the blocks of a subtree, counting from 1 as the paper does.
func blocksBelow(tree *Tree, root *Node) (blocks []uint32) {
	tree.walk(root, signature.New(tree.width), 0, func(n *Node, _ int) {
		for _, block := range n.Blocks {
			blocks = append(blocks, block+1)
		}
	})
	slices.Sort(blocks)
	return blocks
}

func TestPaperGeneralTree(t *testing.T) {
	tree := balanced(t, conformance.PaperFile(t), 2)
	var groups [][]uint32
	for _, child := range tree.root.Children {
		groups = append(groups, blocksBelow(tree, child))
	}
	if got, want := fmt.Sprint(groups), "[[3 5] [7 8] [1 6] [2 4]]"; tree.root.Column != 0 || got != want {
		t.Errorf("column %d divides the file into %s, want bits 1 and 2 and %s", tree.root.Column, got, want)
	}
}

func TestPaperIdentifier(t *testing.T) {
	tree := balanced(t, conformance.PaperFile(t), 1)
	// The paper identifies s6 by (1,0)(2,1)(7,0). Bit 4 ties with bit 7, and comes first.
	n := tree.root
	for _, step := range []struct{ bit, value int }{{1, 0}, {2, 1}, {4, 0}} {
		if n.Column+1 != step.bit {
			t.Fatalf("tested bit %d, want %d", n.Column+1, step.bit)
		}
		n = n.Children[step.value]
	}
	if got := blocksBelow(tree, n); !slices.Equal(got, []uint32{6}) {
		t.Errorf("the path leads to %v, want s6", got)
	}
}

func TestUpdatesToABalancedTree(t *testing.T) {
	for _, l := range []int{1, 2, 5, 8} {
		c := conformance.NewCorpus(signature.Code{Width: 70, Weight: 2}, 1500, 12)
		tree, live := balanced(t, c.Signatures, l), signature.New(c.Blocks)
		live.SetFirst(c.Blocks)
		c.Churn(t, tree, live)
		distinct := map[string]bool{}
		for block := range live.Bits() {
			distinct[c.Signatures.At(block).Text(70)] = true
		}
		if stats := tree.Stats(); stats.Leaves != len(distinct) || stats.InnerNodes >= stats.Leaves {
			t.Errorf("l = %d: %+v for %d distinct signatures", l, stats, len(distinct))
		}
	}
}

func TestOneSignatureHiddenFromTheSample(t *testing.T) {
	file := signature.File{Width: 64, Words: make([]uint64, 10*sampleSize)}
	file.Words[1] = 1 << 63
	for _, l := range []int{1, 3} {
		if stats := balanced(t, file, l).Stats(); stats.Leaves != 2 {
			t.Errorf("l = %d: %d leaves, want 2", l, stats.Leaves)
		}
	}
}

func TestPageAccesses(t *testing.T) {
	// A 10-byte page holds 3 nodes of 24 bits, or one entry of 44.
	pages, err := balanced(t, conformance.PaperFile(t), 1).Paginate(10)
	if err != nil {
		t.Fatal(err)
	}
	all := sigindex.PageCount{Tree: 3, File: 8}
	if got := pages.Total(); got != all {
		t.Errorf("total %+v, want %+v", got, all)
	}
	for text, want := range map[string]sigindex.PageCount{"000000000000": all, "111111111111": {Tree: 2, File: 1}} {
		if got, err := pages.Accesses(conformance.Parse(t, text)); err != nil || got != want {
			t.Errorf("query %s: %+v, %v; want %+v", text, got, err, want)
		}
	}
	if _, err := balanced(t, conformance.PaperFile(t), 1).Paginate(5); err == nil {
		t.Error("accepted a page too small for an entry")
	}
}
