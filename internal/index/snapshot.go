package index

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/store"
)

// A Snapshot is an index as one manifest describes it. It stays usable,
// whatever writers do, until it is closed. It is safe for concurrent use.
type Snapshot struct {
	Location
	Settings   Settings
	Layout     segment.Layout
	Generation int  // counts the updates
	Built      bool // false if there is no usable index: then every file is stale
	Segments   []LiveSegment
	Manifest   Manifest

	otherRules bool // its terms were made under other [analyze.Rules]

	file    *store.File
	stamp   atomic.Uint64 // of the manifest file, as [settledStamp] gives it
	users   atomic.Int32
	catalog func() (*Catalog, error)

	whole        func() *View
	wholeChecked func() (*View, error)
}

// A LiveSegment is a segment of a snapshot, with its live files: those that have not been changed or removed since
// the segment was written.
type LiveSegment struct {
	*segment.Segment
	Live bitset.Set
}

// Unindexed returns the snapshot of a directory that has no index.
func Unindexed(l Location, settings Settings) *Snapshot {
	s := &Snapshot{Location: l, Settings: settings, Layout: segment.Layout{Language: settings.Language}}
	s.users.Store(1)
	s.catalog = sync.OnceValues(s.readCatalog)
	s.whole, s.wholeChecked = sync.OnceValue(s.viewWhole), sync.OnceValues(s.viewWholeChecked)
	return s
}

// Open returns the current snapshot. It shares the unchanged segments of an
// earlier one, which may be nil.
func Open(l Location, earlier *Snapshot) (*Snapshot, error) {
	for {
		s, damage, err := load(l, earlier)
		if errors.Is(err, fs.ErrPermission) {
			const advice = "ask its owner, or fix its permissions"
			return nil, fmt.Errorf("you may not read the index %s: %w; %s", l.Dir, err, advice)
		}
		if err != nil || len(damage) == 0 {
			return s, err
		}
		// A writer may have removed segments since the manifest was read.
		replaced := s.file != nil && !s.isCurrent()
		s.Close()
		if !replaced {
			return nil, damage[0]
		}
	}
}

// load opens as much of an index as it can, and lists what it cannot.
func load(l Location, earlier *Snapshot) (s *Snapshot, damage []error, err error) {
	s = Unindexed(l, DefaultSettings())
	s.stamp.Store(settledStamp(l.Dir))
	file, err := openManifest(l.Dir)
	if errors.Is(err, fs.ErrNotExist) && len(segmentNames(l.Dir)) > 0 {
		// The first manifest is written before any segment, so it is there by now or lost.
		if file, err = openManifest(l.Dir); errors.Is(err, fs.ErrNotExist) {
			err = fmt.Errorf("%w: its manifest is missing", store.ErrCorrupt)
		}
	}
	if err == nil {
		err = store.Guard(func() (err error) { damage, err = s.readManifest(file, earlier); return err })
		if err != nil {
			s.Close()
			s = Unindexed(l, DefaultSettings())
		}
	}
	switch {
	case errors.Is(err, store.ErrCorrupt):
		return s, []error{err}, nil
	case err == nil, errors.Is(err, fs.ErrNotExist), !l.Named && !isIndex(l.Dir):
		return s, damage, nil
	}
	return nil, nil, err
}

// readManifest fills in the snapshot from a manifest, and opens its segments. It lists those that are damaged.
func (s *Snapshot) readManifest(file *store.File, earlier *Snapshot) (damage []error, err error) {
	s.file = file
	if s.Manifest, err = parseManifest(file); err != nil {
		return nil, err
	}
	m := s.Manifest
	s.Settings, s.Layout, s.Generation = m.Settings, m.Settings.Layout(m.Code), m.Generation
	s.otherRules = m.AnalyzerRules != analyze.Rules()
	if s.Built = m.Generation > 0 && m.ReaderVersion <= ReaderVersion; !s.Built {
		return nil, nil
	}
	for _, listed := range m.segments {
		seg, err := openSegment(s.Dir, listed, earlier)
		switch {
		case err == nil:
			s.Segments = append(s.Segments, seg)
		case errors.Is(err, fs.ErrNotExist):
			damage = append(damage, fmt.Errorf("%w: %s is missing", store.ErrCorrupt, listed.Name))
		case errors.Is(err, store.ErrCorrupt):
			damage = append(damage, err)
		default:
			return nil, err
		}
	}
	return damage, nil
}

