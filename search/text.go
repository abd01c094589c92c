package search

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/files/ignore"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/index/watch"
)

// Text returns the decoded text, as it is now, of the file with a [File.Name].
// That of a mailbox or archive is the text of all its parts. The caller must close it.
//
// The name may come from anyone: unless a search of the whole directory would
// read that file, the error is [fs.ErrNotExist].
func (x *Index) Text(ctx context.Context, name string) (*corpus.Document, error) {
	var options corpus.Options
	err := x.withFile(ctx, name, func(s *index.Snapshot, _ *index.View) error {
		options = s.Settings.ReadOptions(s.Dir)
		return nil
	})
	if err != nil {
		return nil, err
	}
	return x.decode(ctx, name, options)
}

func notIndexed(name string) error { return &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist} }

// withFile calls do with the view of one file, if a search of the whole directory would read that.
func (x *Index) withFile(ctx context.Context, name string, do func(*index.Snapshot, *index.View) error) error {
	return x.withSnapshot(true, func(s *index.Snapshot, watcher *watch.Answer) error {
		scope := index.Everything()
		scope.Under, scope.Keep = name, func(dir string) ignore.Names {
			return ignore.Names{Test: func(other string) bool { return segment.Join(dir, other) == name }}
		}
		view, err := watcher.View(ctx, s, x.confine(scope, s))
		switch {
		case err != nil:
			return err
		case view.Files+len(view.Stale) == 0:
			return notIndexed(name)
		}
		return do(s, view)
	})
}

// decode opens a file that withFile has found.
func (x *Index) decode(ctx context.Context, name string, options corpus.Options) (*corpus.Document, error) {
	text, err := corpus.NewReader(options).Open(ctx, filepath.Join(x.Root(), filepath.FromSlash(name)))
	if _, skipped := errors.AsType[*corpus.SkipError](err); skipped {
		return nil, notIndexed(name)
	}
	// A link may have taken the place of the file, or of a folder, since the check.
	if err == nil && (!options.Follow || x.noFollow) && leadsThroughLink(x.Root(), name) {
		_ = text.Close() // it was only read
		return nil, notIndexed(name)
	}
	return text, err
}

func leadsThroughLink(root, name string) bool {
	root, err := filepath.EvalSymlinks(root)
	if err != nil {
		return true
	}
	path := filepath.Join(root, filepath.FromSlash(name))
	resolved, err := filepath.EvalSymlinks(path)
	return err != nil || resolved != path
}
