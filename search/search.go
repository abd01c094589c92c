package search

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/freshness"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/index/watch"
	"github.com/sigsearch/sigsearch/internal/retrieve"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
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
	return stream(ctx, query, opts, summary, x.scopes)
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
	return stream(ctx, query, opts, summary, all.scopes)
}

// A request is one search, on its way to the pipeline.
type request struct {
	Options
	ctx     context.Context
	text    string
	yield   func(File, error) bool
	scopes  []*scope
	folders []retrieve.Folder // for each scope opened so far
	summary Summary
	stopped bool
}

func stream(
	ctx context.Context, text string, opts Options, summary *Summary, scopes func(Options) ([]*scope, error),
) iter.Seq2[File, error] {
	return func(yield func(File, error) bool) {
		r := &request{Options: opts, ctx: ctx, text: text, yield: yield}
		r.summary.Indexed, r.summary.Watched = true, true
		err := opts.check()
		if err == nil {
			r.scopes, err = scopes(opts)
		}
		if err == nil {
			err = r.openAndRun()
		}
		if len(r.folders) == 0 {
			r.summary = Summary{}
		}
		if summary != nil {
			*summary = r.summary
		}
		if err != nil {
			yield(File{}, err)
		}
	}
}

func (o *Options) check() error {
	if min(o.Limit, o.Offset, o.MaxLines, o.Before, o.After) < 0 {
		return queryErrorf("a limit, offset or number of lines is negative: use 0 or more")
	}
	return nil
}

// openAndRun opens the next scope's index, and keeps it open for the rest of the search.
func (r *request) openAndRun() error {
	if len(r.folders) == len(r.scopes) {
		return r.run()
	}
	scope := r.scopes[len(r.folders)]
	next := func(s *index.Snapshot, watcher *watch.Answer) error {
		if err := r.addFolder(scope, s, watcher); err != nil {
			return err
		}
		return r.openAndRun()
	}
	err := scope.index.use(!r.Cached && r.Engine != Scan, next)
	if r.Engine == Scan && errors.Is(err, ErrCorrupt) { // it wanted only the settings
		err = next(index.Salvage(scope.index.location), nil)
	}
	return err
}

// addFolder finds the files of a scope, and which of them the index has as they are.
func (r *request) addFolder(scope *scope, s *index.Snapshot, watcher *watch.Answer) (err error) {
	f := retrieve.Folder{Snapshot: s, Cached: r.Cached, Named: scope.Files}
	if f.Query, err = r.parse(s.Settings.Language); err != nil {
		return err
	}
	if f.Engine, err = chooseEngine(r.Engine, s); err != nil {
		return err
	}
	if f.Engine == Scan || scope.root != s.Root {
		location := s.Location
		location.Root = scope.root
		f.Snapshot, f.Engine, f.Cached, watcher = index.Unindexed(location, s.Settings), Scan, false, nil
	}
	if f.Cached {
		f.View, err = freshness.Cached(s, scope.Scope)
	} else {
		f.View, err = watcher.Look(r.ctx, f.Snapshot, scope.Scope)
	}
	if err != nil {
		return err
	}
	r.summary.Indexed, r.summary.Watched = r.summary.Indexed && s.Built, r.summary.Watched && watcher.Quiet(s) != nil
	r.folders = append(r.folders, f)
	return nil
}

// parse returns the query in a language, parsed once for all the folders that have it.
func (r *request) parse(language analyze.Language) (*query.Query, error) {
	for _, f := range r.folders {
		if f.Query.Language == language {
			return f.Query, nil
		}
	}
	q, err := query.Parse(r.text, query.Options{Language: language, Any: r.Any, OneLine: r.WithinLine})
	if cause, ok := errors.AsType[*query.Error](err); ok {
		return nil, &QueryError{cause.Column, cause.Error()}
	}
	return q, err
}

func (r *request) run() error {
	opts := &retrieve.Options{
		Limit: r.Limit, Offset: r.Offset, CheckMore: r.CheckMore, SortByPath: r.SortByPath, Explain: r.Explain,
		Detail: retrieve.Detail(r.Detail), MaxLines: r.MaxLines, Before: r.Before, After: r.After,
	}
	report, err := retrieve.Search(r.ctx, r.folders, opts, func(match *retrieve.Match) bool {
		r.stopped = !r.yield(newFile(r.scopes[match.Folder].shown(match.Name), match), nil)
		return !r.stopped
	})
	r.summary.fill(r.folders, report)
	if r.stopped { // the caller has left its loop
		return nil
	}
	return err
}

// chooseEngine settles on the scan where there is no index, whatever was asked.
func chooseEngine(name string, s *index.Snapshot) (string, error) {
	name = cmp.Or(name, Auto)
	switch {
	case name != Auto && name != Scan && !slices.Contains(Engines(), name):
		return "", queryErrorf("unknown engine %q: choose from auto, scan, %s", name, strings.Join(Engines(), ", "))
	case name == Scan || !s.Built:
		return Scan, nil
	case name == Auto:
		for _, fast := range []string{segment.Inverted, "sliced", "sequential"} {
			if s.Layout.Has(fast) {
				return fast, nil
			}
		}
		return s.Layout.Engines[0], nil
	case !s.Layout.Has(name):
		all := strings.Join(append(slices.Clone(s.Layout.Engines), name), ",")
		return "", queryErrorf("the index has no %s engine: add it with `%s --engines %s`", name, s.Command(), all)
	}
	return name, nil
}

// Suggest returns the indexed word that was most likely meant by one that is in
// no file: of the nearest, the one in the most files. It returns "" if no word
// is close, or the index has no inverted engine.
func (x *Index) Suggest(ctx context.Context, word string) (suggestion string, err error) {
	err = x.use(false, func(s *index.Snapshot, _ *watch.Answer) (err error) {
		suggestion, err = retrieve.Suggest(ctx, s, word)
		return err
	})
	return suggestion, err
}
