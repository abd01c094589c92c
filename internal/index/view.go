package index

import (
	"cmp"
	"iter"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/files/walk"
)

// A Scope is the directories and files to search, as paths under the root.
type Scope struct {
	Dirs, Files []string
	Keep        walk.Filter // of the files in Dirs; nil keeps all
	// Under is a file or folder outside which Keep keeps nothing, so that a check need not look there.
	Under string
	// These also include files that the settings of the index leave out.
	Hidden, NoIgnore, Follow bool
	// NoFollow leaves out symbolic links, whatever Follow and the settings say. Only a check heeds it.
	NoFollow bool
	// Walk, if set, says which files there are in place of the settings. Every directory is then listed.
	Walk *walk.Options
	// Beyond, if set, adds the files that a walk with these options finds, and the settings leave out. It must have
	// a Choose, and the same ignore rules as the settings or none. Neither may follow links.
	Beyond *walk.Options
}

// Everything is the scope of the whole root.
func Everything() Scope { return Scope{Dirs: []string{""}} }

// IsEverything reports whether the scope is the whole root, under the index's settings.
func (s Scope) IsEverything() bool {
	widened := s.Hidden || s.NoIgnore || s.Follow || s.Walk != nil || s.Beyond != nil
	return slices.Equal(s.Dirs, []string{""}) && s.Keep == nil && len(s.Files) == 0 && !widened && !s.NoFollow
}

// A View is the files of a scope, divided into those that the index answers for and the stale ones, which must be
// read. It may be shared, and must not be changed.
type View struct {
	Indexed    []bitset.Set // for each segment; without skipped files
	Skipped    []bitset.Set // for each segment, the files that have no text
	Files      int          // in Indexed, where each message and member counts
	Bytes      int64        // of their texts
	Stale      []StaleFile
	Unreadable []walk.Skipped // directories, and entries that are not known to be files, by path
	// LinkDirs are the directories with links to folders that were not followed. Only a check finds them.
	LinkDirs    []string
	Differences // if the scope is everything

}

// Differences counts the files that are not as the index has them.
type Differences struct{ Added, Changed, Removed int }

// A StaleFile is a file that must be read because the index cannot answer for it: it is new or has changed,
// or it was skipped for a reason that may have gone away.
type StaleFile struct {
	Path    string
	Size    int64
	Changed int64 // as in walk.File
	Known   bool  // the index has an earlier state of it
	Retry   bool  // it has not changed
}

// Whole returns the view of the whole root as it was indexed. Only outdated files are stale in it.
func (s *Snapshot) Whole() *View { return s.whole() }

// WholeChecked returns the view that a check of the whole root gives if it finds no change.
func (s *Snapshot) WholeChecked() (*View, error) {
	view, err := s.wholeChecked()
	return view, cmp.Or(err, s.Err())
}

func (s *Snapshot) viewWholeChecked() (*View, error) {
	dirs, err := s.Catalog()
	if err != nil {
		return nil, err
	}
	view := *s.Whole()
	view.LinkDirs = dirs.AppendMarked(nil, "", walk.UnfollowedLinks, true)
	return &view, nil
}

func (s *Snapshot) viewWhole() *View {
	view := &View{}
	for _, seg := range s.Segments {
		files := slices.Clone(seg.Live)
		view.Stale = s.TakeOutdated(view.Stale, seg, files)
		view.Add(seg, files)
	}
	return view
}

// Add appends the set of the next segment's files, and takes the skipped ones out of it.
func (v *View) Add(seg LiveSegment, files bitset.Set) {
	skipped := seg.Skipped()
	for i := range skipped {
		skipped[i] &= files[i]
	}
	bitset.AndNot(files, skipped)
	v.Skipped = append(v.Skipped, skipped)
	v.Indexed, v.Files = append(v.Indexed, files), v.Files+bitset.Count(files)
	v.Bytes += seg.TotalSize(files)
}

// SkippedFiles yields the segment and the number of each file of a view that the index has no text for.
func (v *View) SkippedFiles() iter.Seq2[int, int] {
	return func(yield func(segment, file int) bool) {
		for segment, files := range v.Skipped {
			for file := range files.Bits() {
				if !yield(segment, file) {
					return
				}
			}
		}
	}
}
