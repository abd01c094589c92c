package index

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"

	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

// What the walk holds in memory, in bytes, besides the names.
const (
	folderCost = 320 // for each folder, until the catalog is encoded
	knownCost  = 200 // for each folder of the old catalog, until the update ends
	entryCost  = 256 // for each entry of the folder in hand
)

// A survey is an update's walk over the files. It moves the new and changed ones to a
// queue as they are found, and keeps count of the memory that the rest takes.
type survey struct {
	*look
	queue  queue
	queued Differences // of the files in the queue

	fullest              string // the folder that took the most memory to list
	entries, entriesSize int    // of that folder
	unreleased           int    // entries since the segments' pages were given back
}

// survey walks the root. Unless it fails, the caller must discard the queue.
func (u *update) survey(ctx context.Context, l *look) (*survey, error) {
	s := &survey{look: l, queue: queue{target: u.target, limit: cmp.Or(u.batchSize, int(u.Memory/batchShare))}}
	err := l.walkOnce(ctx, "", u.next.settings, s.take)
	if release(l.Parts); err == nil && l.mustRepeat() {
		s.queue.discard()
		whole := l.newLook(nil)
		whole.record, whole.relist = l.record, l.relist
		return u.survey(ctx, whole)
	}
	if err == nil {
		err = s.fit(u)
	}
	if err != nil {
		s.queue.discard()
		return nil, err
	}
	return s, nil
}

// take queues the files that the visit to a directory found.
func (s *survey) take(dir *walk.Dir) error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	fresh := s.fresh
	s.fresh = nil
	s.queued.add((&look{Snapshot: new(Snapshot), fresh: fresh}).differences())

	size := 0
	for _, file := range dir.Files {
		size += entryCost + len(dir.Path) + 2*len(file.Name)
	}
	if size > s.entriesSize {
		s.fullest, s.entries, s.entriesSize = dir.Path, len(dir.Files), size
	}
	const stretch, folderEntries = 1 << 12, 16
	if s.unreleased += folderEntries + len(dir.Files); s.unreleased >= stretch {
		s.unreleased = 0
		release(s.Parts)
	}
	return s.queue.add(fresh)
}

func (d *Differences) add(other Differences) {
	d.Added, d.Changed, d.Removed = d.Added+other.Added, d.Changed+other.Changed, d.Removed+other.Removed
}

// fit refuses a tree whose folders take more memory than the update has.
func (s *survey) fit(u *update) error {
	u.held += knownCost * int64(len(s.dirs))
	size := 0
	for _, dir := range s.seen {
		size += folderCost + 3*len(dir.path) + entryCost*len(dir.passed)
	}
	what := termtext.Count(len(s.seen), "folder")
	if s.entriesSize > size {
		what = fmt.Sprintf("the %s in %s", termtext.Count(s.entries, "file"), filepath.Join(s.Root, s.fullest))
	}
	return u.require(max(size+s.entriesSize, size/4+readerMemory+leastBuilder), what) // a quarter stays, as the catalog
}
