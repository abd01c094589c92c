package sdtree_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/conformance"
	"github.com/sigsearch/sigsearch/sigindex/sdtree"
	"github.com/sigsearch/sigsearch/signature"
)

func TestConformance(t *testing.T) { conformance.Run(t, sdtree.Organisation()) }

func TestListsAreThoseOfThePaper(t *testing.T) {
	for _, width := range []int{1, 9, 70} {
		c := conformance.NewCorpus(signature.Code{Width: width, Weight: 1}, 300, 4)
		index, err := sdtree.Open(conformance.Store(t, sdtree.Organisation(), c.Source))
		if err != nil {
			t.Fatal(err)
		}
		queries := conformance.Random(1, 20, width, min(width, 2)).Signatures
		queries.Words = append(queries.Words, c.Signatures.Words[:40*signature.Words(width)]...)
		for i := range queries.Len() {
			q := sigindex.Query{Signature: queries.At(i)}
			wanted := strings.TrimRight(q.Signature.Text(width), "0")
			equal, prefixes := signature.New(c.Blocks), map[string]bool{}
			for block := range c.Blocks {
				prefix := c.Signatures.At(block).Text(len(wanted))
				if prefix == wanted {
					equal.Set(block)
				}
				if strings.HasSuffix(prefix, "1") {
					prefixes[prefix] = true
				}
			}
			found := signature.New(c.Blocks)
			if _, err := index.EqualPrefix(q, found); err != nil || !slices.Equal(found, equal) {
				t.Errorf("the list of %s has %d blocks, %v; want %d", wanted, found.Weight(), err, equal.Weight())
			}
			if _, work := conformance.Search(t, index, q, c.Blocks); work.SignaturesChecked != len(prefixes) {
				t.Errorf("%s took %d comparisons, and its node has %d prefixes",
					wanted, work.SignaturesChecked, len(prefixes))
			}
		}
	}
}

// The query is the paper's. Its look-up loses the second signature.
func Example() {
	file := signature.File{Width: 8}
	for _, text := range []string{"1000 1001", "1100 1001", "0100 0001"} {
		s, _ := signature.Parse(text)
		file.Append(s)
	}
	var own, rows bytes.Buffer
	_ = sdtree.Organisation().Build(&own, sigindex.Source{Blocks: 3, Signatures: file})
	_ = sigindex.WriteRows(&rows, file)
	index, _ := sdtree.Open(sigindex.Memory(own.Bytes()), sigindex.Memory(rows.Bytes()))

	query, _ := signature.Parse("1000 1001")
	drops, found := signature.New(3), signature.New(3)
	_, _ = index.Search(sigindex.Query{Signature: query}, drops)
	_, _ = index.EqualPrefix(sigindex.Query{Signature: query}, found)
	fmt.Println(slices.Collect(drops.Bits()), slices.Collect(found.Bits()))
	// Output: [0 1] [0]
}
