package backend

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/watch"
	"github.com/sigsearch/sigsearch/search"
)

const (
	lockRetryInterval = 2 * time.Second
	// watcherTimeout is how long the watcher may take to respond before it counts as stuck.
	watcherTimeout = 2 * time.Second
)

// FolderOptions configure a [Folder].
type FolderOptions struct {
	search.WatchOptions // Updated and Notice must be set
	// NoFollow is as in [search.OpenOptions].
	NoFollow bool
}

// A Folder is the Backend of one directory, whose index it makes and watches. Names start from the directory.
type Folder struct {
	root    string
	opts    FolderOptions
	watched atomic.Pointer[string] // the folder of the index; nil while another process keeps that current

	mutex  sync.Mutex
	opened *search.Index // nil after Close
	final  bool          // the index exists, so it is known where it is
}

// OpenFolder returns the backend of a directory.
func OpenFolder(dir string, opts FolderOptions) (*Folder, error) {
	location, err := index.At(dir, opts.IndexPath)
	if err != nil {
		return nil, err
	}
	f := &Folder{root: location.Root, opts: opts}
	return f, f.open()
}

// open opens the index of the directory itself, and never that of a parent, whose other files are not to be served.
func (f *Folder) open() error {
	location, err := index.At(f.root, f.opts.IndexPath)
	if err != nil {
		return err
	}
	opts, exists := search.OpenOptions{IndexPath: f.opts.IndexPath, NoFollow: f.opts.NoFollow}, location.Exists()
	if !exists {
		opts.IndexPath = location.Dir
	}
	opened, err := search.Open(f.root, opts)
	if err == nil && opened.Root() != f.root {
		const problem = "the index is that of %s: serve that folder, or give %s its own with --index"
		return fmt.Errorf(problem, opened.Root(), f.root)
	}
	if err == nil {
		f.opened, f.final = opened, exists // the one before had no files to release
	}
	return err
}

// Index returns the directory's index, which the Folder closes. Call it for each use: that of a read-only
// directory turns up in the user's cache.
func (f *Folder) Index() (*search.Index, error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	switch {
	case f.opened == nil:
		return nil, fs.ErrClosed
	case !f.final:
		if err := f.open(); err != nil {
			return nil, err
		}
	}
	return f.opened, nil
}

// Close implements [Backend].
func (f *Folder) Close() (err error) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.opened != nil {
		err, f.opened = f.opened.Close(), nil
	}
	return err
}

// Run watches the directory, or stands by while another process writes its index. Answers are current either way.
func (f *Folder) Run(ctx context.Context, ready func()) error {
	opts, ready := f.opts.WatchOptions, sync.OnceFunc(ready)
	opts.Updated = func(report search.UpdateReport) {
		f.watched.Store(&report.IndexPath)
		f.opts.Updated(report)
		ready()
	}
	for first := true; ; first = false {
		if err := search.Watch(ctx, f.root, opts); !errors.Is(err, search.ErrLocked) {
			return err
		}
		if f.watched.Store(nil); first {
			opts.Notice("another process is updating the index; this one takes over when that stops")
			ready()
		}
		select {
		case <-time.After(lockRetryInterval):
		case <-ctx.Done():
			return nil
		}
	}
}

// Health implements [Backend].
func (f *Folder) Health(ctx context.Context) error {
	path := f.watched.Load()
	if path == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, watcherTimeout)
	defer cancel()
	return watch.Health(ctx, *path)
}

// Stream implements [Backend].
func (f *Folder) Stream(
	ctx context.Context, query string, opts search.Options, summary *search.Summary,
) iter.Seq2[search.File, error] {
	x, err := f.Index()
	if err != nil {
		return failing[search.File](err)
	}
	return x.Stream(ctx, query, opts, summary)
}

// Grep implements [Backend].
func (f *Folder) Grep(
	ctx context.Context, pattern string, opts search.GrepOptions, summary *search.GrepSummary,
) iter.Seq2[search.GrepLine, error] {
	x, err := f.Index()
	if err != nil {
		return failing[search.GrepLine](err)
	}
	return x.Grep(ctx, pattern, opts, summary)
}

// Read implements [Backend].
func (f *Folder) Read(ctx context.Context, want LineRange) (*Excerpt, error) {
	x, err := f.Index()
	if err != nil {
		return nil, err
	}
	return ReadLines(ctx, x, want)
}

// Similar implements [Backend].
func (f *Folder) Similar(ctx context.Context, name string, opts search.SimilarOptions) ([]search.Neighbour, error) {
	x, err := f.Index()
	if err != nil {
		return nil, err
	}
	text, err := x.Text(ctx, name) // Similar itself would read any file
	if err != nil {
		return nil, err
	}
	neighbours, err := x.Similar(ctx, filepath.Join(f.root, filepath.FromSlash(name)), opts)
	return neighbours, cmp.Or(err, text.Close())
}

// Suggest implements [Backend].
func (f *Folder) Suggest(ctx context.Context, word string) (string, error) {
	x, err := f.Index()
	if err != nil {
		return "", err
	}
	return x.Suggest(ctx, word)
}

// Status implements [Backend].
func (f *Folder) Status(ctx context.Context) (*search.Status, error) {
	x, err := f.Index()
	if err != nil {
		return nil, err
	}
	return x.Status(ctx)
}
