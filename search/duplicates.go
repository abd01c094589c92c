package search

import (
	"cmp"
	"context"
	"iter"

	"github.com/sigsearch/sigsearch/internal/retrieve/scope"
	"github.com/sigsearch/sigsearch/internal/retrieve/similar"
)

// DuplicatesOptions configure [Index.Duplicates] and [Index.DuplicateGroups]. The zero value works.
type DuplicatesOptions struct {
	// Min is the least [Jaccard] similarity of a pair, up to 1. Zero means 0.9.
	Min float64
	// Globs choose among the files, as in [Options].
	Globs []string
	// Skipped, if set, is called for what [Summary.Skipped] would list.
	Skipped func(Skipped)
}

func (o DuplicatesOptions) least() float64 { return cmp.Or(o.Min, 0.9) }

func (o DuplicatesOptions) validate() error {
	if !(o.Min >= 0 && o.Min <= 1) {
		return queryErrorf("a similarity of %v is out of range: use one between 0 and 1, such as 0.9", o.Min)
	}
	return nil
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
		if err := opts.validate(); err != nil {
			yield(Duplicate{}, err)
			return
		}
		var pairs []similar.Pair
		var paths, names []string
		err := x.compare(ctx, opts.Globs, opts.Skipped, func(files *similar.Files, where *scope.Scope) (err error) {
			pairs, names, err = files.Duplicates(ctx, opts.least())
			for _, name := range names {
				paths = append(paths, where.Path(name))
			}
			return err
		})
		if err != nil {
			yield(Duplicate{}, err)
			return
		}
		for _, p := range pairs {
			pair := Duplicate{[2]string{paths[p.A], paths[p.B]}, [2]string{names[p.A], names[p.B]}, p.Similarity}
			if !yield(pair, nil) {
				return
			}
		}
	}
}

// A DuplicateGroup is two or more files, in the order of their paths, that pairs of nearly equal files connect.
// Two files at the ends of a chain of pairs may be less alike than any pair.
type DuplicateGroup struct {
	Paths, Names []string // as in [File]
}

// DuplicateGroups returns the groups that the pairs of [Index.Duplicates] form, largest first and ties by path.
func (x *Index) DuplicateGroups(ctx context.Context, opts DuplicatesOptions) (groups []DuplicateGroup, err error) {
	if err := opts.validate(); err != nil {
		return nil, err
	}
	err = x.compare(ctx, opts.Globs, opts.Skipped, func(files *similar.Files, where *scope.Scope) error {
		found, err := files.Groups(ctx, opts.least())
		for _, names := range found {
			group := DuplicateGroup{Names: names}
			for _, name := range names {
				group.Paths = append(group.Paths, where.Path(name))
			}
			groups = append(groups, group)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return groups, nil
}
