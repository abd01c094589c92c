package multilevel_test

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/conformance"
	"github.com/sigsearch/sigsearch/sigindex/multilevel"

	"github.com/sigsearch/sigsearch/signature"
)

func TestConformance(t *testing.T) { conformance.Run(t, multilevel.Organisation()) }

func TestRareWordMeetsFewSignatures(t *testing.T) {
	const queries = 200
	c := conformance.NewCorpus(signature.Code{Width: 190, Weight: 4}, 5000, 32)
	falseDrops, work := c.FalseDrops(t, conformance.Open(t, multilevel.Organisation(), c.Source), queries, 5)
	if checked := work.SignaturesChecked / queries; checked > c.Blocks/10 {
		t.Errorf("checked %d of %d signatures", checked, c.Blocks)
	}
	if oneLevel := c.Code.FalseDropRate(32, 1) * float64(queries*c.Blocks); float64(falseDrops) > oneLevel/10 {
		t.Errorf("%d false drops, where the blocks' level alone would have about %.0f", falseDrops, oneLevel)
	}
}

func Example() {
	// Each word is listed with the blocks that hold it.
	memory, barrier := signature.Hash([]byte("memory")), signature.Hash([]byte("barrier"))
	words := map[uint64][]uint32{memory: {0, 7, 40}, barrier: {7, 99}}
	src := sigindex.Source{Code: signature.Code{Width: 256, Weight: 8}, Blocks: 100, Terms: maps.All(words)}

	var stored bytes.Buffer
	_ = multilevel.Organisation().Build(&stored, src)
	index, _ := multilevel.Organisation().Open(sigindex.Memory(stored.Bytes()), nil)

	drops := signature.New(src.Blocks)
	work, _ := index.Search(sigindex.Query{Terms: []uint64{memory, barrier}}, drops)
	fmt.Println(slices.Collect(drops.Bits()), "after", work.SignaturesChecked, "checks")
	// Output: [7] after 43 checks
}
