package search

import (
	"context"
	"iter"
	pathpkg "path"
	"strings"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/retrieve/scope"
)

// Folders are unrelated folders that are searched as one, such as all that a user has indexed. Open an index at
// each, and leave [Options.Paths] empty. The scores are those that one index of them all would give.
//
// They differ from [Indexes], which are like the paths of one command, in three ways: the Name of a result and the
// option Under are absolute paths with slashes; globs match from the top of each folder; and a file is found once
// even if links lead from one folder to another.
type Folders []*Index

// Search is [Index.Search] over all the folders.
func (all Folders) Search(ctx context.Context, query string, opts Options) (*Results, error) {
	results := &Results{}
	return results.collect(all.Stream(ctx, query, opts, &results.Summary))
}

// Stream is [Index.Stream] over all the folders.
func (all Folders) Stream(ctx context.Context, query string, opts Options, summary *Summary) iter.Seq2[File, error] {
	return request{Options: opts, ctx: ctx, text: query, indexes: all, absolute: true}.stream(summary, all.scopes)
}

// Grep is [Index.Grep] over all the folders, one after another.
func (all Folders) Grep(
	ctx context.Context, pattern string, opts GrepOptions, summary *GrepSummary,
) iter.Seq2[GrepLine, error] {
	return grepIndexes(ctx, all, true, pattern, opts, summary)
}

func (all Folders) check(paths []string) error {
	if len(all) == 0 || len(paths) > 0 {
		return queryErrorf("open an index at each folder to search, and leave Paths empty")
	}
	return nil
}

func (all Folders) scopes(opts Options) (scopes []*scope.Scope, err error) {
	if err := all.check(opts.Paths); err != nil {
		return nil, err
	}
	for i, x := range all {
		own := opts.scope()
		under, overlaps := x.narrow(opts.Under)
		own.Under = under
		s, err := scope.New(*x.target, nil, own)
		if err != nil {
			return nil, convertScopeError(err)
		}
		if s.Target = i; !overlaps {
			s.Scope = index.Scope{}
		}
		scopes = append(scopes, s)
	}
	return scopes, nil
}

// namePrefix returns what makes the name of one of the index's files absolute.
func (x *Index) namePrefix() string { return index.SlashedDir(x.Root()) }

// narrow turns the Under of a search of Folders into that of one index. It reports false if the two lie apart.
func (x *Index) narrow(under string) (_ string, overlaps bool) {
	if under == "" {
		return "", true
	}
	under = strings.TrimSuffix(pathpkg.Clean(under), "/") + "/"
	if rest, ok := strings.CutPrefix(under, x.namePrefix()); ok {
		return rest, true
	}
	return "", strings.HasPrefix(x.namePrefix(), under)
}
