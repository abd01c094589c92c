package sigindex_test

import (
	"bytes"
	"errors"
	"fmt"
	"log"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/sliced"
	"github.com/sigsearch/sigsearch/sigindex/tree"
	"github.com/sigsearch/sigsearch/signature"
)

// Any organisation is built, opened and searched in the same way.
func Example() {
	code := signature.Code{Width: 128, Weight: 5}
	superimpose := func(text string) signature.Signature {
		s := signature.New(code.Width)
		for term := range strings.FieldsSeq(text) {
			code.Add(s, signature.Hash([]byte(term)))
		}
		return s
	}
	file := signature.File{Width: code.Width}
	for _, block := range []string{"heron marsh", "otter river", "heron river"} {
		file.Append(superimpose(block))
	}

	for _, o := range []sigindex.Organisation{sliced.Organisation(), tree.Organisation()} {
		var own, rows bytes.Buffer
		source := sigindex.Source{Code: code, Blocks: file.Len(), Signatures: file}
		if err := errors.Join(o.Build(&own, source), sigindex.WriteRows(&rows, file)); err != nil {
			log.Fatal(err)
		}
		index, err := o.Open(sigindex.Memory(own.Bytes()), sigindex.Memory(rows.Bytes()))
		if err != nil {
			log.Fatal(err)
		}
		drops := signature.New(file.Len())
		if _, err := index.Search(sigindex.Query{Signature: superimpose("river")}, drops); err != nil {
			log.Fatal(err)
		}
		fmt.Println(o.Name, slices.Collect(drops.Bits()))
	}
	// Output:
	// sliced [1 2]
	// tree [1 2]
}
