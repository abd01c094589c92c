package sequential_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/conformance"
	"github.com/sigsearch/sigsearch/sigindex/sequential"
	"github.com/sigsearch/sigsearch/signature"
)

func TestConformance(t *testing.T) { conformance.Run(t, sequential.Organisation()) }

func Example() {
	file, _ := sequential.Organisation().New(4)
	_ = file.Insert(0, signature.Signature{0b0011})
	_ = file.Insert(1, signature.Signature{0b1010})

	drops := signature.New(2)
	work, _ := file.Search(sigindex.Query{Signature: signature.Signature{0b1000}}, drops)
	fmt.Println(slices.Collect(drops.Bits()), "after", work.SignaturesChecked, "checks")
	// Output: [1] after 2 checks
}
