package stree_test

import (
	"fmt"
	"log"

	"github.com/sigsearch/sigsearch/sigindex/stree"
	"github.com/sigsearch/sigsearch/signature"
)

func basket(items ...int) signature.Signature {
	s := signature.New(100)
	for _, item := range items {
		s.Set(item)
	}
	return s
}

func Example() {
	baskets := signature.File{Width: 100}
	baskets.Append(basket(1, 2, 6))
	baskets.Append(basket(2, 3))
	baskets.Append(basket(40, 41, 42))
	tree, err := stree.Load(baskets, nil, stree.Options{})
	if err != nil {
		log.Fatal(err)
	}
	query := stree.Query{Sets: []stree.Set{{Signature: basket(2, 3, 7)}}}
	nearest, _, err := tree.Nearest(query, 2, stree.Unlimited)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%+v\n", nearest)
	// Output: [{ID:1 Distance:1} {ID:0 Distance:4}]
}
