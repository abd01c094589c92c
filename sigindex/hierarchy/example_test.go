package hierarchy_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/hierarchy"
	"github.com/sigsearch/sigsearch/signature"
)

func hash(value string) uint32 { return uint32(signature.Hash([]byte(value))) }

func Example() {
	b := hierarchy.NewBuilder()
	maker := b.NewClass(hierarchy.Root)
	for _, car := range [][2]string{{"red", "Turin"}, {"blue", "Turin"}, {"red", "Munich"}} {
		b.Begin(hierarchy.Root)
		b.Add(hash("colour=" + car[0]))
		b.Begin(maker)
		b.Add(hash("city=" + car[1]))
		b.End()
		b.End()
	}
	var stored bytes.Buffer
	if err := b.Write(context.Background(), &stored); err != nil {
		log.Fatal(err)
	}

	h, err := hierarchy.Open(sigindex.Memory(stored.Bytes()))
	if err != nil {
		log.Fatal(err)
	}
	drops, _, err := h.Retrieve([]hierarchy.Condition{
		{{Class: hierarchy.Root, Hash: hash("colour=red")}},
		{{Class: maker, Hash: hash("city=Munich")}},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("records to check:", drops)
	// Output: records to check: [2]
}
