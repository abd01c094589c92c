package sigindex

import "github.com/sigsearch/sigsearch/signature"

// TreeStats describes the shape of a signature tree.
type TreeStats struct {
	Leaves     int // one for each distinct signature
	InnerNodes int
	Height     int     // edges on the longest path
	MeanDepth  float64 // edges from the root to the average leaf
}

// A Pagination is a signature tree and its file laid out in pages, with the
// sizes used by the experiments in "On general signature trees": a node is a
// column number and 2^l links of 10 bits, and a file entry is a signature and
// a 32-bit identifier. Only pages are counted; nothing is stored.
type Pagination interface {
	// Total returns the pages taken up.
	Total() PageCount
	// Accesses returns the distinct pages that a search reads.
	Accesses(query signature.Signature) (PageCount, error)
}

// A PageCount is a number of pages of a tree, and of the signature file below it.
type PageCount struct{ Tree, File int }
