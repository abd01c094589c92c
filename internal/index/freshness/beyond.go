package freshness

import (
	"context"
	"strings"

	"github.com/sigsearch/sigsearch/internal/files/ignore"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/store"
)

// beyond is the search for the files of [index.Scope.Beyond]. They can be only in or under the directories where
// the index's settings leave something out. Those are few, so a second walk lists them after the usual check.
type beyond struct {
	options   walk.Options
	partial   []string        // the directories that the check found not to be walk.Complete
	unindexed map[string]bool // those that it visited, and the catalog lacks
}

// note records what the second walk must know of a directory that the check has visited.
func (b *beyond) note(dir *walk.Dir, indexed *index.Catalog) {
	if dir.Err == nil && dir.Markers&walk.Complete == 0 {
		b.partial = append(b.partial, strings.Clone(dir.Path))
	}
	if _, known := indexed.Find(dir.Path); !known {
		b.unindexed[strings.Clone(dir.Path)] = true
	}
}

// walkBeyond adds the files that the check has left out to the stale ones.
func (c *checker) walkBeyond(ctx context.Context, settings index.Settings) error {
	onTheWay := map[string]bool{} // the partial directories, and those above them
	for _, path := range c.beyond.partial {
		for ; !onTheWay[path]; path, _ = index.Split(path) {
			onTheWay[path] = true
		}
	}
	wanted, checked := c.beyond.options, settings.WalkOptions(c.Dir)
	opts := wanted
	opts.NoIgnore = checked.NoIgnore // the verdicts tell what the check has found
	opts.Choose = func(dir string) walk.Chooser {
		wants, wasChecked := wanted.Choose(dir), onTheWay[dir]
		return func(name string, isDir bool, ignored ignore.Verdict) bool {
			found := wasChecked && checked.Wants(name, isDir, ignored)
			if found && isDir {
				path := segment.Join(dir, name)
				found = !onTheWay[path] && c.wasEntered(path)
			}
			if wanted.NoIgnore {
				ignored = ignore.Unmatched
			}
			return !found && wants(name, isDir, ignored)
		}
	}
	for _, start := range c.starts {
		if onTheWay[start] {
			if err := walk.Walk(ctx, c.Root, start, opts, nil, c.visitBeyond); err != nil {
				return err
			}
		}
	}
	return nil
}

// wasEntered reports whether the check has covered a directory that the settings want. It passes over only the
// index's own folder.
func (c *checker) wasEntered(path string) (known bool) {
	_ = store.Guard(func() error { _, known = c.indexed.Find(path); return nil }) // the view meets the fault too
	return known || c.beyond.unindexed[path]
}

func (c *checker) visitBeyond(dir *walk.Dir) error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for _, file := range dir.Files {
		c.stale = append(c.stale, c.newStale(dir.Path, file, false, false))
	}
	if dir.Err != nil {
		c.unreadable = append(c.unreadable, walk.Skipped{Name: dir.Path, Reason: problem(dir.Err)})
	}
	for _, entry := range dir.Skipped {
		entry.Name = segment.Join(dir.Path, entry.Name)
		c.unreadable = append(c.unreadable, entry)
	}
	return nil
}
