// Package freshness is the freshness check: it finds the files that are no longer as an index has them, so that a
// search can read them and an update can index them. It goes by stamps, and opens no file. A directory is listed
// only if its own stamp has changed, and passed over whole if a watcher has seen no change in it.
package freshness

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/store"
)

// Unchanged reports whether a watcher has seen no change at or under a directory
// since the index was last brought up to date.
type Unchanged func(dir string) bool

// A checker is the state of one check. It gives the walk the indexed directories as its [walk.Memory].
type checker struct {
	*index.Snapshot
	indexed      *index.Catalog
	unchanged    Unchanged     // nil without a watcher
	keep         walk.Filter   // as in [index.Scope]
	under        string        // likewise
	relist       bool          // list every directory: the indexed listings cannot be trusted
	walkOptions  *walk.Options // as index.Scope.Walk
	buildCatalog bool
	starts       []string // the directories walked so far

	stampCounts func() map[walk.Stamp]int // how many indexed files have each stamp

	current     []bitset.Set // for each segment, the files found unchanged; set atomically
	metHardLink atomic.Bool  // a new or changed file has other hard links

	mutex      sync.Mutex
	installed  map[string]bool // for a list of programs, whether any is there
	stale      []index.StaleFile
	catalog    []index.Directory // the directories as they are now, if buildCatalog
	unreadable []walk.Skipped
	linkDirs   []string // as in [index.View]
	beyond     *beyond  // nil unless the scope has files that the index leaves out
}

func newChecker(s *index.Snapshot, unchanged Unchanged) *checker {
	stampCounts := sync.OnceValue(func() map[walk.Stamp]int { return countStamps(s) })
	return &checker{Snapshot: s, unchanged: unchanged, current: emptySets(s), stampCounts: stampCounts}
}

// Check returns the view of a scope as it is now. unchanged may be nil.
func Check(ctx context.Context, s *index.Snapshot, scope index.Scope, unchanged Unchanged) (*index.View, error) {
	if unchanged != nil && scope.IsEverything() && isUnchanged(s, unchanged) {
		return s.WholeChecked()
	}
	c, settings := newChecker(s, unchanged), widen(s.Settings, scope)
	c.keep, c.under, c.walkOptions = scope.Keep, scope.Under, scope.Walk
	c.relist = scope.Walk != nil || !settings.SameFiles(s.Settings)
	if scope.Beyond != nil {
		c.beyond = &beyond{options: *scope.Beyond, unindexed: map[string]bool{}}
	}
	for _, dir := range scope.Dirs {
		if err := c.walk(ctx, dir, settings); err != nil {
			return nil, err
		}
	}
	if c.beyond != nil {
		if err := c.walkBeyond(ctx, settings); err != nil {
			return nil, err
		}
	}
	return c.view(scope)
}

// isUnchanged reports whether the watcher and the ignore rules show that a check would find no change at all.
func isUnchanged(s *index.Snapshot, unchanged Unchanged) bool {
	indexed, err := s.Catalog()
	if err != nil || !s.Built || !unchanged("") {
		return false
	}
	memory := &checker{Snapshot: s, indexed: indexed, unchanged: unchanged}
	return walk.IsUnchanged(s.Root, s.Settings.WalkOptions(s.Dir), memory)
}

// widen returns the settings that find the files of a scope.
func widen(settings index.Settings, scope index.Scope) index.Settings {
	settings.Hidden = settings.Hidden || scope.Hidden
	settings.NoIgnore = settings.NoIgnore || scope.NoIgnore
	settings.Follow = (settings.Follow || scope.Follow) && !scope.NoFollow
	return settings
}

// CanUseWatcher reports whether a watcher would shorten the check of a scope.
func CanUseWatcher(s *index.Snapshot, scope index.Scope) bool {
	return s.Built && !s.Settings.Follow && scope.Walk == nil && widen(s.Settings, scope).SameFiles(s.Settings)
}

// walk checks all at and under start. If the watcher proves not to be enough, the whole check is repeated without
// it.
func (c *checker) walk(ctx context.Context, start string, settings index.Settings) error {
	if !slices.Contains(c.starts, start) {
		c.starts = append(c.starts, start)
	}
	err := c.walkOnce(ctx, start, settings, func(*walk.Dir) error { return nil })
	if err == nil && c.mustRepeat() {
		c.unchanged, c.current, c.stale, c.catalog, c.unreadable = nil, emptySets(c.Snapshot), nil, nil, nil
		for _, walked := range c.starts {
			err = cmp.Or(err, c.walk(ctx, walked, settings))
		}
	}
	return err
}

