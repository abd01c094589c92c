package graph_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/graph"
	"github.com/sigsearch/sigsearch/sigindex/internal/conformance"
	"github.com/sigsearch/sigsearch/signature"
)

func TestConformance(t *testing.T) { conformance.Run(t, graph.Organisation()) }

func insertAll(t *testing.T, file signature.File) *graph.Graph {
	g, err := graph.New(file.Width)
	for block := 0; block < file.Len() && err == nil; block++ {
		err = g.Insert(uint32(block), file.At(block))
	}
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestPaperFile(t *testing.T) {
	// Bits 1 and 2 make four pairs, which bits 3, 4, 7 and 3 divide.
	g := insertAll(t, conformance.PaperFile(t))
	want := sigindex.TreeStats{Leaves: 8, InnerNodes: 7, Height: 3, MeanDepth: 3}
	if got := g.Tree().Stats(); got != want {
		t.Errorf("shape %+v, want %+v", got, want)
	}
	drops, work := conformance.Search(t, g, sigindex.Query{Signature: conformance.Parse(t, "100 110 010 000")}, 8)
	if drops.Weight() != 0 || work.SignaturesChecked != 4 {
		t.Errorf("%d drops after %d checks; want none after 4", drops.Weight(), work.SignaturesChecked)
	}
}

// The shape depends on the signatures alone, so every form does the same work.
func TestAllFormsHaveOneShape(t *testing.T) {
	c := conformance.NewCorpus(signature.Code{Width: 70, Weight: 2}, 400, 12)
	g, live := insertAll(t, c.Signatures), signature.New(c.Blocks)
	live.SetFirst(c.Blocks)
	converted := g.Tree()
	c.Churn(t, g, slices.Clone(live))
	for block := range c.Blocks {
		_, _ = g.Delete(uint32(block), c.Signatures.At(block))
		_ = g.Insert(uint32(block), c.Signatures.At(block))
	}
	stored := conformance.Open(t, graph.Organisation(), c.Source)
	for block := range 50 {
		q := sigindex.Query{Signature: c.Signatures.At(block)}
		want, wantWork := conformance.Search(t, stored, q, c.Blocks)
		for _, index := range []sigindex.Index{g, converted} {
			drops, work := conformance.Search(t, index, q, c.Blocks)
			if work != wantWork || !slices.Equal(drops, want) {
				t.Fatalf("%T: %d drops after %+v, want %d after %+v",
					index, drops.Weight(), work, want.Weight(), wantWork)
			}
		}
	}
	c.Churn(t, converted, live)
}

func Example() {
	g, _ := graph.New(12)
	for block, text := range []string{"010 000 100 110", "010 100 011 000", "100 010 010 100"} {
		s, _ := signature.Parse(text)
		_ = g.Insert(uint32(block), s)
	}
	query, _ := signature.Parse("000 100 010 000")
	drops := signature.New(3)
	work, _ := g.Search(sigindex.Query{Signature: query}, drops)
	fmt.Println(slices.Collect(drops.Bits()), "after", work.SignaturesChecked, "checks")
	fmt.Println(g.Tree().Stats().Leaves, "leaves as a tree")
	// Output:
	// [1] after 2 checks
	// 3 leaves as a tree
}
