package index

import (
	"context"
	"path/filepath"
	"time"

	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/files/walk"
)

// inDoubt reports whether a file may have changed although its stamp has not.
// was is its directory as indexed, and dirStamp that directory's stamp now, or 0.
func (l *look) inDoubt(now walk.File, was *directory, dirStamp walk.Stamp) bool {
	// It changed between flushMapped and the update's read, and so may have had dirty mapped pages again.
	if was.lastChange != 0 && changeTime(now) > was.lastChange {
		return true
	}
	// Another file of the same size and times may have been moved here. Only the directory's stamp shows that,
	// as it covers the inode numbers that the files' stamps leave out.
	return now.NoInode && (dirStamp == 0 || dirStamp != was.stamp) && l.stampCounts()[now.Stamp] > 1
}

// changeTime is when a file last changed, in microseconds, within the range that a catalog can store.
func changeTime(file walk.File) int64 { return min(max(file.Changed/1000, 1), 1<<53-1) }

func (s *Snapshot) countStamps() map[walk.Stamp]int {
	counts := map[walk.Stamp]int{}
	for _, part := range s.Parts {
		for file := range part.Live.Bits() {
			counts[part.Stamp(file)]++
		}
	}
	return counts
}

// longestDirty is far longer than the kernel leaves a page dirty, which is about 30 seconds by default.
const longestDirty = 15 * time.Minute

// flushMapped prepares the files that an update is about to read, so that a
// later write through a memory mapping changes their stamps.
func flushMapped(ctx context.Context, root string, files []Fresh) error {
	since := time.Now().Add(-longestDirty).UnixNano()
	return parallel.Each(ctx, len(files), func(_, i int) error {
		file := files[i]
		if file.Changed < since {
			return nil
		}
		// A write in the clock tick of the last one would dirty a page and keep the stamp.
		if wait := walk.Unsettled(file.Changed, time.Now()); wait > 0 {
			select {
			case <-time.After(wait):
			case <-ctx.Done():
				return ctx.Err()
			}
		}
		rawfile.FlushMapped(filepath.Join(root, filepath.FromSlash(file.Path)))
		return nil
	})
}
