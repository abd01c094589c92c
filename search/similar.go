package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/watch"
	"github.com/sigsearch/sigsearch/internal/retrieve/scope"
	"github.com/sigsearch/sigsearch/internal/retrieve/similar"
)

// A Metric compares two files, whose sets of terms are A and B.
type Metric string

// The metrics.
const (
	// Jaccard is |A∩B| ÷ |A∪B|, from 0 to 1.
	Jaccard Metric = "jaccard"
	// Cosine is |A∩B| ÷ √(|A|·|B|), from 0 to 1.
	Cosine Metric = "cosine"
	// Hamming is the number of terms in one file but not both. Less is nearer.
	Hamming Metric = "hamming"
	// Topic is the cosine of the terms' tf-idf weights, from 0 to 1. A term weighs more the more often the file
	// has it, and the fewer of the compared files do. It finds files on the same subject, whatever their length.
	Topic Metric = "topic"
)

// SimilarOptions configure [Index.Similar]. The zero value ranks all files by [Jaccard].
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

// Similar returns the files whose terms are most like those of the file
// at path, best first and ties by path. That file may lie anywhere, and is left
// out. So are files without words and, except by [Hamming], those that share no term.
//
// The answer is exact, and for the files as they are now. A path with no words
// to compare gives a [*QueryError].
func (x *Index) Similar(ctx context.Context, path string, opts SimilarOptions) (neighbours []Neighbour, err error) {
	measure, err := opts.measure()
	if err != nil {
		return nil, err
	}
	err = x.compare(ctx, opts.Globs, opts.Skipped, func(files *similar.Files, where *scope.Scope) error {
		query, err := files.ReadQuery(ctx, path)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case errors.Is(err, fs.ErrNotExist):
			return fmt.Errorf("%s: %w; check the path", path, fs.ErrNotExist)
		case err != nil:
			return queryErrorf("%s has no text to compare (%v): name a file that has", path, err)
		case len(query) == 0:
			return queryErrorf("%s has no words to compare: name a file that has", path)
		}
		nearest, err := files.Nearest(ctx, query, path, measure, opts.Limit)
		for _, n := range nearest {
			neighbours = append(neighbours, Neighbour{where.Path(n.Name), n.Name, n.Value})
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return neighbours, nil
}

func (o SimilarOptions) measure() (similar.Measure, error) {
	if o.Limit < 0 {
		return similar.Measure{}, queryErrorf("the limit is negative: use 0 or more")
	}
	switch cmp.Or(o.Metric, Jaccard) {
	case Jaccard:
		return similar.Measure{Of: similar.Overlap.Jaccard}, nil
	case Cosine:
		return similar.Measure{Of: similar.Overlap.Cosine}, nil
	case Topic:
		return similar.Measure{Of: similar.Overlap.Cosine, IsWeighted: true}, nil
	case Hamming:
		return similar.Measure{Of: similar.Overlap.Hamming, IsDistance: true}, nil
	}
	return similar.Measure{}, queryErrorf("unknown metric %q: choose from jaccard, cosine, hamming, topic", o.Metric)
}

// compare calls do with the files that a search would cover. Then it calls report,
// which may be nil, for each file that could not be read.
func (x *Index) compare(
	ctx context.Context, globs []string, report func(Skipped), do func(*similar.Files, *scope.Scope) error,
) error {
	scopes, err := x.scopes(ctx, Options{Globs: globs})
	if err != nil {
		return err
	}
	return x.withSnapshot(true, func(s *index.Snapshot, watcher *watch.Answer) error {
		view, err := watcher.View(ctx, s, x.confine(scopes[0].Scope, s))
		if err != nil {
			return err
		}
		files := similar.NewFiles(s, view)
		if err := do(files, scopes[0]); err != nil {
			return err
		}
		if report != nil {
			for _, skipped := range newSkipped(slices.Concat(view.Unreadable, files.Unreadable)) {
				report(skipped)
			}
		}
		return s.Err()
	})
}
