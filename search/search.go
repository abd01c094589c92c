package search

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"sync"

	"github.com/sigsearch/sigsearch/internal/bitset"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/plan"
	"github.com/sigsearch/sigsearch/internal/query"
	"github.com/sigsearch/sigsearch/internal/segment"
	"github.com/sigsearch/sigsearch/internal/watch"
)

// Search returns the files that match a query, best first and ties by path.
func (x *Index) Search(ctx context.Context, query string, opts Options) (*Results, error) {
	results := &Results{}
	for file, err := range x.Stream(ctx, query, opts, &results.Summary) {
		if err != nil {
			return nil, err
		}
		results.Files = append(results.Files, file)
	}
	return results, nil
}

// Stream is Search for many results: it yields each file as soon as it is
// verified, and ends after an error. It fills in summary, which may be nil,
// when it ends.
func (x *Index) Stream(ctx context.Context, query string, opts Options, summary *Summary) iter.Seq2[File, error] {
	return func(yield func(File, error) bool) {
		r := &run{ctx: ctx, Options: opts}
		answer := func(s *index.Snapshot, watcher *watch.Answer) error {
			defer r.close()
			if err := r.prepare(x, s, watcher, query); err != nil {
				return err
			}
			if err := r.rank(); err != nil {
				return err
			}
			return r.deliver(func(file File) bool { return yield(file, nil) })
		}
		err := x.use(!opts.Cached && opts.Engine != Scan, answer)
		if opts.Engine == Scan && errors.Is(err, ErrCorrupt) { // it wanted only the settings
			err = answer(index.Salvage(x.location), nil)
		}
		if summary != nil {
			*summary = r.summary
		}
		if err != nil {
			yield(File{}, err)
		}
	}
}

// A run is one search. It has three steps: prepare finds the files in scope,
// rank scores those that may match, and deliver verifies them in that order.
type run struct {
	Options
	ctx      context.Context
	snapshot *index.Snapshot
	scope    *scope
	view     *index.View
	query    *query.Query

	plans        []*plan.Plan // for each part
	countedFiles []bitset.Set // for each part, under a signature engine
	candidates   *candidates
	holders      []int // for each atom, the files that hold it
	readers      []*reader

	mutex   sync.Mutex // for the summary, while workers run
	summary Summary
}

func (r *run) prepare(x *Index, s *index.Snapshot, watcher *watch.Answer, text string) (err error) {
	if min(r.Limit, r.Offset, r.MaxLines, r.Before, r.After) < 0 {
		return &QueryError{Message: "a limit, offset or number of lines is negative: use 0 or more"}
	}
	if r.query, err = query.Parse(text, query.Options{Language: s.Settings.Language, Any: r.Any, OneLine: r.WithinLine}); err != nil {
		cause, _ := errors.AsType[*query.Error](err)
		return &QueryError{cause.Column, cause.Error()}
	}
	if r.Engine, err = chooseEngine(r.Engine, s); err != nil {
		return err
	}
	if r.scope, err = x.newScope(r.Options, s.Exists()); err != nil {
		return err
	}
	r.summary.Indexed, r.summary.Filter.Engine = s.Built, r.Engine
	if r.snapshot = s; r.Engine == Scan {
		location := s.Location
		location.Root = r.scope.root
		r.snapshot, r.Cached, watcher = index.Unindexed(location, s.Settings), false, nil
	}
	if r.Cached {
		r.view, err = s.Recall(r.scope.Scope)
	} else {
		r.view, err = watcher.Look(r.ctx, r.snapshot, r.scope.Scope)
	}
	if err != nil {
		return err
	}
	r.summary.Watched, r.summary.Searched, r.summary.SearchedBytes = watcher.Quiet(s) != nil, r.view.Files, r.view.Bytes
	for _, dir := range r.view.Unreadable {
		r.summary.Skipped = append(r.summary.Skipped, Skipped{Name: dir.Name, Reason: dir.Reason, Fault: true})
	}
	return nil
}

// chooseEngine settles on the scan where there is no index, whatever was asked.
func chooseEngine(name string, s *index.Snapshot) (string, error) {
	name = cmp.Or(name, Auto)
	switch {
	case name != Auto && name != Scan && !slices.Contains(Engines(), name):
		return "", &QueryError{Message: fmt.Sprintf("unknown engine %q: choose from auto, scan, %s", name, strings.Join(Engines(), ", "))}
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
		return "", &QueryError{Message: fmt.Sprintf("the index has no %s engine: add it with `%s --engines %s`", name, s.Command(), all)}
	}
	return name, nil
}

func (r *run) close() {
	for _, p := range r.plans {
		if p != nil {
			p.Close()
		}
	}
	for _, reader := range r.readers {
		if reader != nil {
			readerPool.Put(reader)
		}
	}
	if r.candidates != nil {
		r.candidates.release()
	}
	slices.SortFunc(r.summary.Skipped, func(a, b Skipped) int { return index.ComparePaths(a.Name, b.Name) })
}
