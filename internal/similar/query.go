package similar

import (
	"context"

	"github.com/sigsearch/sigsearch/internal/parallel"
	"github.com/sigsearch/sigsearch/inverted"
)

// A Query is the set of terms that others are compared with.
type Query map[string]bool

// NewQuery copies distinct terms.
func NewQuery(terms [][]byte) Query {
	q := make(Query, len(terms))
	for _, term := range terms {
		q[string(term)] = true
	}
	return q
}

// Overlap compares the query with the distinct terms of a text.
func (q Query) Overlap(terms [][]byte) Overlap {
	o := Overlap{A: len(q), B: len(terms)}
	for _, term := range terms {
		if q[string(term)] {
			o.Shared++
		}
	}
	return o
}

// Overlaps compares the query with each of the files of an index.
func (q Query) Overlaps(ctx context.Context, index *inverted.Index, files int) ([]Overlap, error) {
	sizes, err := setSizes(ctx, index, files)
	if err != nil {
		return nil, err
	}
	overlaps := make([]Overlap, files)
	for file, size := range sizes {
		overlaps[file] = Overlap{A: len(q), B: int(size)}
	}
	var postings inverted.Postings
	for text := range q {
		term, found, err := index.Lookup(text)
		if err == nil && found {
			err = term.ReadFiles(&postings)
		}
		if err != nil {
			return nil, err
		}
		if found {
			for _, file := range postings.Files {
				overlaps[file].Shared++
			}
		}
	}
	return overlaps, nil
}

// setSizes counts the terms of each file. The index does not store that number,
// so this reads every list of files.
func setSizes(ctx context.Context, index *inverted.Index, files int) ([]uint32, error) {
	counts := make([][]uint32, parallel.Workers())
	for worker := range counts {
		counts[worker] = make([]uint32, files)
	}
	err := parallel.EachOn(ctx, len(counts), 256, func(worker, initial int) error {
		sizes := counts[worker]
		return eachList(index, string([]byte{byte(initial)}), func(_ []byte, holders []uint32) {
			for _, file := range holders {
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

// eachList calls visit with each term that has a prefix, and the files that hold it.
func eachList(index *inverted.Index, prefix string, visit func(term []byte, files []uint32)) error {
	var postings inverted.Postings
	for term, err := range index.Terms(prefix) {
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
