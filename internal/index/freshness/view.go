package freshness

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/signature"
)

// Cached returns the view of a scope as it was indexed, without a check. Only the files that the scope names are
// examined, and only those and the outdated ones can be stale.
func Cached(s *index.Snapshot, scope index.Scope) (*index.View, error) {
	if scope.IsEverything() {
		return s.Whole(), s.Err()
	}
	c := newChecker(s, nil)
	for i, seg := range s.Segments {
		addUnder(c.current[i], seg, scope.Dirs)
		c.stale = s.TakeOutdated(c.stale, seg, c.current[i])
	}
	return c.view(scope)
}

// addUnder adds to a set the live files of a segment that lie under any of some directories.
func addUnder(files bitset.Set, seg index.LiveSegment, dirs []string) {
	if slices.Contains(dirs, "") {
		files.Or(seg.Live)
		return
	}
	for r := range seg.Runs() {
		if slices.ContainsFunc(dirs, func(dir string) bool { return index.Under(dir, r.Dir) }) {
			bitset.AddRange(files, seg.Live, r.First, r.End)
		}
	}
}

// view narrows what the check found to the scope, and adds the files that the scope names.
func (c *checker) view(scope index.Scope) (*index.View, error) {
	if scope.Keep != nil {
		if err := c.filter(scope.Keep); err != nil {
			return nil, err
		}
	}
	for _, path := range scope.Files {
		if err := c.addNamed(path); err != nil {
			return nil, err
		}
	}
	if len(scope.Dirs)+len(scope.Files) > 1 {
		slices.SortFunc(c.stale, func(a, b index.StaleFile) int { return strings.Compare(a.Path, b.Path) })
		c.stale = slices.CompactFunc(c.stale, func(a, b index.StaleFile) bool { return a.Path == b.Path })
		slices.SortFunc(c.unreadable, func(a, b walk.Skipped) int { return strings.Compare(a.Name, b.Name) })
		c.unreadable = slices.Compact(c.unreadable)
	}
	view := &index.View{Stale: c.stale, Unreadable: c.unreadable, Differences: c.differences()}
	slices.Sort(c.linkDirs)
	view.LinkDirs = slices.Compact(c.linkDirs)
	for i, seg := range c.Segments {
		view.Add(seg, c.current[i])
	}
	return view, c.Err()
}

// filter drops the files that do not pass.
func (c *checker) filter(keep walk.Filter) error {
	c.stale = slices.DeleteFunc(c.stale, func(f index.StaleFile) bool { return !keep.Keeps(f.Path) })
	const filesPerWorker = 10_000 // fewer are tested before another processor has woken
	files := 0
	for _, set := range c.current {
		files += bitset.Count(set)
	}
	workers := min(parallel.Workers(), 1+files/filesPerWorker)
	return parallel.EachOn(context.Background(), workers, len(c.Segments), func(_, i int) error {
		filterSegment(c.Segments[i].Segment, c.current[i], keep)
		return nil
	})
}

func filterSegment(seg *segment.Segment, files bitset.Set, keep walk.Filter) {
	for r := range seg.Runs() {
		if !bitset.AnyInRange(files, r.First, r.End) {
			continue
		}
		switch names := keep(r.Dir); {
		case names.IsEmpty():
			bitset.ClearRange(files, r.First, r.End)
		case !names.All:
			for file, name := range seg.Names(r) { // the parts of a file all have its name
				if !names.Test(name) {
					files[file/64] &^= 1 << (file % 64)
				}
			}
		}
	}
}

// addNamed checks a file that the user named, even one that a walk would leave out.
func (c *checker) addNamed(path string) (err error) {
	if c.indexed, err = c.Catalog(); err != nil {
		return err
	}
	file, err := walk.Stat(filepath.Join(c.Root, filepath.FromSlash(path)))
	if err != nil {
		return err
	}
	dir, name := index.Split(path)
	file.Name = name
	old, _ := c.indexed.Find(dir)
	wasSkipped := false
	c.eachIndexed(&old, func(seg int, listed segment.Listed) {
		if listed.Name == name {
			bitset.ClearRange(c.current[seg], listed.First, listed.End)
			wasSkipped = wasSkipped || c.Segments[seg].Skipped().Has(listed.First)
		}
	})
	if wasSkipped { // it is read again, so that the search says why
		c.stale = append(c.stale, c.newStale(dir, file, true, true))
		return nil
	}
	c.stale = append(c.stale, c.compare(dir, 0, []walk.File{file})...)
	return nil
}

func emptySets(s *index.Snapshot) (sets []bitset.Set) {
	for _, seg := range s.Segments {
		sets = append(sets, signature.New(seg.Files()))
	}
	return sets
}

func (c *checker) differences() (d index.Differences) {
	for i, seg := range c.Segments {
		d.Removed += seg.FirstEntries(seg.Live).Difference(c.current[i])
	}
	countStale(&d, c.stale)
	return d
}

// countStale counts files as added or changed. Those that the index knows have not been removed after all.
func countStale(d *index.Differences, files []index.StaleFile) {
	for _, stale := range files {
		switch {
		case !stale.Known:
			d.Added++
			continue
		case !stale.Retry:
			d.Changed++
		}
		d.Removed--
	}
}
