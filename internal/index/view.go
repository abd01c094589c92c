package index

import (
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/signature"
)

// A Scope is the directories and files to search, as paths under the root.
type Scope struct {
	Dirs, Files []string
	Keep        func(path string) bool // of the files in Dirs; nil keeps all
	// These include, in a look, what the settings of the index pass over.
	Hidden, NoIgnore, Follow bool
}

// Everything is the scope of the whole root.
func Everything() Scope { return Scope{Dirs: []string{""}} }

// IsEverything reports whether the scope is the whole root, under the index's settings.
func (s Scope) IsEverything() bool {
	return slices.Equal(s.Dirs, []string{""}) && s.Keep == nil && len(s.Files) == 0 && !s.Hidden && !s.NoIgnore && !s.Follow
}

// A View is the files of a scope: those whose text the index has, and the rest.
// It may be shared, and must not be changed.
type View struct {
	Indexed     []bitset.Set // for each part; without skipped files
	Files       int          // in Indexed
	Bytes       int64        // of their texts
	Fresh       []Fresh
	Unreadable  []walk.Passed // directories, and entries that are not known to be files, by path
	Differences               // if the scope is everything
}

// Differences counts the files that are not as the index has them.
type Differences struct{ Added, Changed, Removed int }

// A Fresh file is new or has changed, or was skipped for a reason that may
// have passed.
type Fresh struct {
	Path    string
	Size    int64
	Changed int64 // as in walk.File
	known   bool  // the index has an earlier state of it
	retry   bool  // it has not changed
}

// Recall returns the view of a scope as it was indexed, without a look at the
// files. Only files that the scope names are examined, and only those and the outdated ones can be fresh.
func (s *Snapshot) Recall(scope Scope) (*View, error) {
	if scope.IsEverything() {
		return s.whole(), s.Err()
	}
	l := s.newLook(nil)
	for i, part := range s.Parts {
		for r := range part.Runs() {
			if slices.ContainsFunc(scope.Dirs, func(dir string) bool { return Under(dir, r.Dir) }) {
				bitset.AddRange(l.current[i], part.Live, r.First, r.End)
			}
		}
		l.fresh = s.takeOutdated(l.fresh, part, l.current[i])
	}
	return l.view(scope)
}

func (s *Snapshot) viewWhole() *View {
	view := &View{}
	for _, part := range s.Parts {
		files := slices.Clone(part.Live)
		view.Fresh = s.takeOutdated(view.Fresh, part, files)
		view.add(part, files)
	}
	return view
}

func (v *View) add(part Part, files bitset.Set) {
	bitset.AndNot(files, part.Skipped())
	v.Indexed, v.Files = append(v.Indexed, files), v.Files+files.Weight()
	sizes := part.Sizes()
	for file := range files.Bits() {
		v.Bytes += sizes.Of(file)
	}
}

func (s *Snapshot) emptySets() (sets []bitset.Set) {
	for _, part := range s.Parts {
		sets = append(sets, signature.New(part.Files()))
	}
	return sets
}

func (l *look) differences() (d Differences) {
	for i, part := range l.Parts {
		d.Removed += part.Live.Difference(l.current[i])
	}
	for _, fresh := range l.fresh {
		switch {
		case !fresh.known:
			d.Added++
			continue
		case !fresh.retry:
			d.Changed++
		}
		d.Removed--
	}
	return d
}