// mustRepeat reports whether the walk relied on a watcher and met a changed file with hard links.
// The file's other names may be anywhere, and have raised no event.
func (c *checker) mustRepeat() bool { return c.unchanged != nil && c.metHardLink.Load() }

// walkOnce visits each directory at and under start, and then passes it to after.
func (c *checker) walkOnce(
	ctx context.Context, start string, settings index.Settings, after func(*walk.Dir) error,
) (err error) {
	if c.indexed, err = c.Catalog(); err != nil {
		return err
	}
	var memory walk.Memory
	if c.Built && !c.relist {
		memory = c
	}
	opts := settings.WalkOptions(c.Dir)
	if c.walkOptions != nil {
		opts = *c.walkOptions
	}
	if c.under != "" && c.unchanged == nil { // beside a watcher, the whole walk is quick, and may meet a hard link
		opts.Enter = func(dir string) bool { return index.Under(dir, c.under) || index.Under(c.under, dir) }
	}
	return walk.Walk(ctx, c.Root, start, opts, memory, func(dir *walk.Dir) error {
		if dir.Err != nil && dir.Path == start {
			return fmt.Errorf("%w; check the path and its permissions", dir.Err)
		}
		return store.Guard(func() error { c.visit(dir); return after(dir) })
	})
}

// eachIndexed calls visit for each live file of a directory.
func (c *checker) eachIndexed(dir *index.Entry, visit func(seg int, file segment.Listed)) {
	for r := range dir.Runs {
		seg := c.Segments[r.Segment]
		seg.List(r.First, r.End, func(file segment.Listed) {
			if seg.Live.Has(file.First) {
				visit(r.Segment, file)
			}
		})
	}
}

// Recall implements walk.Memory.
func (c *checker) Recall(path string, dir *walk.Dir) bool {
	return store.Guard(func() error {
		old, known := c.indexed.Find(path)
		if !known {
			return fs.ErrNotExist
		}
		dir.Stamp, dir.Rules, dir.Markers = old.Stamp, old.Rules, old.Markers
		dir.Subdirs, dir.Skipped = old.AppendLists(dir.Subdirs, dir.Skipped)
		c.eachIndexed(&old, func(_ int, file segment.Listed) {
			dir.Files = append(dir.Files, walk.File{Name: file.Name})
		})
		return nil
	}) == nil
}

// Unchanged implements walk.Memory.
func (c *checker) Unchanged(path string) (rules uint64, ok bool) {
	if c.unchanged == nil || c.HasOlderReaders() || !c.unchanged(path) {
		return 0, false
	}
	_ = store.Guard(func() error { // after a fault the directory is visited, which reports it
		old, known := c.indexed.Find(path)
		rules, ok = old.Rules, known && !old.Unwatchable
		return nil
	})
	return rules, ok
}

// visit records the stale files and the skipped entries of one directory. It is called concurrently.
func (c *checker) visit(dir *walk.Dir) {
	if dir.Unchanged {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		c.acceptTree(dir.Path)
		return
	}
	stale := c.compare(dir.Path, dir.Stamp, dir.Files)
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.stale = append(c.stale, stale...)
	if dir.Markers&walk.UnfollowedLinks != 0 {
		c.linkDirs = append(c.linkDirs, strings.Clone(dir.Path))
	}
	if c.beyond != nil {
		c.beyond.note(dir, c.indexed)
	}
	if c.buildCatalog {
		c.catalog = append(c.catalog, describe(dir))
	}
	if dir.Err != nil {
		c.unreadable = append(c.unreadable, walk.Skipped{Name: strings.Clone(dir.Path), Reason: problem(dir.Err)})
	}
	if len(dir.Skipped) > 0 {
		c.noteSkipped(dir)
	}
}

