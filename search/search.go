package search

import (
	"context"
	"iter"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/watch"
	"github.com/sigsearch/sigsearch/internal/retrieve"
	"github.com/sigsearch/sigsearch/internal/retrieve/scope"
)

// Search returns the files that match a query, best first and ties by path.
func (x *Index) Search(ctx context.Context, query string, opts Options) (*Results, error) {
	results := &Results{}
	return results.collect(x.Stream(ctx, query, opts, &results.Summary))
}

// Stream is Search for many results: it yields each file as soon as it is
// verified, and ends after an error. It fills in summary, which may be nil,
// when it ends.
func (x *Index) Stream(ctx context.Context, query string, opts Options, summary *Summary) iter.Seq2[File, error] {
	scopes := func(opts Options) ([]*scope.Scope, error) { return x.scopes(ctx, opts) }
	return request{Options: opts, ctx: ctx, text: query, indexes: Indexes{x}}.stream(summary, scopes)
}

// Indexes are searched as one: the files, scores and order are those that one
// index of all their paths would give. Each stands for the path that it was
// opened at, so [Options.Paths] must be empty. Paths may overlap.
type Indexes []*Index

// Search is [Index.Search] over all the indexes.
func (all Indexes) Search(ctx context.Context, query string, opts Options) (*Results, error) {
	results := &Results{}
	return results.collect(all.Stream(ctx, query, opts, &results.Summary))
}

// Stream is [Index.Stream] over all the indexes.
func (all Indexes) Stream(ctx context.Context, query string, opts Options, summary *Summary) iter.Seq2[File, error] {
	return request{Options: opts, ctx: ctx, text: query, indexes: all}.stream(summary, all.scopes)
}

// Suggest returns the indexed word that was most likely meant by one that is in
// no file: of the nearest, the one in the most files. It returns "" if no word
// is close, or the index has no inverted engine.
func (x *Index) Suggest(ctx context.Context, word string) (suggestion string, err error) {
	err = x.withSnapshot(false, func(s *index.Snapshot, _ *watch.Answer) (err error) {
		if !x.confine(index.Everything(), s).NoFollow { // or the word might be from beyond a link
			suggestion, err = retrieve.Suggest(ctx, s, word)
		}
		return err
	})
	return suggestion, err
}
