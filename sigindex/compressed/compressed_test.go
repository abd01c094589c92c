package compressed_test

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/compressed"
	"github.com/sigsearch/sigsearch/sigindex/internal/conformance"

	"github.com/sigsearch/sigsearch/signature"
)

func TestConformance(t *testing.T) { conformance.Run(t, compressed.Organisation()) }

func TestStoredForm(t *testing.T) {
	src := sigindex.Source{
		Code: signature.Code{Width: 1, Weight: 1}, Blocks: 20, Terms: maps.All(map[uint64][]uint32{0: {3, 13}}),
	}
	own, _ := conformance.Store(t, compressed.Organisation(), src)
	want := slices.Concat([]byte{2, 0, 0, 0, 20, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0}, make([]byte, 48), []byte{
		0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, // bit 0 has two ones, from word 0
		0b01_101_011, 0b1, 0, 0, 0, 0, 0, 0, // k = 3: the low bits 3 and 5, then bits 0+0 and 1+1
	})
	if !bytes.Equal(own, want) {
		t.Errorf("stored %v, want %v", own, want)
	}
}

// With a weight this high no two terms share a slice, so every answer is exact.
func TestSlicesOfEveryDensityComeBack(t *testing.T) {
	c := conformance.NewCorpus(signature.Code{Width: 64, Weight: 30}, 1500, 6)
	index := conformance.Open(t, compressed.Organisation(), c.Source)
	if falseDrops, _ := c.FalseDrops(t, index, 1<<20, c.Blocks); falseDrops != 0 {
		t.Errorf("%d false drops", falseDrops)
	}
}

func Example() {
	// Each word is listed with the blocks that hold it.
	memory, barrier := signature.Hash([]byte("memory")), signature.Hash([]byte("barrier"))
	words := map[uint64][]uint32{memory: {0, 7, 40}, barrier: {7, 99}}
	src := sigindex.Source{Code: signature.Code{Width: 256, Weight: 8}, Blocks: 100, Terms: maps.All(words)}

	var stored bytes.Buffer
	_ = compressed.Organisation().Build(&stored, src)
	index, _ := compressed.Organisation().Open(sigindex.Memory(stored.Bytes()), nil)

	drops := signature.New(src.Blocks)
	work, _ := index.Search(sigindex.Query{Terms: []uint64{memory, barrier}}, drops)
	fmt.Println(slices.Collect(drops.Bits()), "from", work.SlicesRead, "slices")
	// Output: [7] from 2 slices
}
