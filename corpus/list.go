package corpus

import (
	"context"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/files/walk"
)

// An Entry is something that [List] found.
type Entry struct {
	Path    string // the root, joined with the names below it
	Size    int64
	Skipped string // if not empty, why it cannot be read: it is a pipe, say, or a closed folder
}

// List returns the files under root that the options and the ignore files let
// through, sorted by path.
func List(ctx context.Context, root string, opts Options) ([]Entry, error) {
	root = rawfile.Clean(root)
	var entries []Entry
	var mutex sync.Mutex
	wanted := walk.Options{Hidden: opts.Hidden, NoIgnore: opts.NoIgnore, Follow: opts.Follow}
	err := walk.Walk(ctx, root, "", wanted, nil, func(dir *walk.Dir) error {
		mutex.Lock()
		defer mutex.Unlock()
		path := filepath.Join(root, filepath.FromSlash(dir.Path))
		if dir.Err != nil {
			if dir.Path == "" {
				return dir.Err
			}
			entries = append(entries, Entry{Path: path, Skipped: walk.Unreadable(dir.Err)})
		}
		for _, passed := range dir.Skipped {
			entries = append(entries, Entry{Path: filepath.Join(path, passed.Name), Skipped: passed.Reason})
		}
		for _, file := range dir.Files {
			entries = append(entries, Entry{Path: filepath.Join(path, file.Name), Size: file.Size})
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(entries, func(a, b Entry) int { return strings.Compare(a.Path, b.Path) })
	return entries, nil
}
