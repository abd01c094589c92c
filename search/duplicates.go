package search

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/similar"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/signature"
)

// DuplicatesOptions steer [Index.Duplicates]. The zero value works.
type DuplicatesOptions struct {
	// Min is the least [Jaccard] similarity of a pair, up to 1. Zero means 0.9.
	Min float64
	// Globs choose among the files, as in [Options].
	Globs []string
	// Skipped, if set, is called for what [Summary.Skipped] would list.
	Skipped func(Skipped)
}

// A Duplicate is a pair of nearly equal files, in the order of their paths.
type Duplicate struct {
	Paths, Names [2]string // as in [File]
	Similarity   float64   // by [Jaccard]
}

// Duplicates yields every pair of files whose sets of terms are nearly equal,
// best first and ties by path, and ends after an error. Files without words are
// left out. The answer is exact, and for the files as they are now.
func (x *Index) Duplicates(ctx context.Context, opts DuplicatesOptions) iter.Seq2[Duplicate, error] {
	return func(yield func(Duplicate, error) bool) {
		if !(opts.Min >= 0 && opts.Min <= 1) {
			yield(Duplicate{}, &QueryError{Message: fmt.Sprintf("a similarity of %v is out of range: use one between 0 and 1, such as 0.9", opts.Min)})
			return
		}
		var pairs []similar.Pair
		var paths, names []string
		err := x.compare(ctx, opts.Globs, opts.Skipped, func(c *comparison) (err error) {
			if pairs, err = c.pairs(cmp.Or(opts.Min, 0.9)); err != nil {
				return err
			}
			names = c.order(pairs)
			for _, name := range names {
				paths = append(paths, c.scope.shown(name))
			}
			return nil
		})
		if err != nil {
			yield(Duplicate{}, err)
			return
		}
		for _, p := range pairs {
			if !yield(Duplicate{[2]string{paths[p.A], paths[p.B]}, [2]string{names[p.A], names[p.B]}, p.Similarity}, nil) {
				return
			}
		}
	}
}

func (c *comparison) pairs(threshold float64) ([]similar.Pair, error) {
	var sets similar.Collection
	err := c.gather(func(part int, postings *inverted.Index) error {
		return sets.AddIndex(c.ctx, postings, c.snapshot.Parts[part].Files(), c.view.Indexed[part], uint32(c.firsts[part]))
	}, func(number int, terms [][]byte) { sets.Add(uint32(number), terms) })
	if err != nil {
		return nil, err
	}
	pairs, _, err := sets.Pairs(c.ctx, threshold)
	return pairs, err
}

// order sorts pairs, and renumbers their files by the sorted names that it returns.
func (c *comparison) order(pairs []similar.Pair) (names []string) {
	paired := signature.New(c.files())
	for _, p := range pairs {
		paired.Set(int(p.A))
		paired.Set(int(p.B))
	}
	numbers, byNumber := slices.Collect(paired.Bits()), make([]string, c.files())
	for _, number := range numbers {
		byNumber[number] = c.name(number)
	}
	slices.SortFunc(numbers, func(a, b int) int { return index.ComparePaths(byNumber[a], byNumber[b]) })
	ranks := make([]uint32, c.files())
	for rank, number := range numbers {
		ranks[number], names = uint32(rank), append(names, byNumber[number])
	}
	for i, p := range pairs {
		pairs[i].A, pairs[i].B = min(ranks[p.A], ranks[p.B]), max(ranks[p.A], ranks[p.B])
	}
	slices.SortFunc(pairs, func(a, b similar.Pair) int {
		return cmp.Or(cmp.Compare(b.Similarity, a.Similarity), cmp.Compare(a.A, b.A), cmp.Compare(a.B, b.B))
	})
	return names
}
