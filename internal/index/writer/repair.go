package writer

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/store/vfs"
)

// openOld opens the undamaged part of the present index. The files of the rest will be indexed again.
func (u *update) openOld(ctx context.Context, l index.Location) error {
	old, damage, err := index.OpenDamaged(l)
	if errors.Is(err, store.ErrTooNew) && u.Rebuild {
		old, err = index.Salvage(l), nil
	}
	if err != nil {
		return err
	}
	u.old = old
	releasePages(old.Segments)
	if root := old.OtherRoot(); root != "" && !u.Rebuild {
		const advice = "choose another with --index, or replace it with --rebuild"
		return fmt.Errorf("%s is the index of %s: %s", l.Dir, root, advice)
	}
	if old.Built && !u.Rebuild && u.Unchanged == nil {
		damage = append(damage, u.dropDamaged(ctx)...)
	}
	if len(damage) > 0 {
		u.report.Repaired = damage[0]
	}
	return ctx.Err()
}

// dropDamaged verifies the checksums of the old index, and takes out the segments that fail.
func (u *update) dropDamaged(ctx context.Context) (damage []error) {
	old := u.old
	if err := old.VerifyManifest(ctx); ctx.Err() != nil {
		return nil // the caller asks ctx
	} else if err != nil {
		u.Rebuild = true
		return []error{err}
	}
	faults := make([]error, len(old.Segments))
	_ = parallel.EachOn(ctx, u.workers(), len(old.Segments), func(_, i int) error {
		faults[i] = store.Guard(func() error { return old.Segments[i].Verify(ctx) })
		return nil
	})
	for i, fault := range slices.Backward(faults) {
		if fault != nil {
			old.Segments[i].Close()
			old.Segments, damage = slices.Delete(old.Segments, i, i+1), append(damage, fault)
		}
	}
	return damage
}

// removeUnlisted clears away replaced segments and what failed or killed writers left.
func removeUnlisted(fs vfs.FS, dir string) error {
	names, err := index.UnlistedFiles(dir)
	if len(names) == 0 {
		return err
	}
	// Until this manifest is durable, a power cut could bring back the last.
	if err := fs.SyncDir(dir); err != nil {
		return err
	}
	for _, name := range names {
		err = errors.Join(err, fs.Remove(filepath.Join(dir, name)))
	}
	return err
}
