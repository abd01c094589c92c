package similar

import (
	"cmp"
	"context"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/inverted"
)

// indexedFiles are the files of one segment, whose terms its inverted index knows.
type indexedFiles struct {
	index  *inverted.Index
	files  int
	first  int // the number that [Files] gives to the first
	inView bitset.Set
}

// overlaps sets the overlap of a query with each file that is in the view.
func (s indexedFiles) overlaps(ctx context.Context, q Query, overlaps []Overlap) error {
	sizes, err := s.setSizes(ctx)
	if err != nil {
		return err
	}
	shared := make([]int, s.files)
	var postings inverted.Postings
	for text := range q {
		term, found, err := s.index.Lookup(text)
		if postings.Files = postings.Files[:0]; err == nil && found {
			err = term.ReadFiles(&postings)
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
		for _, file := range postings.Files {
			shared[file]++
		}
	}
	for file := range s.inView.Bits() {
		overlaps[file] = Overlap{len(q), int(sizes[file]), shared[file]}
	}
	return nil
}

// setSizes counts the terms of each file. The index does not store that number, so this reads all postings.
// The workers divide the terms by their first byte.
func (s indexedFiles) setSizes(ctx context.Context) ([]uint32, error) {
	counts := make([][]uint32, parallel.Workers())
	for worker := range counts {
		counts[worker] = make([]uint32, s.files)
	}
	err := parallel.EachOn(ctx, len(counts), 256, func(worker, initial int) error {
		sizes := counts[worker]
		return s.eachPostings(ctx, string([]byte{byte(initial)}), func(_ []byte, files []uint32) {
			for _, file := range files {
				sizes[file]++
			}
		})
	})
	for _, sizes := range counts[1:] {
		for file, size := range sizes {
			counts[0][file] += size
		}
	}
	return counts[0], err
}

// eachPostings calls visit with each term that has a prefix, and the files that hold it.
func (s indexedFiles) eachPostings(ctx context.Context, prefix string, visit func(term []byte, files []uint32)) error {
	var postings inverted.Postings
	for term, err := range interrupt.Seq(ctx.Err, s.index.Terms(prefix)) {
		if err == nil {
			err = term.ReadFiles(&postings)
		}
		if err != nil {
			return err
		}
		visit(term.Text, postings.Files)
	}
	return nil
}
