package shards

import (
	"context"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"

	"github.com/sigsearch/sigsearch/internal/files/ignore"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/search"
)

// A member opens no path that a request gives. It always searches its whole folder, and a path only narrows the
// files that this finds. It also checks every file for changes, even under --cached: a file of the index might by
// now be a link.

// ownName is the reverse of clusterName. The shard's own name gives "".
func (m *member) ownName(name string) (_ string, isOwn bool) {
	if !index.Under(m.Shard, name) {
		return "", false
	}
	return strings.TrimPrefix(name[len(m.Shard):], "/"), true
}

// location returns where the member's index is now.
func (m *member) location() (index.Location, error) { return index.At(m.Dir, m.Watch.IndexPath) }

// checkFiles refuses a request for files that the owner of the shard has left out of its index.
func (m *member) checkFiles(hidden, noIgnore, follow bool) error {
	refuse := func(format string) error { return &search.QueryError{Message: fmt.Sprintf(format, m.Shard)} }
	if follow {
		return refuse("shard %s follows no symbolic links, which might lead out of its folder: leave out --follow")
	}
	if !hidden && !noIgnore {
		return nil
	}
	location, err := m.location()
	if err != nil {
		return err
	}
	switch settings := index.Salvage(location).Settings; {
	case hidden && !settings.Hidden:
		return refuse("shard %s does not serve hidden files: leave out --hidden, or have it join with --hidden")
	case noIgnore && !settings.NoIgnore:
		return refuse("shard %s does not serve ignored files: keep to its rules, or have it join with --no-ignore")
	}
	return nil
}

// find returns the path in the folder of a file or subfolder that the member serves. It looks only along that path.
func (m *member) find(ctx context.Context, name string) (own string, isFile bool, err error) {
	own, found := m.ownName(name)
	if !found {
		return "", false, notServedError(name)
	} else if own == "" {
		return "", false, nil
	}
	location, err := m.location()
	if err != nil {
		return "", false, err
	}
	usual := index.Salvage(location).Settings.WalkOptions(location.Dir)
	opts := walk.Options{NoIgnore: usual.NoIgnore, Exclude: usual.Exclude, Choose: func(dir string) walk.Chooser {
		return func(entry string, isDir bool, ignored ignore.Verdict) bool {
			return index.Under(path.Join(dir, entry), own) && usual.Wants(entry, isDir, ignored)
		}
	}}
	var mutex sync.Mutex
	found = false
	err = walk.Walk(ctx, location.Root, "", opts, nil, func(dir *walk.Dir) error {
		mutex.Lock()
		defer mutex.Unlock()
		isFile = isFile || len(dir.Files) > 0 && path.Join(dir.Path, dir.Files[0].Name) == own
		found = found || isFile || dir.Path == own
		return nil
	})
	if err == nil && !found {
		err = notServedError(name)
	}
	return own, isFile, err
}

// narrowTo returns the path in the folder to which a target limits a search.
func (m *member) narrowTo(ctx context.Context, t target) (string, error) {
	if own, isOwn := m.ownName(t.Name); isOwn && !t.Named {
		return own, nil
	}
	own, _, err := m.find(ctx, t.Name)
	return own, err
}

// isLinked reports whether a link has taken the place of a file, or of a folder on the way to it. It is asked after
// the file is opened: a caller can hold a search for a long time between the check for changes and the reading.
func isLinked(root, name string) bool {
	for ; name != ""; name, _ = index.Split(name) {
		info, err := os.Lstat(filepath.Join(root, filepath.FromSlash(name)))
		if err != nil || !info.IsDir() && !info.Mode().IsRegular() {
			return true
		}
	}
	return false
}
