package writer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/freshness"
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
	freshness.Inventory
	base  *index.Snapshot
	queue queue

	fullest              string // the folder that took the most memory to list
	entries, entriesSize int    // of that folder
	unreleased           int    // entries since the segments' pages were given back
}

// survey walks the root. Unless it fails, the caller must discard the queue.
func (u *update) survey(ctx context.Context, base *index.Snapshot, quiet freshness.Unchanged) (s *survey, err error) {
	s = &survey{base: base, queue: queue{target: u.target, limit: cmp.Or(u.Limits.Batch, int(u.Memory/batchShare))}}
	s.Inventory, err = freshness.CheckForUpdate(ctx, base, freshness.UpdateOptions{
		Settings: u.next.Settings, Unchanged: quiet, Found: s.take,
		Relist: u.report.Repaired != nil || !u.next.Settings.SameFiles(u.old.Settings),
	})
	if release(base.Parts); errors.Is(err, freshness.ErrHardLink) {
		s.queue.discard()
		return u.survey(ctx, base, nil)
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
func (s *survey) take(dir *walk.Dir, fresh []index.StaleFile) error {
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
		release(s.base.Parts)
	}
	return s.queue.add(fresh)
}

// fit refuses a tree whose folders take more memory than the update has.
func (s *survey) fit(u *update) error {
	known, err := s.base.Catalog()
	if err != nil {
		return err
	}
	u.held += knownCost * int64(len(known))
	size := 0
	for _, dir := range s.Dirs {
		size += folderCost + 3*len(dir.Path) + entryCost*len(dir.Passed)
	}
	what := termtext.Count(len(s.Dirs), "folder")
	if s.entriesSize > size {
		what = fmt.Sprintf("the %s in %s", termtext.Count(s.entries, "file"), filepath.Join(s.base.Root, s.fullest))
	}
	return u.require(max(size+s.entriesSize, size/4+readerMemory+leastBuilder), what) // a quarter stays, as the catalog
}
