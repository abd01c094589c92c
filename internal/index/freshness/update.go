package freshness

import (
	"context"
	"errors"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
)

// ErrHardLink ends a check that trusted a watcher and met a changed file with hard links. The file's other names
// raise no event, so the caller must check again without the watcher.
var ErrHardLink = errors.New("a changed file has hard links")

// UpdateOptions steer [CheckForUpdate].
type UpdateOptions struct {
	Settings  index.Settings // those of the next index
	Unchanged Unchanged      // may be nil
	Relist    bool           // list every directory, because the catalog's listings cannot be trusted
	// Found receives each directory with its stale files, so that they need not all be kept in memory.
	// It is never called concurrently.
	Found func(dir *walk.Dir, stale []index.StaleFile) error
}

// An Inventory is what an update learns from a check of the whole root.
type Inventory struct {
	Current []bitset.Set      // for each segment, the files that are as they were indexed
	Dirs    []index.Directory // for the next catalog
	index.Differences
}

// CheckForUpdate compares the whole root with the index.
func CheckForUpdate(ctx context.Context, s *index.Snapshot, opts UpdateOptions) (Inventory, error) {
	c := newChecker(s, opts.Unchanged)
	c.buildCatalog, c.relist = true, opts.Relist
	var differences index.Differences
	err := c.walkOnce(ctx, "", opts.Settings, func(dir *walk.Dir) error {
		c.mutex.Lock()
		defer c.mutex.Unlock()
		stale := c.stale
		c.stale = nil
		countStale(&differences, stale)
		return opts.Found(dir, stale)
	})
	if err == nil && c.mustRepeat() {
		err = ErrHardLink
	}
	differences.Removed += c.differences().Removed
	return Inventory{c.current, c.catalog, differences}, err
}
