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
	knownCost  = 200 // for each folder of the old catalog, with its part of the new one's table
	entryCost  = 256 // for each entry of the folder being listed
)

// A discovery is the first step of an update: a freshness check that puts the files to index in a queue as it
// finds them, and keeps count of the memory that the walk takes.
type discovery struct {
	freshness.Inventory
	base  *index.Snapshot
	queue queue

	largestDir           string // the folder that took the most memory to list
	entries, entriesSize int    // of that folder
	unreleased           int    // entries since the segments' pages were given back
}

// discover compares the root with base. Unless it fails, the caller must discard the queue.
func (u *update) discover(
	ctx context.Context, base *index.Snapshot, unchanged freshness.Unchanged,
) (d *discovery, err error) {
	batchSize := cmp.Or(u.Limits.Batch, int(u.Memory/batchShare))
	d = &discovery{base: base, queue: queue{target: u.target, limit: batchSize}}
	d.Inventory, err = freshness.CheckForUpdate(ctx, base, freshness.UpdateOptions{
		Settings: u.next.Settings, Unchanged: unchanged, Found: d.enqueue,
		Relist: u.report.Repaired != nil || u.old.HasOlderReaders() || !u.next.Settings.SameFiles(u.old.Settings),
	})
	if releasePages(base.Segments); errors.Is(err, freshness.ErrHardLink) {
		d.queue.discard()
		return u.discover(ctx, base, nil)
	}
	if err == nil {
		err = d.checkMemory(u)
	}
	if err != nil {
		d.queue.discard()
		return nil, err
	}
	return d, nil
}

// enqueue adds the stale files of one directory to the queue.
func (d *discovery) enqueue(dir *walk.Dir, stale []index.StaleFile) error {
	size := 0
	for _, file := range dir.Files {
		size += entryCost + len(dir.Path) + 2*len(file.Name)
	}
	if size > d.entriesSize {
		d.largestDir, d.entries, d.entriesSize = dir.Path, len(dir.Files), size
	}
	const releaseEvery, folderEntries = 1 << 12, 16
	if d.unreleased += folderEntries + len(dir.Files); d.unreleased >= releaseEvery {
		d.unreleased = 0
		releasePages(d.base.Segments)
	}
	return d.queue.add(stale)
}

// checkMemory returns an error for a tree whose folders take more memory than the update has.
func (d *discovery) checkMemory(u *update) error {
	known, err := d.base.Catalog()
	if err != nil {
		return err
	}
	u.reserved += knownCost * int64(known.Len())
	size := 0
	for _, dir := range d.Dirs {
		size += folderCost + 3*len(dir.Path) + entryCost*len(dir.Skipped)
	}
	what := termtext.Count(len(d.Dirs), "folder")
	if d.entriesSize > size {
		what = fmt.Sprintf("the %s in %s", termtext.Count(d.entries, "file"), filepath.Join(d.base.Root, d.largestDir))
	}
	whileWalking := size + d.entriesSize
	whileBuilding := size/4 + readerMemory + leastBuilder // a quarter stays, as the encoded catalog
	return u.requireMemory(max(whileWalking, whileBuilding), what)
}
