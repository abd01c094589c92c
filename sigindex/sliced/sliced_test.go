package sliced_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/conformance"
	"github.com/sigsearch/sigsearch/sigindex/sliced"
	"github.com/sigsearch/sigsearch/signature"
)

func TestConformance(t *testing.T) { conformance.Run(t, sliced.Organisation()) }

func TestRowsUndoesBuild(t *testing.T) {
	for _, width := range []int{1, 63, 64, 130} {
		for _, blocks := range []int{0, 1, 64, 65, 8300} {
			src := conformance.Random(1, blocks, width, (width+1)/2)
			own, _ := conformance.Store(t, sliced.Organisation(), src)
			got, err := sliced.Rows(own)
			if err != nil || got.Width != width || !slices.Equal(got.Words, src.Signatures.Words) {
				t.Errorf("%d rows of %d bits came back changed, %v", blocks, width, err)
			}
		}
	}
}

func TestStoredForm(t *testing.T) {
	file := signature.File{Width: 2, Words: []uint64{0b01, 0b11, 0b01}}
	own, _ := conformance.Store(t, sliced.Organisation(), sigindex.Source{Blocks: 3, Signatures: file})
	want := slices.Concat([]byte{2, 0, 0, 0, 3, 0, 0, 0}, make([]byte, 56),
		[]byte{0b111, 0, 0, 0, 0, 0, 0, 0, 0b010, 0, 0, 0, 0, 0, 0, 0}, []byte{3, 0, 0, 0, 1, 0, 0, 0})
	if !bytes.Equal(own, want) {
		t.Errorf("stored %v, want %v", own, want)
	}
}

func Example() {
	file := signature.File{Width: 4, Words: []uint64{0b0011, 0b1010, 0b1110}}
	var stored bytes.Buffer
	_ = sliced.Organisation().Build(&stored, sigindex.Source{Blocks: 3, Signatures: file})
	index, _ := sliced.Organisation().Open(sigindex.Memory(stored.Bytes()), nil)

	drops := signature.New(3)
	work, _ := index.Search(sigindex.Query{Signature: signature.Signature{0b1010}}, drops)
	fmt.Println(slices.Collect(drops.Bits()), "from", work.SlicesRead, "slices")
	// Output: [1 2] from 2 slices
}
