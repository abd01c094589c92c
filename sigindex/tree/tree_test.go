package tree_test

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/conformance"
	"github.com/sigsearch/sigsearch/sigindex/tree"
	"github.com/sigsearch/sigsearch/signature"
)

func TestConformance(t *testing.T) { conformance.Run(t, tree.Organisation()) }

func TestStoredForm(t *testing.T) {
	file := signature.File{Width: 2, Words: []uint64{0b11, 0b01, 0b11}}
	own, _ := conformance.Store(t, tree.Organisation(), sigindex.Source{Blocks: 3, Signatures: file})
	want := slices.Concat([]byte{3, 0, 0, 0, 1, 0, 0, 0}, make([]byte, 56), []byte{
		1, 0, 0, 0, // test bit 1
		1, 0, 0, 0x80, // without it: block 1
		0, 0, 0, 0x80, // with it: block 0
		0, 0, 0, 0, // no inner node before the first run
		2, 0, 0, 0, 0, 0, 0, 0, // block 2 duplicates block 0
	})
	if !bytes.Equal(own, want) {
		t.Errorf("stored %v, want %v", own, want)
	}
}

func TestPaperExample(t *testing.T) {
	balanced, err := tree.Balanced(conformance.PaperFile(t))
	if err != nil {
		t.Fatal(err)
	}
	want := sigindex.TreeStats{Leaves: 8, InnerNodes: 7, Height: 3, MeanDepth: 3}
	if got := balanced.Stats(); got != want {
		t.Errorf("shape %+v, want %+v", got, want)
	}
	query := sigindex.Query{Signature: conformance.Parse(t, "100 110 010 000")}
	drops, work := conformance.Search(t, balanced, query, 8)
	if drops.Weight() != 0 || work.SignaturesChecked > 4 {
		t.Errorf("%d drops after %d checks; want none, with bit 1 pruning half", drops.Weight(), work.SignaturesChecked)
	}
}

// The papers' group I: large enough for sampling, and for several runs of nodes.
func TestLargeTreeIsBalancedAndPrunesAsPredicted(t *testing.T) {
	const n, width, weight, queries = 102400, 64, 32, 200
	src := conformance.Random(1, n, width, weight)
	stored := conformance.Open(t, tree.Organisation(), src)
	inMemory, err := tree.Balanced(src.Signatures)
	if err != nil {
		t.Fatal(err)
	}
	if height := inMemory.Stats().Height; height > 18 {
		t.Errorf("height %d, where 17 is the least", height)
	}
	for i := range queries {
		q := sigindex.Query{Signature: conformance.Random(uint64(2+i), 1, width, weight).Signatures.At(0)}
		if i%20 == 0 {
			q.Signature = src.Signatures.At(i * 500)
		}
		drops, work := conformance.Search(t, stored, q, n)
		_, sameWork := conformance.Search(t, inMemory, q, n)
		if work != sameWork || !slices.Equal(drops, conformance.Covering(src.Signatures, q.Signature)) {
			t.Fatalf("query %d: wrong drops, or work %+v differs from %+v in memory", i, work, sameWork)
		}
	}
	// Single queries vary by 80%, so the mean of these is good to 0.8%.
	many, reached := conformance.Random(2, 10000, width, weight).Signatures, 0
	for i := range many.Len() {
		_, work := conformance.Search(t, stored, sigindex.Query{Signature: many.At(i)}, n)
		reached += work.SignaturesChecked
	}
	// A path tests distinct bits and the query's weight is fixed, which at so
	// small a width prunes somewhat better than independent bits would.
	got, exact := float64(reached)/float64(many.Len())/n, leavesReached(n, width, width-weight)/n
	if predicted := signature.LeafShare(width, weight, n); got > predicted || math.Abs(got/exact-1) > 0.03 {
		t.Errorf("reached %.5f of the leaves; want %.5f, and at most the predicted %.5f", got, exact, predicted)
	}
}

// leavesReached is the mean number of leaves that a query reaches in a tree
// that halves its signatures at every node, with the odd one to the left. A
// turn to the left needs, and uses up, one of the query's zeros.
func leavesReached(leaves int, bits, zeros float64) float64 {
	if leaves == 1 {
		return 1
	}
	return zeros/bits*leavesReached(leaves-leaves/2, bits-1, zeros-1) + leavesReached(leaves/2, bits, zeros)
}

func Example() {
	t, _ := tree.New(12)
	for block, text := range []string{"010 000 100 110", "010 100 011 000", "100 010 010 100"} {
		s, _ := signature.Parse(text)
		_ = t.Insert(uint32(block), s)
	}
	query, _ := signature.Parse("100 010 000 000")
	drops := signature.New(3)
	work, _ := t.Search(sigindex.Query{Signature: query}, drops)
	fmt.Println(slices.Collect(drops.Bits()), "after", work.SignaturesChecked, "checks")
	// Output: [2] after 2 checks
}
