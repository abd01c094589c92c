package weighted_test

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/conformance"
	"github.com/sigsearch/sigsearch/sigindex/sliced"
	"github.com/sigsearch/sigsearch/sigindex/weighted"
	"github.com/sigsearch/sigsearch/signature"
)

func TestConformance(t *testing.T) { conformance.Run(t, weighted.Organisation()) }

// The larger corpus has coarse slices, and the smaller has none. Both gain less
// than text does, whose rare words are fewer and come in clusters.
func TestBeatsSlicedInItsSpace(t *testing.T) {
	code, err := signature.Design(48, 0.004)
	if err != nil {
		t.Fatal(err)
	}
	for _, blocks := range []int{2000, 8200} {
		c := conformance.NewCorpus(code, blocks, 48)
		measure := func(o sigindex.Organisation) (size, falseDrops int) {
			own, _ := conformance.Store(t, o, c.Source)
			index, err := o.Open(own, nil)
			if err != nil {
				t.Fatal(err)
			}
			falseDrops, _ = c.FalseDrops(t, index, 300, 10)
			return len(own), falseDrops
		}
		size, falseDrops := measure(weighted.Organisation())
		slicedSize, slicedDrops := measure(sliced.Organisation())
		if size > slicedSize || falseDrops > slicedDrops*2/3 {
			t.Errorf("%d blocks: %d false drops in %d bytes, against %d in %d",
				blocks, falseDrops, size, slicedDrops, slicedSize)
		}
	}
}

func TestCommonTermIsExactInOneSlice(t *testing.T) {
	c := conformance.NewCorpus(signature.Code{Width: 200, Weight: 6}, 1000, 20)
	index, common := conformance.Open(t, weighted.Organisation(), c.Source), 0
	for term, blocks := range c.Terms {
		if len(blocks) < c.Blocks/5 {
			continue
		}
		common++
		drops, work := conformance.Search(t, index, c.Query(term), c.Blocks)
		if drops.Weight() != len(blocks) || work.SlicesRead != 1 {
			t.Errorf("a term of %d blocks has %d drops from %d slices", len(blocks), drops.Weight(), work.SlicesRead)
		}
	}
	if common == 0 {
		t.Error("the corpus has no common term")
	}
}

func TestTermsThatTheTableConfusesAreNotMissed(t *testing.T) {
	const first = 0xabcdef << 16
	words := map[uint64][]uint32{first + 2: {5}}
	for block := range uint32(50) {
		words[first], words[first+1] = append(words[first], 2*block), append(words[first+1], 2*block+1)
	}
	src := sigindex.Source{Code: signature.Code{Width: 64, Weight: 4}, Blocks: 100, Terms: maps.All(words)}
	index := conformance.Open(t, weighted.Organisation(), src)
	for term, blocks := range words {
		drops, _ := conformance.Search(t, index, sigindex.Query{Terms: []uint64{term}}, src.Blocks)
		if slices.ContainsFunc(blocks, func(block uint32) bool { return !drops.Has(int(block)) }) {
			t.Errorf("term %x missed a block", term)
		}
	}
}

func Example() {
	// Each word is listed with the blocks that hold it.
	memory, barrier := signature.Hash([]byte("memory")), signature.Hash([]byte("barrier"))
	words := map[uint64][]uint32{memory: {0, 7, 40}, barrier: {7, 99}}
	src := sigindex.Source{Code: signature.Code{Width: 256, Weight: 8}, Blocks: 100, Terms: maps.All(words)}

	var stored bytes.Buffer
	_ = weighted.Organisation().Build(&stored, src)
	index, _ := weighted.Organisation().Open(sigindex.Memory(stored.Bytes()), nil)

	drops := signature.New(src.Blocks)
	_, _ = index.Search(sigindex.Query{Terms: []uint64{memory, barrier}}, drops)
	fmt.Println(slices.Collect(drops.Bits()))
	// Output: [7]
}
