// Package freshness finds the files that are no longer as an index has them.
package freshness

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"iter"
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

// A look compares the files with the index. It is the walk's walk.Memory.
type look struct {
	*index.Snapshot
	dirs    index.Catalog
	quiet   Unchanged
	keep    func(path string) bool // as in Scope
	relist  bool                   // the catalog's listings cannot be trusted
	record  bool                   // collect seen, for a new catalog
	starts  []string               // walked so far
	current []bitset.Set
	newLink atomic.Bool // a fresh file has other hard links

	stampCounts func() map[walk.Stamp]int // of the indexed files

	mutex      sync.Mutex
	fresh      []index.StaleFile
	seen       []index.Directory
	unreadable []walk.Passed
}

func newLook(s *index.Snapshot, quiet Unchanged) *look {
	stampCounts := sync.OnceValue(func() map[walk.Stamp]int { return countStamps(s) })
	return &look{Snapshot: s, quiet: quiet, current: emptySets(s), stampCounts: stampCounts}
}

// Check returns the view of a scope as it is now. quiet may be nil.
func Check(ctx context.Context, s *index.Snapshot, scope index.Scope, quiet Unchanged) (*index.View, error) {
	l, settings := newLook(s, quiet), s.Settings
	settings.Hidden = settings.Hidden || scope.Hidden
	settings.NoIgnore = settings.NoIgnore || scope.NoIgnore
	settings.Follow = settings.Follow || scope.Follow
	l.keep, l.relist = scope.Keep, !settings.SameFiles(s.Settings)
	for _, dir := range scope.Dirs {
		if err := l.walk(ctx, dir, settings); err != nil {
			return nil, err
		}
	}
	return l.view(scope)
}

func (l *look) walk(ctx context.Context, start string, settings index.Settings) error {
	if !slices.Contains(l.starts, start) {
		l.starts = append(l.starts, start)
	}
	err := l.walkOnce(ctx, start, settings, func(*walk.Dir) error { return nil })
	if err == nil && l.mustRepeat() {
		l.quiet, l.current, l.fresh, l.seen, l.unreadable = nil, emptySets(l.Snapshot), nil, nil, nil
		for _, walked := range l.starts {
			err = cmp.Or(err, l.walk(ctx, walked, settings))
		}
	}
	return err
}

// mustRepeat reports whether the walk relied on a watcher and met a changed file with hard links.
// The file's other names may be anywhere, and have raised no event.
func (l *look) mustRepeat() bool { return l.quiet != nil && l.newLink.Load() }

// walkOnce visits each directory at and under start, and then passes it to after.
func (l *look) walkOnce(ctx context.Context, start string, settings index.Settings, after func(*walk.Dir) error) (err error) {
	if l.dirs, err = l.Catalog(); err != nil {
		return err
	}
	var memory walk.Memory
	if l.Built && !l.relist {
		memory = l
	}
	return walk.Walk(ctx, l.Root, start, settings.WalkOptions(l.Dir), memory, func(dir *walk.Dir) error {
		if dir.Err != nil && dir.Path == start {
			return fmt.Errorf("%w; check the path and its permissions", dir.Err)
		}
		return store.Guard(func() error { l.visit(dir); return after(dir) })
	})
}

// known yields the part and number of each live file of a directory.
func (l *look) known(dir *index.Directory) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		if dir == nil {
			return
		}
		for _, r := range dir.Runs {
			for file := r.First; file < r.End; file++ {
				if l.Parts[r.Part].Live.Has(file) && !yield(r.Part, file) {
					return
				}
			}
		}
	}
}

// Recall implements walk.Memory.
func (l *look) Recall(path string, dir *walk.Dir) bool {
	return store.Guard(func() error {
		was := l.dirs[path]
		if was == nil {
			return fs.ErrNotExist
		}
		dir.Stamp, dir.Rules, dir.Markers = was.Stamp, was.Rules, was.Markers
		dir.Subdirs, dir.Passed = append(dir.Subdirs, was.Subdirs...), append(dir.Passed, was.Passed...)
		for part, file := range l.known(was) {
			dir.Files = append(dir.Files, walk.File{Name: l.Parts[part].Name(file)})
		}
		return nil
	}) == nil
}

// Vouches implements walk.Memory.
func (l *look) Vouches(path string) (rules uint64, ok bool) {
	if l.quiet == nil || l.HasOlderReaders() {
		return 0, false
	}
	if was := l.dirs[path]; was != nil && !was.Unwatchable && l.quiet(path) {
		return was.Rules, true
	}
	return 0, false
}

