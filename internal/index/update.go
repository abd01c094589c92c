package index

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/store/vfs"
)

// UpdateOptions steer an update. The zero value works.
type UpdateOptions struct {
	Configure func(*Settings) // changes the stored or default settings
	Memory    int64
	Rebuild   bool
	Progress  func(done, total int64) // bytes; never called concurrently

	// Watching makes the update wait for other writers, and leaves it to the caller
	// to Prepare the folder. Quiet, if not nil, spares it the look at most files
	// and the search for damage.
	Watching bool
	Quiet    func(*Snapshot) Quiet

	FS vfs.FS
	// segmentBudget overrides the memory of a builder, so that tests reach
	// spills and many segments with little text.
	segmentBudget int
	// batchSize does the same for the queue of files, and mergeMemory for merges
	// and for finishing a segment.
	batchSize, mergeMemory int
}

// A Report says what an update did.
type Report struct {
	Location
	Settings              Settings
	Generation            int
	Reach                 uint64 // as [Snapshot.Reach]
	Files, Skipped        int
	TextBytes, IndexBytes int64
	Differences
	Dirs     []string // every directory, if Watching
	Repaired error    // the damage that was found, if any
}

// An update turns one snapshot into the next.
type update struct {
	UpdateOptions
	old    *Snapshot
	next   manifest
	target segment.Target
	parts  []Part // of the next snapshot
	opened []*segment.Segment
	report Report
	held   int64 // bytes of memory that are in use until the end
}

// Update brings the index at l up to date, or makes it. Whatever stops it, the
// old index or the new one remains.
func Update(ctx context.Context, l Location, opts UpdateOptions) (Report, error) {
	opts.Memory = cmp.Or(opts.Memory, DefaultMemory)
	if opts.Memory < LeastMemory {
		return Report{}, fmt.Errorf("%d MB of memory is too little to build an index: allow at least %d MB", opts.Memory>>20, LeastMemory>>20)
	}
	if opts.FS == nil {
		opts.FS = vfs.OS{}
	}
	if !opts.Watching {
		var err error
		if l, err = l.Prepare(opts.Configure); err != nil {
			return Report{}, err
		}
	}
	unlock, err := l.lock(ctx, opts.Watching)
	if err != nil {
		return Report{}, err
	}
	defer unlock()
	report, err := attempt(ctx, l, opts)
	// Damage met on the way is first looked for everywhere. If the checksums do
	// not find it, nothing of the old index is kept.
	for damage := err; isDamage(err) && !opts.Rebuild; {
		opts.Quiet, opts.Rebuild = nil, opts.Quiet == nil
		report, err = attempt(ctx, l, opts)
		report.Repaired = cmp.Or(report.Repaired, damage)
	}
	return report, l.Explain(err)
}

func attempt(ctx context.Context, l Location, opts UpdateOptions) (Report, error) {
	u := &update{UpdateOptions: opts, report: Report{Location: l}}
	err := store.Guard(func() error { return u.run(ctx, l) })
	u.close()
	_ = store.Guard(func() error { return removeUnlisted(opts.FS, l.Dir) }) // what stays waits for the next update
	return u.report, err
}

func configure(settings Settings, change func(*Settings)) Settings {
	if settings.Engines = slices.Clone(settings.Engines); change != nil {
		change(&settings)
	}
	return settings
}

func (u *update) run(ctx context.Context, l Location) error {
	if err := u.openOld(ctx, l); err != nil {
		return err
	}
	look, err := u.plan()
	if err != nil {
		return err
	}
	if !u.old.Exists() && u.report.Repaired == nil {
		// From here on, segments without a manifest mean damage.
		empty := u.next
		empty.generation = 0
		if err := empty.write(u.FS, l.Dir, encodeCatalog(nil)); err != nil {
			return err
		}
	}
	survey, err := u.survey(ctx, look)
	if err != nil {
		return err
	}
	defer survey.queue.discard()
	look = survey.look
	catalog := encodeCatalog(look.seen)
	rules := map[uint64]bool{}
	for _, dir := range look.seen {
		if !rules[dir.rules] {
			rules[dir.rules], u.next.reach = true, u.next.reach+rawfile.Mix(1, dir.rules)
		}
		if u.report.Skipped += len(dir.appendPassed(nil)); u.Watching {
			u.report.Dirs = append(u.report.Dirs, strings.Clone(dir.path))
		}
	}
	look.seen, u.held = nil, u.held+int64(cap(catalog))
	u.keep(look)
	u.report.add(survey.queued)
	if err := u.build(ctx, &survey.queue); err != nil {
		return err
	}
	if err := u.merge(ctx); err != nil {
		return err
	}
	return u.commit(ctx, catalog)
}

