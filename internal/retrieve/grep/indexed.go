package grep

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"slices"
	"strings"
	"time"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/freshness"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/index/watch"
	"github.com/sigsearch/sigsearch/internal/retrieve/scope"
	"github.com/sigsearch/sigsearch/internal/store"
)

// withIndex calls do with the index at a location and the answer of its watcher, and reports whether that worked.
// The index only saves reading, so its faults go in the report and end nothing.
func (r *run) withIndex(l index.Location, do func(*index.Snapshot, *watch.Answer) error) bool {
	open := func() (*index.Snapshot, error) { return index.Open(l, nil) }
	if r.root != nil && r.root.OpenIndex != nil {
		open = r.root.OpenIndex
	}
	var s *index.Snapshot
	var answer *watch.Answer
	var err error
	if r.Cached {
		s, err = open()
	} else {
		s, answer, err = new(watch.Client).AskAndOpen(l, open)
	}
	if err == nil {
		defer s.Close()
		err = store.Guard(func() error { return cmp.Or(do(s, answer), s.Err()) })
		if r.Decoded && err == nil {
			r.kept = append(r.kept, s.Retain())
		}
	}
	if _, ofFile := errors.AsType[*fs.PathError](err); err != nil && !ofFile && r.ctx.Err() == nil {
		r.addToReport(Report{IndexError: l.Explain(err)})
	}
	return err == nil
}

// listIndexed returns the files of a folder that must be searched, if an index can help to find them.
func (r *run) listIndexed(f *folder, l index.Location) (files []File, ok bool) {
	if r.MaxFileSize != nil || l.Root != f.Root || !l.Exists() {
		return nil, false
	}
	if !r.mayFilter() && !r.Cached && !r.Decoded {
		r.addToReport(Report{Plan: []string{"the index is not used, as " + r.whyNoFilter()}})
		return nil, false
	}
	ok = r.withIndex(l, func(s *index.Snapshot, watcher *watch.Answer) error {
		view, report, err := r.view(f, s, watcher)
		if err != nil {
			return err
		}
		keeper, reading := keeper{r.selector, f, map[string]walk.Chooser{}}, new(s.Settings.ReadOptions(s.Dir))
		add := func(file File, changed int64) {
			if file.folder, file.reading = f, reading; !r.selector.isOutput(&file, changed) {
				files = append(files, file)
			}
		}
		for _, stale := range view.Stale {
			if keeper.keeps(stale.Path, false) {
				add(File{name: strings.Clone(stale.Path), size: stale.Size}, stale.Changed)
			}
		}
		addIndexed := func(file File) { add(file, 0) }
		for i, seg := range s.Segments {
			indexed, skipped := keeper.keepOf(seg, view.Indexed[i]), keeper.keepOf(seg, view.Skipped[i])
			if err := r.listSegment(seg, indexed, skipped, &report, addIndexed); err != nil {
				return err
			}
		}
		for _, entry := range view.Unreadable {
			if entry.Name == f.start || keeper.keeps(entry.Name, false) || keeper.keeps(entry.Name, true) {
				r.failIn(f, entry)
			}
		}
		report.Plan = append(report.Plan, r.explainFilter(report.filtered)...)
		r.addToReport(report)
		return nil
	})
	return files, ok
}

