package search

import (
	"context"
	"errors"
	"iter"
	"path"
	"time"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/freshness"
	"github.com/sigsearch/sigsearch/internal/index/watch"
	"github.com/sigsearch/sigsearch/internal/retrieve"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/internal/retrieve/scope"
)

// A request is one call of Stream. It opens the indexes, hands them to the pipeline in package retrieve,
// and converts what comes back.
type request struct {
	Options
	ctx     context.Context
	text    string
	yield   func(File, error) bool
	indexes []*Index
	scopes  []*scope.Scope
	folders []retrieve.Folder // for each scope opened so far
	summary Summary
	stopped bool
	// absolute says that the indexes are [Folders].
	absolute bool
}

// stream runs a search over the scopes that a function finds in the indexes.
func (r request) stream(summary *Summary, scopes func(Options) ([]*scope.Scope, error)) iter.Seq2[File, error] {
	return func(yield func(File, error) bool) {
		r := r // the stream may be run again
		r.yield = yield
		r.summary.Indexed, r.summary.Watched = true, true
		err := r.check()
		if err == nil {
			r.scopes, err = scopes(r.Options)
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
	if o.Rank != "" && o.Rank != RankAbout && o.Rank != RankBM25 {
		return queryErrorf("unknown ranking %q: choose %s or %s", o.Rank, RankAbout, RankBM25)
	}
	if o.Names && o.WithinLine {
		return queryErrorf("a name is on no line of its file: search by names or within a line, not both")
	}
	return nil
}

// openAndRun opens the next scope's index, and keeps it open for the rest of the search.
func (r *request) openAndRun() error {
	if len(r.folders) == len(r.scopes) {
		return r.run()
	}
	where := r.scopes[len(r.folders)]
	x := r.indexes[where.Target]
	next := func(s *index.Snapshot, watcher *watch.Answer) error {
		if err := r.addFolder(where, s, watcher); err != nil {
			return err
		}
		return r.openAndRun()
	}
	err := x.withSnapshot(!r.Cached && r.Engine != Scan, next)
	if r.Engine == Scan && errors.Is(err, ErrCorrupt) { // a scan needs only the settings
		err = next(index.Salvage(x.target.Location), nil)
	}
	return err
}

// addFolder finds the files of a scope, and which of them the index has as they are.
func (r *request) addFolder(where *scope.Scope, s *index.Snapshot, watcher *watch.Answer) (err error) {
	where.Scope = r.indexes[where.Target].confine(where.Scope, s)
	f := retrieve.Folder{Snapshot: s, Cached: r.Cached && !where.NoFollow, Scope: where.Scope}
	if f.Query, err = r.parse(s.Settings.Language); err != nil {
		return err
	}
	if f.Engine, err = retrieve.ChooseEngine(r.Engine, s); err != nil {
		return &QueryError{Message: err.Error()}
	}
	if f.Engine == Scan || where.Root != s.Root {
		location := s.Location
		location.Root = where.Root
		f.Snapshot, f.Engine, f.Cached, watcher = index.Unindexed(location, s.Settings), Scan, false, nil
	}
	started := time.Now()
	if f.Cached {
		f.View, err = freshness.Cached(s, where.Scope)
	} else {
		f.View, err = watcher.View(r.ctx, f.Snapshot, where.Scope)
	}
	if err != nil {
		return err
	}
	if !f.Cached && watcher == nil && freshness.CanUseWatcher(f.Snapshot, where.Scope) {
		r.summary.CheckTime += time.Since(started)
	}
	r.summary.Indexed = r.summary.Indexed && s.Built
	r.summary.Watched = r.summary.Watched && watcher.Unchanged(s) != nil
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
	opts := query.Options{Language: language, Any: r.Any, Prefix: r.Prefix, OneLine: r.WithinLine}
	q, err := query.Parse(r.text, opts)
	if cause, ok := errors.AsType[*query.Error](err); ok {
		return nil, &QueryError{cause.Column, cause.Error()}
	}
	return q, err
}

func (r *request) run() error {
	opts := &retrieve.Options{
		Limit: r.Limit, Offset: r.Offset, CheckMore: r.CheckMore, SortByPath: r.SortByPath, Explain: r.Explain,
		Detail: retrieve.Detail(r.Detail), MaxLines: r.MaxLines, Before: r.Before, After: r.After,
		OnePerFile: r.OnePerFile, Part: r.Part, Binary: r.Binary,
		PlainBM25: r.Rank == RankBM25, Names: r.Names,
	}
	if err := r.removeDoubles(); err != nil {
		return err
	}
	matched := false
	report, err := retrieve.Search(r.ctx, r.folders, opts, func(match *retrieve.Match) bool {
		matched = true
		file := newFile(r.scopes[match.Folder].Path(match.Name), match)
		file.Name = r.name(match.Folder, file.Name)
		r.stopped = !r.yield(file, nil)
		return !r.stopped
	})
	for i, skipped := range report.Skipped {
		report.Skipped[i].Name = r.name(skipped.Folder, skipped.Name)
	}
	r.summary.fill(r.folders, report)
	if !matched && err == nil && r.Offset == 0 {
		r.noteLeftOut(report)
	}
	if r.stopped { // the caller has left its loop
		return nil
	}
	return err
}

func (r *request) noteLeftOut(report *retrieve.Report) {
	left := &r.summary.LeftOut
	if !r.Binary {
		left.BinaryFiles = retrieve.CountBinaryFiles(r.folders, report)
	}
	for i, f := range r.folders {
		for _, dir := range f.View.LinkDirs {
			left.FoldersWithLinks = append(left.FoldersWithLinks, r.name(i, dir))
		}
	}
}

// name returns the [File.Name] of what lies under the root of one of the folders.
func (r *request) name(folder int, name string) string {
	if r.absolute {
		return path.Join(r.indexes[r.scopes[folder].Target].namePrefix(), name)
	}
	return name
}

// removeDoubles leaves each file in only one of the folders.
func (r *request) removeDoubles() error {
	if len(r.folders) == 1 {
		return nil
	}
	trees := make([]*scope.Tree, len(r.folders))
	for i, f := range r.folders {
		if trees[i] = scope.NewTree(f.Snapshot.Root); r.absolute {
			trees[i] = scope.NewResolvedTree(f.Snapshot.Root, r.Follow || f.Snapshot.Settings.Follow)
		}
	}
	return retrieve.RemoveDoubles(r.ctx, r.folders, trees)
}

// scopes returns the one scope of a search of this index.
func (x *Index) scopes(ctx context.Context, opts Options) ([]*scope.Scope, error) {
	s, err := scope.New(*x.targetUnder(ctx), opts.Paths, opts.scope())
	return []*scope.Scope{s}, convertScopeError(err)
}

// targetUnder returns what was opened, under its name in a cluster if the context is that of a shard.
func (x *Index) targetUnder(ctx context.Context) *scope.Target {
	target := *x.target
	if shard := retrieve.ShardOf(ctx); shard != nil {
		target.Shard, target.Only = shard.Name, shard.Only
	}
	return &target
}

func (all Indexes) scopes(opts Options) ([]*scope.Scope, error) {
	if len(all) == 0 || len(opts.Paths) > 0 {
		return nil, queryErrorf("open an index at each path to search, and leave Options.Paths empty")
	}
	var targets []scope.Target
	for _, x := range all {
		targets = append(targets, *x.target)
	}
	scopes, err := scope.Group(targets, opts.scope())
	return scopes, convertScopeError(err)
}

func (o *Options) scope() scope.Options {
	return scope.Options{
		Globs: o.Globs, Types: o.Types, Under: o.Under, Hidden: o.Hidden, NoIgnore: o.NoIgnore, Follow: o.Follow,
	}
}

func convertScopeError(err error) error {
	if mistake, ok := errors.AsType[scope.Error](err); ok {
		return &QueryError{Message: mistake.Error()}
	}
	return err
}