// plan settles the new settings, and what of the old index they leave of use.
func (u *update) plan() (*look, error) {
	old := u.old
	settings, code, err := configure(old.Settings, u.Configure).Resolve()
	if err != nil {
		return nil, err
	}
	if old.Exists() && settings.sameCode(old.Settings) {
		code = old.Layout.Code
	}
	u.next = manifest{generation: old.Generation + 1, rules: analyze.Rules(), code: code, settings: settings}
	u.next.readers = readerVersion
	if old.Named {
		u.next.root = old.Root
	}
	u.target = segment.Target{FS: u.FS, Dir: old.Dir, Layout: settings.layout(code)}
	if u.target.Settings, err = json.Marshal(settings); err != nil {
		return nil, err
	}

	base := old
	if u.Rebuild || !old.Layout.Yields(u.target.Layout) || !settings.sameTexts(old.Settings) || !u.canConvert() {
		base = Unindexed(old.Location, settings)
	}
	look := base.newLook(nil)
	look.record, look.relist = true, u.report.Repaired != nil || !settings.SameFiles(old.Settings)
	if u.Quiet != nil {
		look.quiet = u.Quiet(old)
	}
	return look, nil
}

// keep carries over the files that have not changed. The others become dead.
func (u *update) keep(look *look) {
	for i, part := range look.Parts {
		if look.current[i].Weight() > 0 {
			u.parts = append(u.parts, Part{part.Segment, look.current[i]})
		}
	}
	u.report.Differences = look.differences()
}

func (u *update) openNew(ref segment.Ref) error {
	s, err := segment.Open(u.target.Dir, ref)
	if err == nil {
		u.opened, u.parts = append(u.opened, s), append(u.parts, Part{s, bitset.Full(s.Files())})
		s.Release()
	}
	return err
}

func (u *update) commit(ctx context.Context, catalog []byte) error {
	var view View
	for _, part := range u.parts {
		u.next.segments = append(u.next.segments, listedSegment{part.Ref, encodeSet(part.Live)})
		view.add(part, slices.Clone(part.Live))
		u.report.Skipped += part.Live.Overlap(part.Skipped())
		u.report.IndexBytes += int64(part.Bytes())
		part.Release()
		if err := cmp.Or(part.Err(), ctx.Err()); err != nil {
			return err
		}
	}
	u.report.Settings, u.report.Files, u.report.TextBytes = u.next.settings, view.Files, view.Bytes
	if err := ctx.Err(); err != nil {
		return err
	}
	if u.changesNothing(catalog) {
		u.next.generation = u.old.Generation
	} else if err := u.next.write(u.FS, u.target.Dir, catalog); err != nil {
		return err
	}
	u.report.Generation, u.report.Reach = u.next.generation, u.next.reach
	info, err := os.Stat(filepath.Join(u.target.Dir, manifestName))
	if err == nil {
		u.report.IndexBytes += info.Size()
	}
	return err
}

func (u *update) changesNothing(catalog []byte) bool {
	if !u.old.Built || u.Rebuild || u.report.Repaired != nil {
		return false
	}
	was := u.old.manifest
	wasCatalog, err := was.catalog.All()
	was.generation, was.catalog = u.next.generation, u.next.catalog
	return err == nil && bytes.Equal(wasCatalog, catalog) && reflect.DeepEqual(was, u.next)
}

func (u *update) close() {
	for _, s := range u.opened {
		s.Close()
	}
	if u.old != nil {
		u.old.Close()
	}
}
