package search

import (
	"context"
	"errors"
	"io/fs"
	"sync"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/watch"
	"github.com/sigsearch/sigsearch/internal/retrieve/scope"
	"github.com/sigsearch/sigsearch/internal/store"
)

// OpenOptions configure [Open]. The zero value works.
type OpenOptions struct {
	// IndexPath is the folder of the index, if [Update] was given one.
	IndexPath string
	// NoFollow passes over every symbolic link in the directory, even if the [Settings] or the options of a call
	// say Follow. So nothing outside the directory is found or read.
	NoFollow bool
}

// An Index searches a directory. It follows updates by any process, and is safe
// for concurrent use.
type Index struct {
	target   *scope.Target
	noFollow bool
	watcher  watch.Client

	mutex   sync.Mutex
	current *index.Snapshot
	closed  bool
}

// Open prepares to search a directory, or one file, with the nearest index at
// or above it. Where there is none, searches read every file.
func Open(path string, opts OpenOptions) (*Index, error) {
	target, err := scope.NewTarget(path, opts.IndexPath)
	if err != nil {
		return nil, err
	}
	return &Index{target: &target, noFollow: opts.NoFollow}, nil
}

// Root returns the absolute path of the directory that the index covers, or
// would cover.
func (x *Index) Root() string { return x.target.Location.Root }

// Exists reports whether there is an index.
func (x *Index) Exists() bool { return x.target.Location.Exists() }

// Close releases the index's files once running searches have ended.
func (x *Index) Close() error {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	if x.current != nil {
		x.current.Close()
	}
	x.current, x.closed = nil, true
	x.watcher.Close()
	return nil
}

// snapshot returns the index as it is now. The caller must close it.
func (x *Index) snapshot() (*index.Snapshot, error) {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	if x.closed {
		return nil, fs.ErrClosed
	}
	if x.current == nil || !x.current.Unchanged() {
		next, err := index.Open(x.target.Location, x.current)
		if err != nil {
			return nil, err
		}
		if x.current != nil {
			x.current.Close()
		}
		x.current = next
	}
	return x.current.Retain(), nil
}

// withSnapshot calls do with the current snapshot and the watcher's answer, which may be nil.
// All reading of the index goes through here, so that damage always becomes [ErrCorrupt].
func (x *Index) withSnapshot(askWatcher bool, do func(*index.Snapshot, *watch.Answer) error) error {
	var s *index.Snapshot
	var answer *watch.Answer
	var err error
	if askWatcher {
		s, answer, err = x.watcher.AskAndOpen(x.target.Location, x.snapshot)
	} else {
		s, err = x.snapshot()
	}
	if err == nil {
		defer s.Close()
		err = store.Guard(func() error { return do(s, answer) })
	}
	if err = x.target.Location.Explain(err); errors.Is(err, ErrCorrupt) {
		x.dropSnapshot(s)
	}
	return err
}

// confine applies [OpenOptions.NoFollow] to a scope.
func (x *Index) confine(where index.Scope, s *index.Snapshot) index.Scope {
	where.NoFollow = x.noFollow && (where.Follow || s.Settings.Follow)
	return where
}

// dropSnapshot makes the next call reopen a damaged index, which may have been repaired by then.
func (x *Index) dropSnapshot(s *index.Snapshot) {
	x.mutex.Lock()
	defer x.mutex.Unlock()
	if s != nil && x.current == s {
		x.current.Close()
		x.current = nil
	}
}

// Check reads the whole index against its checksums and invariants.
func (x *Index) Check(ctx context.Context) error {
	return x.withSnapshot(false, func(s *index.Snapshot, _ *watch.Answer) error {
		if err := s.Require(); err != nil {
			return err
		}
		return s.Check(ctx)
	})
}
