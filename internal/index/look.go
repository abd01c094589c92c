package index

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"iter"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/store"
)

// Quiet reports whether a watcher has seen no change at or under a directory
// since the index was last brought up to date.
type Quiet func(dir string) bool

// A look compares the files with the index. It is the walk's walk.Memory.
type look struct {
	*Snapshot
	dirs    catalog
	quiet   Quiet
	keep    func(path string) bool // as in Scope
	relist  bool                   // the catalog's listings cannot be trusted
	record  bool                   // collect seen, for a new catalog
	starts  []string               // walked so far
	current []bitset.Set
	newLink atomic.Bool // a fresh file has other hard links

	stampCounts func() map[walk.Stamp]int // of the indexed files

	mutex      sync.Mutex
	fresh      []Fresh
	seen       []directory
	unreadable []walk.Passed
}

func (s *Snapshot) newLook(quiet Quiet) *look {
	return &look{Snapshot: s, quiet: quiet, current: s.emptySets(), stampCounts: sync.OnceValue(s.countStamps)}
}

// Look returns the view of a scope as it is now. quiet may be nil.
func (s *Snapshot) Look(ctx context.Context, scope Scope, quiet Quiet) (*View, error) {
	l, settings := s.newLook(quiet), s.Settings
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

func (l *look) walk(ctx context.Context, start string, settings Settings) error {
	if !slices.Contains(l.starts, start) {
		l.starts = append(l.starts, start)
	}
	err := l.walkOnce(ctx, start, settings, func(*walk.Dir) error { return nil })
	if err == nil && l.mustRepeat() {
		l.quiet, l.current, l.fresh, l.seen, l.unreadable = nil, l.emptySets(), nil, nil, nil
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
func (l *look) walkOnce(ctx context.Context, start string, settings Settings, after func(*walk.Dir) error) (err error) {
	if l.dirs, err = l.catalog(); err != nil {
		return err
	}
	var memory walk.Memory
	if l.Built && !l.relist {
		memory = l
	}
	return walk.Walk(ctx, l.Root, start, settings.walking(l.Dir), memory, func(dir *walk.Dir) error {
		if dir.Err != nil && dir.Path == start {
			return fmt.Errorf("%w; check the path and its permissions", dir.Err)
		}
		return store.Guard(func() error { l.visit(dir); return after(dir) })
	})
}

// known yields the part and number of each live file of a directory.
func (l *look) known(dir *directory) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		if dir == nil {
			return
		}
		for _, r := range dir.runs {
			for file := r.first; file < r.end; file++ {
				if l.Parts[r.part].Live.Has(file) && !yield(r.part, file) {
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
		dir.Stamp, dir.Rules, dir.Markers = was.stamp, was.rules, was.markers
		dir.Subdirs, dir.Passed = append(dir.Subdirs, was.subdirs...), append(dir.Passed, was.passed...)
		for part, file := range l.known(was) {
			dir.Files = append(dir.Files, walk.File{Name: l.Parts[part].Name(file)})
		}
		return nil
	}) == nil
}

// Vouches implements walk.Memory.
func (l *look) Vouches(path string) (rules uint64, ok bool) {
	if l.quiet == nil || l.hasOlderReaders() {
		return 0, false
	}
	if was := l.dirs[path]; was != nil && !was.unwatchable && l.quiet(path) {
		return was.rules, true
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
		if (entry.Failed() || !l.dirs[dir.Path].hasPassed(entry)) && (l.keep == nil || l.keep(path)) {
			l.unreadable = append(l.unreadable, walk.Passed{Name: path, Reason: strings.Clone(entry.Reason)})
		}
	}
}

func problem(err error) string { return "the folder cannot be read: " + walk.Cause(err) }

func describe(dir *walk.Dir) directory {
	seen := directory{
		path: dir.Path, stamp: dir.Stamp, rules: dir.Rules, markers: dir.Markers,
		subdirs: slices.Clone(dir.Subdirs), passed: slices.Clone(dir.Passed),
		unwatchable: dir.Err != nil || dir.Markers&(walk.OutsideRules|walk.FollowedLinks) != 0 ||
			slices.ContainsFunc(dir.Passed, walk.Passed.Failed) ||
			slices.ContainsFunc(dir.Files, func(f walk.File) bool { return f.Linked }),
	}
	for _, file := range dir.Files {
		seen.lastChange = max(seen.lastChange, changeTime(file))
	}
	if dir.Err != nil {
		seen.problem = problem(dir.Err)
	}
	return seen
}

// keepTree takes all at and under a directory as it was indexed.
func (l *look) keepTree(path string) {
	was := l.dirs[path]
	if was == nil {
		return
	}
	for _, r := range was.runs {
		for i := r.first / 64; i*64 < r.end; i++ {
			atomic.OrUint64(&l.current[r.part][i], l.Parts[r.part].Live[i]&bitset.Within(i, r.first, r.end))
		}
	}
	if l.record {
		l.seen = append(l.seen, *was)
	}
	for _, name := range was.subdirs {
		if name != "" {
			l.keepTree(segment.Join(path, name))
		}
	}
}

// compare marks the files of one directory that are as they were indexed, and
// returns the others.
func (l *look) compare(dir string, dirStamp walk.Stamp, files []walk.File) (fresh []Fresh) {
	was := l.dirs[dir]
	judge := func(now walk.File, part, file int) {
		segment := l.Parts[part]
		same := now.Stamp == segment.Stamp(file) && !l.isOutdated(segment, file)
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

func (l *look) newFresh(dir string, now walk.File, known, retry bool) Fresh {
	if now.Linked && !retry {
		l.newLink.Store(true)
	}
	return Fresh{segment.Join(dir, now.Name), now.Size, now.Changed, known, retry}
}

// view narrows what the look found to the scope, and adds the files it names.
func (l *look) view(scope Scope) (*View, error) {
	if scope.Keep != nil {
		l.narrow(scope.Keep)
	}
	for _, path := range scope.Files {
		if err := l.addNamed(path); err != nil {
			return nil, err
		}
	}
	if len(scope.Dirs)+len(scope.Files) > 1 {
		slices.SortFunc(l.fresh, func(a, b Fresh) int { return strings.Compare(a.Path, b.Path) })
		l.fresh = slices.CompactFunc(l.fresh, func(a, b Fresh) bool { return a.Path == b.Path })
		slices.SortFunc(l.unreadable, func(a, b walk.Passed) int { return strings.Compare(a.Name, b.Name) })
		l.unreadable = slices.Compact(l.unreadable)
	}
	view := &View{Fresh: l.fresh, Unreadable: l.unreadable, Differences: l.differences()}
	for i, part := range l.Parts {
		view.add(part, l.current[i])
	}
	return view, l.Err()
}

func (l *look) narrow(keep func(string) bool) {
	l.fresh = slices.DeleteFunc(l.fresh, func(f Fresh) bool { return !keep(f.Path) })
	for i, part := range l.Parts {
		for r := range part.Runs() {
			for file := r.First; file < r.End; file++ {
				if l.current[i].Has(file) && !keep(segment.Join(r.Dir, part.Name(file))) {
					l.current[i].Clear(file)
				}
			}
		}
	}
}

func (l *look) addNamed(path string) (err error) {
	if l.dirs, err = l.catalog(); err != nil {
		return err
	}
	file, err := walk.Stat(filepath.Join(l.Root, filepath.FromSlash(path)))
	if err != nil {
		return err
	}
	dir, name := Split(path)
	file.Name = name
	for part, known := range l.known(l.dirs[dir]) {
		if l.Parts[part].Name(known) != name {
			continue
		}
		if l.current[part].Clear(known); l.Parts[part].Skipped().Has(known) { // whoever names it is told why
			l.fresh = append(l.fresh, l.newFresh(dir, file, true, true))
			return nil
		}
	}
	l.fresh = append(l.fresh, l.compare(dir, 0, []walk.File{file})...)
	return nil
}
