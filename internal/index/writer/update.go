// Package writer creates and updates an index, within a memory budget. An update finds the files that have changed
// (discovery.go), indexes them into new segments (build.go), merges segments (policy.go), and commits all
// that by replacing the manifest in one step. It never changes a file that a search may be reading.
package writer

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/freshness"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/store/ocrcache"
	"github.com/sigsearch/sigsearch/internal/store/vfs"
)

// Options steer an update. The zero value works.
type Options struct {
	Configure func(*index.Settings) // changes the stored or default settings
	Memory    int64
	Rebuild   bool
	Progress  func(done, total int64) // bytes; never called concurrently

	// Watching makes the update wait for other writers, and leaves it to the caller to [Prepare] the folder.
	Watching bool
	// Unchanged, if not nil, says which directories a watcher has seen no change in. The update then
	// passes over those, and does not verify the checksums of the old index.
	Unchanged func(*index.Snapshot) freshness.Unchanged

	FS     vfs.FS
	Limits Limits
}

// Limits override shares of the memory, so that tests reach spills and many segments with little text.
// Zero leaves a share as it is.
type Limits struct {
	Builder int // the budget of each segment builder
	Batch   int // the files that wait in memory to be read
	Merge   int // a merge, or the finishing of a segment
}

// A Report says what an update did.
type Report struct {
	index.Location
	Settings              index.Settings
	Generation            int
	IgnoreHash            uint64 // as in [index.Manifest]
	Files, Skipped        int
	TextBytes, IndexBytes int64
	index.Differences
	Dirs     []string // every directory, if Watching
	Repaired error    // the damage that was found, if any
}

// An update turns one snapshot into the next.
type update struct {
	Options
	old      *index.Snapshot
	next     index.Manifest
	target   segment.Target
	segments []index.LiveSegment // of the next snapshot
	opened   []*segment.Segment
	report   Report
	reserved int64 // bytes of memory that are in use until the end
}

// Update brings the index at l up to date, or makes it. Whatever stops it, the
// old index or the new one remains.
func Update(ctx context.Context, l index.Location, opts Options) (Report, error) {
	opts.Memory = cmp.Or(opts.Memory, DefaultMemory)
	if opts.Memory < LeastMemory {
		return Report{}, fmt.Errorf("%d MB of memory is too little to build an index: allow at least %d MB",
			opts.Memory>>20, LeastMemory>>20)
	}
	if opts.FS == nil {
		opts.FS = vfs.OS{}
	}
	if !opts.Watching {
		var err error
		if l, err = Prepare(l, opts.Configure); err != nil {
			return Report{}, err
		}
	}
	unlock, err := lock(ctx, l, opts.Watching)
	if err != nil {
		return Report{}, err
	}
	defer unlock()
	report, err := attempt(ctx, l, opts)
	// After meeting damage, try again with every checksum verified first. If that was already done, rebuild.
	for damage := err; index.IsDamage(err) && !opts.Rebuild; {
		opts.Unchanged, opts.Rebuild = nil, opts.Unchanged == nil
		report, err = attempt(ctx, l, opts)
		report.Repaired = cmp.Or(report.Repaired, damage)
	}
	return report, l.Explain(err)
}

// attempt runs one update, and then removes the files that the manifest does not list.
func attempt(ctx context.Context, l index.Location, opts Options) (Report, error) {
	u := &update{Options: opts, report: Report{Location: l}}
	err := store.Guard(func() error { return u.run(ctx, l) })
	u.close()
	_ = store.Guard(func() error { return removeUnlisted(opts.FS, l.Dir) }) // what stays waits for the next update
	return u.report, err
}

func configure(settings index.Settings, change func(*index.Settings)) index.Settings {
	if settings.Engines = slices.Clone(settings.Engines); change != nil {
		change(&settings)
	}
	return settings
}

func (u *update) run(ctx context.Context, l index.Location) error {
	started := time.Now()
	if err := u.openOld(ctx, l); err != nil {
		return err
	}
	base, err := u.plan()
	if err != nil {
		return err
	}
	if !u.old.Exists() && u.report.Repaired == nil {
		// From here on, segments without a manifest mean damage.
		empty := u.next
		empty.Generation = 0
		if err := empty.Write(u.FS, l.Dir, index.EncodeCatalog(nil), nil); err != nil {
			return err
		}
	}
	var unchanged freshness.Unchanged
	if u.Unchanged != nil {
		unchanged = u.Unchanged(u.old)
	}
	found, err := u.discover(ctx, base, unchanged)
	if err != nil {
		return err
	}
	defer found.queue.discard()
	catalog := u.encodeCatalog(found.Dirs)
	found.Dirs = nil // frees their memory for the build
	u.keep(found)
	u.target.AverageSize = u.averageSize(&found.queue)
	if err := u.build(ctx, &found.queue); err != nil {
		return err
	}
	if err := u.merge(ctx); err != nil {
		return err
	}
	if err := u.commit(ctx, catalog); err != nil {
		return err
	}
	u.pruneOCRCache(started)
	return nil
}

