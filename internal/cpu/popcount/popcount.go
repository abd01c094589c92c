// Package popcount counts the bits that many signatures share with one, using
// vector instructions where the processor has them.
package popcount

import "github.com/sigsearch/sigsearch/signature"

// Overlaps sets counts[i] to the number of bits that query shares with row i of
// rows, which holds len(counts) rows as long as query.
func Overlaps(counts []uint32, rows []uint64, query signature.Signature) {
	rows = rows[:len(counts)*len(query)]
	if !vectorOverlaps(counts, rows, query) {
		scalarOverlaps(counts, rows, query)
	}
}

func scalarOverlaps(counts []uint32, rows []uint64, query signature.Signature) {
	for i := range counts {
		counts[i] = uint32(query.Overlap(rows[i*len(query):]))
	}
}
