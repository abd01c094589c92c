package search

import (
	"context"
	"errors"
	"io/fs"
	"path/filepath"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/watch"
)

// Text returns the decoded text, as it is now, of the file with a [File.Name].
// That of a mailbox or archive is the text of all its parts. The caller must close it.
//
// The name may come from anyone: unless a search of the whole directory would
// read that file, the error is [fs.ErrNotExist].
func (x *Index) Text(ctx context.Context, name string) (*corpus.Document, error) {
	notIndexed := &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
	var options corpus.Options
	err := x.withSnapshot(true, func(s *index.Snapshot, watcher *watch.Answer) error {
		view, err := watcher.View(ctx, s, x.confine(only(name), s))
		if options = s.Settings.ReadOptions(s.Dir); err == nil && view.Files+len(view.Stale) == 0 {
			return notIndexed
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	text, err := corpus.NewReader(options).Open(ctx, filepath.Join(x.Root(), filepath.FromSlash(name)))
	if _, skipped := errors.AsType[*corpus.SkipError](err); skipped {
		return nil, notIndexed
	}
	// A link may have taken the place of the file, or of a folder, since the check.
	if err == nil && (!options.Follow || x.noFollow) && leadsThroughLink(x.Root(), name) {
		_ = text.Close() // it was only read
		return nil, notIndexed
	}
	return text, err
}

// only returns the scope of one file, if a search of the whole directory would find it.
func only(name string) index.Scope {
	scope := index.Everything()
	scope.Keep = func(other string) bool { return other == name }
	return scope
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