// noteSkipped records the entries that a walk passed over. One that the index has recorded with the same lasting
// reason is listed by status, not by every search.
func (c *checker) noteSkipped(dir *walk.Dir) {
	old, _ := c.indexed.Find(dir.Path)
	_, recorded := old.AppendLists(nil, nil)
	byName := func(entry walk.Skipped, name string) int { return strings.Compare(entry.Name, name) }
	for _, entry := range dir.Skipped {
		path := segment.Join(dir.Path, entry.Name)
		i, found := slices.BinarySearchFunc(recorded, entry.Name, byName)
		isNews := c.walkOptions != nil || entry.Failed() || !found || recorded[i] != entry
		if isNews && (c.keep == nil || c.keep.Keeps(path)) {
			c.unreadable = append(c.unreadable, walk.Skipped{Name: path, Reason: strings.Clone(entry.Reason)})
		}
	}
}

func problem(err error) string { return "the folder cannot be read: " + walk.Cause(err) }

// describe returns the catalog's entry for a directory.
func describe(dir *walk.Dir) index.Directory {
	entry := index.Directory{
		Path: dir.Path, Stamp: dir.Stamp, Rules: dir.Rules, Markers: dir.Markers,
		Subdirs: slices.Clone(dir.Subdirs), Skipped: slices.Clone(dir.Skipped),
		Unwatchable: dir.Err != nil || dir.Markers&(walk.OutsideRules|walk.FollowedLinks) != 0 ||
			slices.ContainsFunc(dir.Skipped, walk.Skipped.Failed) ||
			slices.ContainsFunc(dir.Files, func(f walk.File) bool { return f.Linked }),
	}
	for _, file := range dir.Files {
		entry.LastChange = max(entry.LastChange, changeTime(file))
	}
	if dir.Err != nil {
		entry.Problem = problem(dir.Err)
	}
	return entry
}

// accept marks the live entries of a range as unchanged.
func (c *checker) accept(seg, first, end int) {
	for i := first / 64; i*64 < end; i++ {
		atomic.OrUint64(&c.current[seg][i], c.Segments[seg].Live[i]&bitset.RangeMask(i, first, end))
	}
}

// acceptTree marks all the indexed files at and under a directory as unchanged.
func (c *checker) acceptTree(path string) {
	for r := range c.indexed.TreeRuns(path) {
		c.accept(r.Segment, r.First, r.End)
	}
	c.linkDirs = c.indexed.AppendMarked(c.linkDirs, path, walk.UnfollowedLinks, true)
	if c.beyond != nil {
		c.beyond.partial = c.indexed.AppendMarked(c.beyond.partial, path, walk.Complete, false)
	}
	if c.buildCatalog {
		c.catalog = slices.AppendSeq(c.catalog, c.indexed.Tree(path))
	}
}

// compare marks the files of one directory that are as they were indexed, and
// returns the others.
func (c *checker) compare(dir string, dirStamp walk.Stamp, files []walk.File) (stale []index.StaleFile) {
	old, _ := c.indexed.Find(dir)
	compareFile := func(now walk.File, seg int, file segment.Listed) {
		stored := c.Segments[seg]
		same := now.Stamp == file.Stamp && !c.IsOutdated(stored, file.First)
		retry := same && file.HasNote && c.isWorthRetrying(stored.Note(file.End-1))
		if same && !retry && !c.mayHaveChanged(now, &old, dirStamp) {
			c.accept(seg, file.First, file.End)
		} else {
			stale = append(stale, c.newStale(dir, now, true, same))
		}
	}
	// Most listings come from Recall, and so are in the order of the index. The map is for the rest.
	type place struct {
		seg  int
		file segment.Listed
	}
	var unmatched map[string]place
	c.eachIndexed(&old, func(seg int, file segment.Listed) {
		if len(files) > 0 && files[0].Name == file.Name {
			compareFile(files[0], seg, file)
			files = files[1:]
			return
		}
		if unmatched == nil {
			unmatched = map[string]place{}
		}
		unmatched[file.Name] = place{seg, file}
	})
	for _, now := range files {
		if at, ok := unmatched[now.Name]; ok {
			compareFile(now, at.seg, at.file)
		} else {
			stale = append(stale, c.newStale(dir, now, false, false))
		}
	}
	return stale
}

func (c *checker) newStale(dir string, now walk.File, known, retry bool) index.StaleFile {
	if now.Linked && !retry {
		c.metHardLink.Store(true)
	}
	return index.StaleFile{
		Path: segment.Join(dir, now.Name), Size: now.Size, Changed: now.Changed, Known: known, Retry: retry,
	}
}
