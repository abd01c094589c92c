package freshness

import (
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
)

// mayHaveChanged reports whether a file may have changed although its stamp has not. old is its directory as
// indexed, and dirStamp that directory's stamp now, or 0.
func (c *checker) mayHaveChanged(now walk.File, old *index.Entry, dirStamp walk.Stamp) bool {
	// The file changed after the update had flushed its mapped pages and before it read them. Its pages may have
	// been dirty again, and a write to a dirty page leaves the stamp as it is.
	if old.LastChange != 0 && changeTime(now) > old.LastChange {
		return true
	}
	// Another file of the same size and times may have been moved here. Only the directory's stamp shows that,
	// as it covers the inode numbers that the files' stamps leave out.
	return now.NoInode && (dirStamp == 0 || dirStamp != old.Stamp) && c.stampCounts()[now.Stamp] > 1
}

// changeTime is when a file last changed, in microseconds, within the range that a catalog can store.
func changeTime(file walk.File) int64 { return min(max(file.Changed/1000, 1), 1<<53-1) }

func countStamps(s *index.Snapshot) map[walk.Stamp]int {
	counts := map[walk.Stamp]int{}
	for _, seg := range s.Segments {
		for file := range seg.FirstEntries(seg.Live).Bits() {
			counts[seg.Stamp(file)]++
		}
	}
	return counts
}