func openSegment(dir string, listed listedSegment, earlier *Snapshot) (seg LiveSegment, err error) {
	if earlier != nil {
		if i := slices.IndexFunc(earlier.Segments, func(p LiveSegment) bool { return p.Ref == listed.Ref }); i >= 0 {
			seg.Segment = earlier.Segments[i].Retain()
		}
	}
	if seg.Segment == nil {
		if seg.Segment, err = segment.Open(dir, listed.Ref); err != nil {
			return seg, err
		}
	}
	var ok bool
	if seg.Live, ok = decodeSet(listed.live, seg.Files()); !ok {
		seg.Close()
		return seg, fmt.Errorf("%w: the manifest does not fit %s", store.ErrCorrupt, listed.Name)
	}
	return seg, nil
}

// isCurrent reports whether the manifest on disk is the one that the snapshot was opened from.
func (s *Snapshot) isCurrent() bool {
	file, err := openManifest(s.Dir)
	if err != nil {
		return false
	}
	defer file.Close()
	return file.Identity() == s.file.Identity()
}

// Unchanged reports whether there has certainly been no update since the snapshot was opened. It usually costs one
// stat.
func (s *Snapshot) Unchanged() bool {
	stamp := settledStamp(s.Dir)
	if known := s.stamp.Load(); known != 0 || s.file == nil {
		return known != 0 && known == stamp
	}
	// It was opened so soon after an update that its stamp could not tell.
	if !s.isCurrent() {
		return false
	}
	s.stamp.Store(stamp)
	return true
}

// settledStamp returns the stamp of the manifest file. It returns zero if the file was written so recently that
// another write could leave the stamp as it is.
func settledStamp(dir string) uint64 {
	before := time.Now()
	file, err := walk.Stat(filepath.Join(dir, ManifestName))
	if err != nil || walk.Unsettled(file.Changed, before) > 0 {
		return 0
	}
	return uint64(file.Stamp)
}

// Catalog returns the directories as the last update saw them.
func (s *Snapshot) Catalog() (*Catalog, error) { return s.catalog() }

// VerifyManifest checks every byte of the manifest against its checksum.
func (s *Snapshot) VerifyManifest(ctx context.Context) error { return s.file.Verify(ctx) }

// Exists reports whether there is a manifest, though perhaps no finished build.
func (s *Snapshot) Exists() bool { return s.file != nil }

// Retain adds a user, who must call Close.
func (s *Snapshot) Retain() *Snapshot {
	s.users.Add(1)
	return s
}

// Close releases the files when the last user has gone.
func (s *Snapshot) Close() {
	if s.users.Add(-1) > 0 {
		return
	}
	for _, seg := range s.Segments {
		seg.Close()
	}
	if s.file != nil {
		_ = s.file.Close() // nothing was written through the mapping
	}
}

// Err returns the first damage met in the segments' tables.
func (s *Snapshot) Err() error {
	for _, seg := range s.Segments {
		if err := seg.Err(); err != nil {
			return err
		}
	}
	return nil
}

// Bytes returns the size of the index.
func (s *Snapshot) Bytes() (size int64) {
	if s.file != nil {
		size = int64(s.file.Size())
	}
	for _, seg := range s.Segments {
		size += int64(seg.Bytes())
	}
	return size
}

// Check reads the whole index against its checksums and invariants.
func (s *Snapshot) Check(ctx context.Context) error {
	if err := s.file.Verify(ctx); err != nil {
		return err
	}
	verify := func(_, i int) error { return s.Segments[i].Verify(ctx) }
	if err := parallel.Each(ctx, len(s.Segments), verify); err != nil {
		return err
	}
	err := s.checkCatalog()
	if err == nil {
		err = parallel.Each(ctx, len(s.Segments), func(_, i int) error { return s.Segments[i].Check(ctx, s.Layout) })
	}
	if IsDamage(err) {
		return fmt.Errorf("%w, %w", err, errInconsistent)
	}
	return err
}

// Require returns an error unless there is an index, and it is this directory's.
func (s *Snapshot) Require() error {
	if !s.Exists() {
		return s.Missing()
	}
	if root := s.OtherRoot(); root != "" {
		return fmt.Errorf("%s is the index of %s: name that folder, or choose another index with --index", s.Dir, root)
	}
	return nil
}

// OtherRoot returns the directory that the index was made for, if that is
// another one and has not merely been moved here.
func (s *Snapshot) OtherRoot() string {
	if root := s.Manifest.Root; root != "" && root != s.Root {
		if _, err := os.Stat(root); err == nil {
			return root
		}
	}
	return ""
}
