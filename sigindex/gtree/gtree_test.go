package gtree_test

import (
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/gtree"
	"github.com/sigsearch/sigsearch/sigindex/internal/conformance"
	"github.com/sigsearch/sigsearch/signature"
)

func TestConformance(t *testing.T) {
	for l := range gtree.MaxBits + 1 {
		t.Run(fmt.Sprint("l=", l), func(t *testing.T) { conformance.Run(t, gtree.WithBits(l)) })
	}
}

func TestBitsOutOfRange(t *testing.T) {
	src := conformance.Random(1, 10, 64, 8)
	for _, l := range []int{-1, gtree.MaxBits + 1} {
		_, errNew := gtree.New(64, l)
		_, errBalanced := gtree.Balanced(src.Signatures, l)
		if errNew == nil || errBalanced == nil || gtree.WithBits(l).Build(io.Discard, src) == nil {
			t.Errorf("l = %d was accepted", l)
		}
	}
}

func TestChooseBits(t *testing.T) {
	for signatures, want := range map[int]int{
		0: 1, 3: 3, 100: 8, 1000: 6, 102400: 6, 200000: 7, sigindex.MaxBlocks: 8,
	} {
		if got := gtree.ChooseBits(signatures); got != want {
			t.Errorf("ChooseBits(%d) = %d, want %d", signatures, got, want)
		}
	}
}

func Example() {
	file := signature.File{Width: 4, Words: []uint64{0b0100, 0b0101, 0b0010, 0b1011}}
	t, _ := gtree.Balanced(file, 2)

	drops := signature.New(4)
	work, _ := t.Search(sigindex.Query{Signature: signature.Signature{0b0011}}, drops)
	fmt.Println(slices.Collect(drops.Bits()), "after", work.NodesVisited, "nodes")
	// Output: [3] after 2 nodes
}