// view finds which files of a folder an index has as they are, in the quickest way that is right for the selection.
func (r *run) view(f *folder, s *index.Snapshot, watcher *watch.Answer) (view *index.View, report Report, err error) {
	hasFolder := s.Built
	if r.Cached && f.start != "" {
		catalog, err := s.Catalog()
		if err != nil {
			return nil, report, err
		}
		_, hasFolder = catalog.Find(f.start)
	}
	where, sameFiles := f.Scope.Scope, r.selector.findsSameFiles(s.Settings)
	report.Watched = watcher.Unchanged(s) != nil
	var how string
	addsFiles := !sameFiles || r.selector.mayAddFiles()
	switch {
	case sameFiles && r.Cached && hasFolder:
		how = "the index lists the files, unchecked"
		view, err = freshness.Cached(s, where)
	// Without a watcher, listing every folder to examine a few files is quicker than examining all.
	case !addsFiles, r.selector.findsMoreFiles(s.Settings) && (report.Watched || !r.selector.isSelective()):
		if how = "each indexed file is checked for changes"; report.Watched {
			how = "a watcher says what has changed"
		}
		if addsFiles {
			how += ", and the folders with files that the index leaves out are listed"
			where.Beyond = new(r.selector.walkOptions(f))
		}
		started := time.Now()
		if view, err = watcher.View(r.ctx, s, where); watcher == nil && freshness.CanUseWatcher(s, where) {
			report.CheckTime = time.Since(started)
		}
	default:
		how = "each folder is listed, since the flags may choose files that the index leaves out"
		where.Walk, report.Watched = new(r.selector.walkOptions(f)), false
		view, err = freshness.Check(r.ctx, s, where, nil)
	}
	report.Plan = []string{cmp.Or(f.Path(f.start), ".") + ": " + how}
	return view, report, err
}

// listSegment adds the files of a segment that must be searched. Those that have no text for the index still have
// bytes to search.
func (r *run) listSegment(seg index.LiveSegment, indexed, skipped bitset.Set, report *Report, add func(File)) error {
	found := candidates{files: indexed}
	if r.mayFilter() {
		var err error
		if found, err = r.filter(seg, indexed, &report.filtered); err != nil {
			return err
		}
	}
	all, wanted := slices.Clone(skipped), slices.Clone(skipped)
	for i := range all {
		all[i] |= indexed[i]
		wanted[i] |= found.files[i]
	}
	// A mailbox or archive has an entry for each part, and its first stands for the file.
	if all, wanted = seg.FirstEntries(all), seg.FirstEntries(wanted); r.EveryFile {
		wanted = all
	}
	report.filtered.uncoded += bitset.Count(seg.FirstEntries(skipped))
	report.Indexed += int64(bitset.Count(all))
	report.Files += int64(bitset.Count(all) - bitset.Count(wanted))
	for dir := range seg.Runs() {
		for number := dir.First; number < dir.End; number++ {
			if !wanted.Has(number) {
				continue
			}
			file := File{name: segment.Join(dir.Dir, seg.Name(number)), stamp: seg.Stamp(number)}
			if note := seg.Note(number); !note.Stored && note.Skipped == "" {
				file.size = seg.Size(number)
			} else if r.Decoded && note.Stored && r.encoding.forced == "" {
				file.stored = func() (io.ReaderAt, int64) { return seg.FileText(number) }
			} else if r.Decoded && note.Part == "" && !note.Retry && r.encoding.forced == "" && !r.Text {
				file.skipped = strings.Clone(note.Skipped)
			}
			file.ruledOut = !skipped.Has(number) && !found.files.Has(number)
			if spans := found.spans[number]; spans != nil && r.mayReadSpans() {
				file.spans = spans
			}
			add(file)
		}
	}
	return r.ctx.Err()
}

// narrowNamed adds to a file that was named what an index says of it.
func (r *run) narrowNamed(file *File, where *scope.Scope, l index.Location) {
	if l.Root != where.Root || !l.Exists() || !r.mayFilter() && !r.Decoded {
		return
	}
	narrowed, report := *file, Report{}
	ok := r.withIndex(l, func(s *index.Snapshot, _ *watch.Answer) error {
		narrowed.reading = new(s.Settings.ReadOptions(s.Dir))
		view, err := freshness.Cached(s, where.Scope) // which examines the files that are named
		for i := 0; err == nil && i < len(s.Segments); i++ {
			narrowed.ruledOut = narrowed.ruledOut || bitset.Count(view.Indexed[i]) > 0
			err = r.listSegment(s.Segments[i], view.Indexed[i], view.Skipped[i], &report, func(found File) {
				narrowed.stamp, narrowed.spans, narrowed.ruledOut = found.stamp, found.spans, found.ruledOut
				narrowed.stored = found.stored
			})
		}
		return err
	})
	if ok {
		*file = narrowed
		plan := append([]string{file.name + ": the file is checked for changes"}, r.explainFilter(report.filtered)...)
		r.addToReport(Report{Indexed: report.Indexed, Plan: plan})
	}
}
