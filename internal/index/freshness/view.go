package freshness

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/signature"
)

// Cached returns the view of a scope as it was indexed, without a look at the
// files. Only files that the scope names are examined, and only those and the outdated ones can be fresh.
func Cached(s *index.Snapshot, scope index.Scope) (*index.View, error) {
	if scope.IsEverything() {
		return s.Whole(), s.Err()
	}
	l := newLook(s, nil)
	for i, part := range s.Parts {
		for r := range part.Runs() {
			if slices.ContainsFunc(scope.Dirs, func(dir string) bool { return index.Under(dir, r.Dir) }) {
				bitset.AddRange(l.current[i], part.Live, r.First, r.End)
			}
		}
		l.fresh = s.TakeOutdated(l.fresh, part, l.current[i])
	}
	return l.view(scope)
}

// view narrows what the look found to the scope, and adds the files it names.
func (l *look) view(scope index.Scope) (*index.View, error) {
	if scope.Keep != nil {
		l.narrow(scope.Keep)
	}
	for _, path := range scope.Files {
		if err := l.addNamed(path); err != nil {
			return nil, err
		}
	}
	if len(scope.Dirs)+len(scope.Files) > 1 {
		slices.SortFunc(l.fresh, func(a, b index.StaleFile) int { return strings.Compare(a.Path, b.Path) })
		l.fresh = slices.CompactFunc(l.fresh, func(a, b index.StaleFile) bool { return a.Path == b.Path })
		slices.SortFunc(l.unreadable, func(a, b walk.Passed) int { return strings.Compare(a.Name, b.Name) })
		l.unreadable = slices.Compact(l.unreadable)
	}
	view := &index.View{Stale: l.fresh, Unreadable: l.unreadable, Differences: l.differences()}
	for i, part := range l.Parts {
		view.Add(part, l.current[i])
	}
	return view, l.Err()
}

func (l *look) narrow(keep func(string) bool) {
	l.fresh = slices.DeleteFunc(l.fresh, func(f index.StaleFile) bool { return !keep(f.Path) })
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
	if l.dirs, err = l.Catalog(); err != nil {
		return err
	}
	file, err := walk.Stat(filepath.Join(l.Root, filepath.FromSlash(path)))
	if err != nil {
		return err
	}
	dir, name := index.Split(path)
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

func emptySets(s *index.Snapshot) (sets []bitset.Set) {
	for _, part := range s.Parts {
		sets = append(sets, signature.New(part.Files()))
	}
	return sets
}

func (l *look) differences() (d index.Differences) {
	for i, part := range l.Parts {
		d.Removed += part.Live.Difference(l.current[i])
	}
	countStale(&d, l.fresh)
	return d
}

// countStale counts files as added or changed. Those that the index knows have not been removed after all.
func countStale(d *index.Differences, files []index.StaleFile) {
	for _, fresh := range files {
		switch {
		case !fresh.Known:
			d.Added++
			continue
		case !fresh.Retry:
			d.Changed++
		}
		d.Removed--
	}
}
