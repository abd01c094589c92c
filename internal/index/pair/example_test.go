package pair_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/sigsearch/sigsearch/internal/index/pair"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

func Example() {
	// Package corpus gives the pairs of real texts.
	const man, bites, dog = 1, 2, 3
	var builder pair.Builder
	builder.Add([]pair.Pair{dog<<16 | bites, bites<<16 | man})
	builder.Add([]pair.Pair{man<<16 | bites, bites<<16 | dog})
	var stored bytes.Buffer
	if err := builder.Flush(context.Background(), &stored); err != nil {
		log.Fatal(err)
	}

	index, err := pair.Open(sigindex.Memory(stored.Bytes()), 2)
	if err != nil {
		log.Fatal(err)
	}
	blocks := signature.New(2)
	blocks.SetFirst(2) // both have all three words
	if err := index.Narrow(blocks, man<<16|bites); err != nil {
		log.Fatal(err)
	}
	fmt.Println(slices.Collect(blocks.Bits()))
	// Output: [1]
}
