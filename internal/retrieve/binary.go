package retrieve

import (
	"slices"

	"github.com/sigsearch/sigsearch/internal/index"
)

// isBinaryFile reports whether what was skipped for a reason is a whole file, and binary.
func isBinaryFile(reason, part string) bool { return part == "" && !IsFault(reason) }

// addBinaryFiles makes the search read whole the files that the index left out as binary.
func (f *Folder) addBinaryFiles() {
	view := *f.View // it may be shared
	view.Stale = slices.Clone(view.Stale)
	for number, file := range view.SkippedFiles() {
		s := f.Snapshot.Segments[number]
		if note := s.Note(file); isBinaryFile(note.Skipped, note.Part) {
			view.Stale = append(view.Stale, index.StaleFile{Path: s.Path(file), Known: true, Retry: true})
		}
	}
	f.View = &view
}

// CountBinaryFiles returns how many files a search of the folders, with this report, left out as binary.
func CountBinaryFiles(folders []Folder, report *Report) (count int) {
	for _, skipped := range report.Skipped {
		if isBinaryFile(skipped.Reason, skipped.Part) {
			count++
		}
	}
	for _, f := range folders {
		for number, file := range f.View.SkippedFiles() {
			if note := f.Snapshot.Segments[number].Note(file); isBinaryFile(note.Skipped, note.Part) {
				count++
			}
		}
	}
	return count
}
