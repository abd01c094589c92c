package index

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/store/vfs"
)

// openOld opens what is sound of the present index.
func (u *update) openOld(ctx context.Context, l Location) error {
	old, damage, err := load(l, nil)
	if errors.Is(err, store.ErrTooNew) && u.Rebuild {
		old, err = Unindexed(l, DefaultSettings()), nil
	}
	if err != nil {
		return err
	}
	if _, _, err := old.Settings.Resolve(); err != nil {
		damage = append(damage, old.file.Corrupt("has impossible settings"))
		old.Close()
		old = Unindexed(l, DefaultSettings())
	}
	if u.old = old; !old.Exists() {
		old.Settings = salvageSettings(l.Dir)
	}
	release(old.Parts)
	if root := old.otherRoot(); root != "" && !u.Rebuild {
		return fmt.Errorf("%s is the index of %s: choose another with --index, or replace it with --rebuild", l.Dir, root)
	}
	if old.Built && !u.Rebuild && u.Quiet == nil {
		damage = append(damage, u.dropDamaged(ctx)...)
	}
	if len(damage) > 0 {
		u.report.Repaired = damage[0]
	}
	return ctx.Err()
}

func (u *update) dropDamaged(ctx context.Context) (damage []error) {
	old := u.old
	if err := old.file.Verify(ctx); ctx.Err() != nil {
		return nil // the caller asks ctx
	} else if err != nil {
		u.Rebuild = true
		return []error{err}
	}
	faults := make([]error, len(old.Parts))
	_ = parallel.EachOn(ctx, u.workers(), len(old.Parts), func(_, i int) error {
		faults[i] = store.Guard(func() error { return old.Parts[i].Verify(ctx) })
		return nil
	})
	for i, fault := range slices.Backward(faults) {
		if fault != nil {
			old.Parts[i].Close()
			old.Parts, damage = slices.Delete(old.Parts, i, i+1), append(damage, fault)
		}
	}
	return damage
}

// Salvage stands in for a damaged index: it has the settings, if they survive, and no files.
func Salvage(l Location) *Snapshot {
	if s, _, err := load(l, nil); err == nil {
		defer s.Close()
		if _, _, unusable := s.Settings.Resolve(); s.Exists() && unusable == nil {
			return Unindexed(l, s.Settings)
		}
	}
	return Unindexed(l, salvageSettings(l.Dir))
}

// salvageSettings returns the copy of the settings in any sound segment.
func salvageSettings(dir string) Settings {
	for _, name := range segmentNames(dir) {
		if s, err := segment.Open(dir, segment.Ref{Name: name}); err == nil {
			var settings Settings
			data, err := s.Settings()
			err = errors.Join(err, json.Unmarshal(data, &settings))
			s.Close()
			if _, _, unusable := settings.Resolve(); err == nil && unusable == nil {
				return settings
			}
		}
	}
	return DefaultSettings()
}

// removeUnlisted clears away replaced segments and what failed or killed writers left.
func removeUnlisted(fs vfs.FS, dir string) error {
	file, err := openManifest(dir)
	if err != nil {
		return err
	}
	defer file.Close()
	m, err := parseManifest(file)
	if err != nil {
		return err
	}
	entries, err := os.ReadDir(dir)
	entries = slices.DeleteFunc(entries, func(e os.DirEntry) bool {
		return !isDataFile(e.Name()) || slices.ContainsFunc(m.segments, func(s listedSegment) bool { return s.Name == e.Name() })
	})
	if len(entries) == 0 {
		return err
	}
	// Until this manifest is durable, a power cut could bring back the last.
	if err := fs.SyncDir(dir); err != nil {
		return err
	}
	for _, entry := range entries {
		err = errors.Join(err, fs.Remove(filepath.Join(dir, entry.Name())))
	}
	return err
}