func (l *look) visit(dir *walk.Dir) {
	if dir.Vouched {
		l.mutex.Lock()
		defer l.mutex.Unlock()
		l.keepTree(dir.Path)
		return
	}
	fresh := l.compare(dir.Path, dir.Stamp, dir.Files)
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.fresh = append(l.fresh, fresh...)
	if l.record {
		l.seen = append(l.seen, describe(dir))
	}
	if dir.Err != nil {
		l.unreadable = append(l.unreadable, walk.Passed{Name: strings.Clone(dir.Path), Reason: problem(dir.Err)})
	}
	// As with files, a lasting reason that the index has recorded is left for its status to list.
	for _, entry := range dir.Passed {
		path := segment.Join(dir.Path, entry.Name)
		if (entry.Failed() || !l.dirs[dir.Path].HasPassed(entry)) && (l.keep == nil || l.keep(path)) {
			l.unreadable = append(l.unreadable, walk.Passed{Name: path, Reason: strings.Clone(entry.Reason)})
		}
	}
}

func problem(err error) string { return "the folder cannot be read: " + walk.Cause(err) }

func describe(dir *walk.Dir) index.Directory {
	seen := index.Directory{
		Path: dir.Path, Stamp: dir.Stamp, Rules: dir.Rules, Markers: dir.Markers,
		Subdirs: slices.Clone(dir.Subdirs), Passed: slices.Clone(dir.Passed),
		Unwatchable: dir.Err != nil || dir.Markers&(walk.OutsideRules|walk.FollowedLinks) != 0 ||
			slices.ContainsFunc(dir.Passed, walk.Passed.Failed) ||
			slices.ContainsFunc(dir.Files, func(f walk.File) bool { return f.Linked }),
	}
	for _, file := range dir.Files {
		seen.LastChange = max(seen.LastChange, changeTime(file))
	}
	if dir.Err != nil {
		seen.Problem = problem(dir.Err)
	}
	return seen
}

// keepTree takes all at and under a directory as it was indexed.
func (l *look) keepTree(path string) {
	was := l.dirs[path]
	if was == nil {
		return
	}
	for _, r := range was.Runs {
		for i := r.First / 64; i*64 < r.End; i++ {
			atomic.OrUint64(&l.current[r.Part][i], l.Parts[r.Part].Live[i]&bitset.Within(i, r.First, r.End))
		}
	}
	if l.record {
		l.seen = append(l.seen, *was)
	}
	for _, name := range was.Subdirs {
		if name != "" {
			l.keepTree(segment.Join(path, name))
		}
	}
}

// compare marks the files of one directory that are as they were indexed, and
// returns the others.
func (l *look) compare(dir string, dirStamp walk.Stamp, files []walk.File) (fresh []index.StaleFile) {
	was := l.dirs[dir]
	judge := func(now walk.File, part, file int) {
		segment := l.Parts[part]
		same := now.Stamp == segment.Stamp(file) && !l.IsOutdated(segment, file)
		if same && !segment.Note(file).Retry && !l.inDoubt(now, was, dirStamp) {
			atomic.OrUint64(&l.current[part][file/64], 1<<(file%64))
		} else {
			fresh = append(fresh, l.newFresh(dir, now, true, same))
		}
	}
	// Most listings are recalled, and so come in the order of the index.
	var unmatched map[string][2]int
	for part, file := range l.known(was) {
		name := l.Parts[part].Name(file)
		if len(files) > 0 && files[0].Name == name {
			judge(files[0], part, file)
			files = files[1:]
			continue
		}
		if unmatched == nil {
			unmatched = map[string][2]int{}
		}
		unmatched[name] = [2]int{part, file}
	}
	for _, now := range files {
		if at, ok := unmatched[now.Name]; ok {
			judge(now, at[0], at[1])
		} else {
			fresh = append(fresh, l.newFresh(dir, now, false, false))
		}
	}
	return fresh
}

func (l *look) newFresh(dir string, now walk.File, known, retry bool) index.StaleFile {
	if now.Linked && !retry {
		l.newLink.Store(true)
	}
	return index.StaleFile{
		Path: segment.Join(dir, now.Name), Size: now.Size, Changed: now.Changed, Known: known, Retry: retry,
	}
}
