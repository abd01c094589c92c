package sgtable_test

import (
	"fmt"
	"log"

	"github.com/sigsearch/sigsearch/sigindex/sgtable"
	"github.com/sigsearch/sigsearch/sigindex/stree"
	"github.com/sigsearch/sigsearch/signature"
)

func Example() {
	baskets := signature.File{Width: 8}
	for _, bits := range []string{"11100000", "01110000", "00000111"} {
		basket, _ := signature.Parse(bits)
		baskets.Append(basket)
	}
	table, err := sgtable.New(baskets)
	if err == nil {
		err = table.Add(baskets)
	}
	if err != nil {
		log.Fatal(err)
	}
	query, _ := signature.Parse("00110000")
	nearest, _, err := table.Nearest(query, 2, stree.Unlimited)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v\n", nearest)
	// Output: [{ID:1 Distance:1} {ID:0 Distance:3}]
}
