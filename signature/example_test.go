package signature_test

import (
	"fmt"
	"log"

	"github.com/sigsearch/sigsearch/signature"
)

// A block is a drop for each of its terms, and seldom for another.
func Example() {
	code, err := signature.Design(3, 0.001)
	if err != nil {
		log.Fatal(err)
	}
	superimpose := func(terms ...string) signature.Signature {
		s := signature.New(code.Width)
		for _, term := range terms {
			code.Add(s, signature.Hash([]byte(term)))
		}
		return s
	}
	block := superimpose("heron", "marsh", "reed")
	fmt.Println(block.Covers(superimpose("marsh", "heron")), block.Covers(superimpose("otter")))
	// Output: true false
}