// pruneOCRCache removes the text that OCR read in files which the index no longer has. What this update has
// used stays, since a file that had only just changed is indexed without a stamp.
func (u *update) pruneOCRCache(started time.Time) {
	const coarsestFileTime = 2 * time.Second
	dir := index.OCRCache(u.target.Dir)
	if !u.next.Settings.OCR {
		if u.old.Settings.OCR {
			_ = os.RemoveAll(dir) // what stays is never read
		}
		return
	}
	stamps := func(yield func(uint64) bool) {
		for _, seg := range u.segments {
			for file := range seg.Live.Bits() {
				if !yield(uint64(seg.Stamp(file))) {
					return
				}
			}
		}
	}
	ocrcache.Prune(dir, stamps, started.Add(-coarsestFileTime))
}

// encodeCatalog returns the next catalog, and records what else the manifest and the report say of the directories.
func (u *update) encodeCatalog(dirs []index.Directory) []byte {
	catalog := index.EncodeCatalog(dirs)
	u.reserved += int64(cap(catalog))
	hashed := map[uint64]bool{}
	for _, dir := range dirs {
		if !hashed[dir.Rules] {
			hashed[dir.Rules] = true
			u.next.IgnoreHash += rawfile.Mix(1, dir.Rules)
		}
		u.report.Skipped += len(dir.AppendSkipped(nil))
		if u.Watching {
			u.report.Dirs = append(u.report.Dirs, strings.Clone(dir.Path))
		}
	}
	return catalog
}

// plan works out the new settings, and returns the snapshot to build on: the old one, or an empty one if its
// segments are of no use under those settings.
func (u *update) plan() (base *index.Snapshot, err error) {
	old := u.old
	settings, code, err := configure(old.Settings, u.Configure).Resolve()
	if err != nil {
		return nil, err
	}
	if old.Exists() && settings.SameCode(old.Settings) {
		code = old.Layout.Code
	}
	u.next = index.Manifest{
		Generation: old.Generation + 1, AnalyzerRules: analyze.Rules(), ReaderVersion: index.ReaderVersion,
		Code: code, Settings: settings,
	}
	if old.Named {
		u.next.Root = old.Root
	}
	u.target = segment.Target{FS: u.FS, Dir: old.Dir, Layout: settings.Layout(code)}
	if u.target.Settings, err = json.Marshal(settings); err != nil {
		return nil, err
	}

	base = old
	reusable := old.Layout.ConvertsTo(u.target.Layout) && settings.SameTexts(old.Settings)
	if u.Rebuild || !reusable || u.lacksFilters() || !u.canConvert() {
		base = index.Unindexed(old.Location, settings)
	}
	return base, nil
}

// keep carries over the files that have not changed. The others become dead.
func (u *update) keep(found *discovery) {
	for i, seg := range found.base.Segments {
		if bitset.Count(found.Current[i]) > 0 {
			u.segments = append(u.segments, index.LiveSegment{Segment: seg.Segment, Live: found.Current[i]})
		}
	}
	u.report.Differences = found.Differences
}

// averageSize estimates the size of a text in the next snapshot.
func (u *update) averageSize(added *queue) int64 {
	bytes, files := added.bytes, added.files
	for _, seg := range u.segments {
		bytes, files = bytes+seg.TotalSize(seg.Live), files+bitset.Count(seg.Live)
		seg.Release()
	}
	return bytes / int64(max(files, 1))
}

// openNew adds a segment that has just been written to the next snapshot.
func (u *update) openNew(ref segment.Ref) error {
	s, err := segment.Open(u.target.Dir, ref)
	if err == nil {
		u.opened = append(u.opened, s)
		u.segments = append(u.segments, index.LiveSegment{Segment: s, Live: bitset.Full(s.Files())})
		s.Release()
	}
	return err
}

// commit writes the new manifest, unless nothing has changed, and completes the report.
func (u *update) commit(ctx context.Context, catalog []byte) error {
	var view index.View
	for _, seg := range u.segments {
		u.next.Add(seg)
		view.Add(seg, slices.Clone(seg.Live))
		u.report.Files += bitset.Count(seg.FirstEntries(view.Indexed[len(view.Indexed)-1]))
		u.report.Skipped += seg.Live.Overlap(seg.Skipped())
		u.report.IndexBytes += int64(seg.Bytes())
		seg.Release()
		if err := cmp.Or(seg.Err(), ctx.Err()); err != nil {
			return err
		}
	}
	u.report.Settings, u.report.TextBytes = u.next.Settings, view.Bytes
	if err := ctx.Err(); err != nil {
		return err
	}
	if u.changesNothing(catalog) {
		u.next.Generation = u.old.Generation
	} else if err := u.next.Write(u.FS, u.target.Dir, catalog, u.segments); err != nil {
		return err
	}
	u.report.Generation, u.report.IgnoreHash = u.next.Generation, u.next.IgnoreHash
	info, err := os.Stat(filepath.Join(u.target.Dir, index.ManifestName))
	if err == nil {
		u.report.IndexBytes += info.Size()
	}
	return err
}

func (u *update) changesNothing(catalog []byte) bool {
	return u.old.Built && !u.Rebuild && u.report.Repaired == nil && u.old.Manifest.Matches(u.next, catalog)
}

func (u *update) close() {
	for _, s := range u.opened {
		s.Close()
	}
	if u.old != nil {
		u.old.Close()
	}
}
