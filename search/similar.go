package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/similar"
	"github.com/sigsearch/sigsearch/inverted"
)

// A Metric compares the sets of terms A and B of two files.
type Metric string

// The metrics.
const (
	// Jaccard is |A∩B| ÷ |A∪B|, from 0 to 1.
	Jaccard Metric = "jaccard"
	// Cosine is |A∩B| ÷ √(|A|·|B|), from 0 to 1.
	Cosine Metric = "cosine"
	// Hamming is the number of terms in one file but not both. Less is nearer.
	Hamming Metric = "hamming"
)

// SimilarOptions steer [Index.Similar]. The zero value ranks all files by [Jaccard].
type SimilarOptions struct {
	// Limit is the most files to return. Zero is no limit.
	Limit  int
	Metric Metric
	// Globs choose among the files, as in [Options].
	Globs []string
	// Skipped, if set, is called for what [Summary.Skipped] would list.
	Skipped func(Skipped)
}

// A Neighbour is a file that is like another.
type Neighbour struct {
	Path, Name string  // as in [File]
	Similarity float64 // the value of the [Metric]
}

// Similar returns the files whose sets of terms are most like that of the file
// at path, best first and ties by path. That file may lie anywhere, and is left
// out. So are files without words, and those whose Jaccard or cosine is 0.
//
// The answer is exact, and for the files as they are now. A path with no words
// to compare gives a [*QueryError].
func (x *Index) Similar(ctx context.Context, path string, opts SimilarOptions) (neighbours []Neighbour, err error) {
	rank, err := newRanking(opts)
	if err != nil {
		return nil, err
	}
	err = x.compare(ctx, opts.Globs, opts.Skipped, func(c *comparison) error {
		query, err := c.readQuery(path)
		if err != nil {
			return err
		}
		overlaps, err := c.overlaps(query)
		if err != nil {
			return err
		}
		neighbours = rank.best(c, overlaps, path)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return neighbours, nil
}

func (c *comparison) readQuery(path string) (similar.Query, error) {
	terms, err := c.readers[0].readFile(c.ctx, path)
	switch {
	case c.ctx.Err() != nil:
		return nil, c.ctx.Err()
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("%s: %w; check the path", path, fs.ErrNotExist)
	case err != nil:
		return nil, &QueryError{Message: fmt.Sprintf("%s has no text to compare (%v): name a file that has", path, err)}
	case len(terms) == 0:
		return nil, &QueryError{Message: path + " has no words to compare: name a file that has"}
	}
	return similar.NewQuery(terms), nil
}

// overlaps is zero for the files that are out of scope.
func (c *comparison) overlaps(query similar.Query) ([]similar.Overlap, error) {
	all := make([]similar.Overlap, c.files())
	return all, c.gather(func(part int, postings *inverted.Index) error {
		overlaps, err := query.Overlaps(c.ctx, postings, c.snapshot.Parts[part].Files())
		if err != nil {
			return err
		}
		for file := range c.view.Indexed[part].Bits() {
			all[c.firsts[part]+file] = overlaps[file]
		}
		return nil
	}, func(number int, terms [][]byte) { all[number] = query.Overlap(terms) })
}

type ranking struct {
	measure    func(similar.Overlap) float64
	isDistance bool
	limit      int
}

func newRanking(opts SimilarOptions) (ranking, error) {
	if opts.Limit < 0 {
		return ranking{}, &QueryError{Message: "the limit is negative: use 0 or more"}
	}
	switch cmp.Or(opts.Metric, Jaccard) {
	case Jaccard:
		return ranking{similar.Overlap.Jaccard, false, opts.Limit}, nil
	case Cosine:
		return ranking{similar.Overlap.Cosine, false, opts.Limit}, nil
	case Hamming:
		return ranking{similar.Overlap.Hamming, true, opts.Limit}, nil
	}
	return ranking{}, &QueryError{Message: fmt.Sprintf("unknown metric %q: choose from jaccard, cosine, hamming", opts.Metric)}
}

func (r ranking) compare(a, b float64) int {
	if r.isDistance {
		return cmp.Compare(a, b)
	}
	return cmp.Compare(b, a)
}

func (r ranking) best(c *comparison, overlaps []similar.Overlap, self string) (best []Neighbour) {
	type measured struct {
		number int
		value  float64
	}
	var all []measured
	for number, o := range overlaps {
		if o.B > 0 && (o.Shared > 0 || r.isDistance) {
			all = append(all, measured{number, r.measure(o)})
		}
	}
	slices.SortFunc(all, func(a, b measured) int { return r.compare(a.value, b.value) })
	selfPath, _, _ := index.Resolve(self) // if it is gone by now, it is none of these
	for _, m := range all {
		if r.limit > 0 && len(best) >= r.limit && m.value != best[r.limit-1].Similarity {
			break
		}
		name := c.name(m.number)
		// Through a link, or in another case, the file itself has another path.
		if path := c.scope.absolute(name); path != selfPath && (overlaps[m.number].Hamming() > 0 || !sameFile(path, self)) {
			best = append(best, Neighbour{c.scope.shown(name), name, m.value})
		}
	}
	slices.SortFunc(best, func(a, b Neighbour) int {
		return cmp.Or(r.compare(a.Similarity, b.Similarity), index.ComparePaths(a.Name, b.Name))
	})
	if r.limit > 0 && len(best) > r.limit {
		best = best[:r.limit]
	}
	return best
}

func sameFile(a, b string) bool {
	aInfo, aErr := os.Stat(a)
	bInfo, bErr := os.Stat(b)
	return aErr == nil && bErr == nil && os.SameFile(aInfo, bInfo)
}
