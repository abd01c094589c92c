package pagedtree_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/pagedtree"
	"github.com/sigsearch/sigsearch/signature"
)

func Example() {
	dir, _ := os.MkdirTemp("", "pagedtree")
	defer os.RemoveAll(dir)
	pages, _ := os.Create(filepath.Join(dir, "pages"))
	defer pages.Close()
	rows, _ := os.Create(filepath.Join(dir, "rows"))
	defer rows.Close()

	t, _ := pagedtree.Create(pages, rows, 10, pagedtree.Options{PageSize: 512})
	for block := range uint32(1024) {
		_ = t.Insert(block, signature.Signature{uint64(block)})
	}
	_ = t.Flush()

	t, _ = pagedtree.Open(pages, rows, pagedtree.Options{BufferPages: 4})
	drops := signature.New(1024)
	work, _ := t.Search(sigindex.Query{Signature: signature.Signature{1022}}, drops)
	fmt.Println(slices.Collect(drops.Bits()), "from", work.PagesRead, "pages")
	// Output: [1022 1023] from 3 pages
}
