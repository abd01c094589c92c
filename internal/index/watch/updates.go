package watch

import (
	"cmp"
	"context"
	"errors"
	"syscall"
	"time"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/writer"
	"github.com/sigsearch/sigsearch/internal/store"
)

const (
	// An update starts when events have paused for debounce, or gone on for longestBurst.
	debounce     = 100 * time.Millisecond
	longestBurst = time.Second
	// After an update the watcher waits restFactor times as long as that took, up to longestBurst, which leaves
	// the processors to searches. Their answers are current meanwhile.
	restFactor = 4
	// Every file is checked this often, for changes that raise no event: more often when some folders cannot be
	// watched.
	rescanEvery    = 5 * time.Minute
	gapRescanEvery = 10 * time.Second
	retryAfter     = 5 * time.Second
)

type result struct {
	writer.Report
	took time.Duration
	err  error
}

// recordChange records a change, and sets the time of the next update.
func (w *watcher) recordChange(path string, recursive bool) {
	if len(w.pending) == 0 {
		w.burstStart = time.Now()
	}
	w.pending.add(path, recursive)
	w.current = nil
	w.barrier.endLease()
	w.schedule()
}

func (w *watcher) schedule() {
	w.next.Reset(max(time.Until(w.restUntil), min(debounce, longestBurst-time.Since(w.burstStart))))
}

// answer returns the changes that the index lacks, or nil if the watcher may have missed some.
func (w *watcher) answer() *Answer {
	if w.last == nil || w.gap != "" || w.mountsErr != nil {
		return nil
	}
	if w.current == nil {
		w.current = w.pending.with(w.updating)
		w.addMountedFiles(w.current)
	}
	return &Answer{state: state{
		generation: w.last.Generation, ignoreHash: w.last.IgnoreHash, root: w.root,
		namespace: w.namespace, mounts: w.mounts.fingerprint, changes: w.current,
	}}
}

func (w *watcher) startUpdate(ctx context.Context) {
	if w.results != nil || len(w.pending) == 0 {
		return // finishUpdate or recordChange sets the timer again
	}
	opts := w.Update
	opts.Watching = true
	if w.last != nil {
		opts.Configure, opts.Rebuild, opts.Progress, opts.Unchanged = nil, false, nil, w.answer().Unchanged
	} else if opts.Progress != nil {
		opts.Progress = func(done, total int64) { w.calls.postProgress(func() { w.Update.Progress(done, total) }) }
	}
	w.updating, w.pending, w.results = w.pending, changes{}, make(chan result, 1)
	go func(results chan<- result) {
		started := time.Now()
		report, err := writer.Update(ctx, w.Location, opts)
		results <- result{report, time.Since(started), err}
	}(w.results)
}

func (w *watcher) finishUpdate(r result) error {
	first, attempted := w.last == nil, w.updating
	w.results, w.updating, w.current, w.burstStart = nil, nil, nil, time.Now()
	if w.isGone() {
		return errIndexGone
	}
	defer func() {
		// The first update finds the folders to watch, and the second what changed before they were.
		w.ready = !first || w.last != nil && len(w.pending) == 0
		_ = w.publish() // checkControls tries again
	}()
	if r.err != nil {
		if first || errors.Is(r.err, store.ErrTooNew) || errors.Is(r.err, context.Canceled) {
			return r.err
		}
		if r.err.Error() != w.failure {
			w.notice("the update failed, and will be tried again: " + r.err.Error())
		}
		w.pending, w.failure, w.restUntil = w.pending.with(attempted), r.err.Error(), time.Now().Add(retryAfter)
		w.schedule()
		return nil
	}
	w.last, w.failure = &r.Report, ""
	if !first {
		w.restUntil = time.Now().Add(min(restFactor*r.took, longestBurst))
	}
	if len(w.pending) > 0 {
		w.schedule()
	}
	if attempted[""] {
		w.folders.dropMoved()
	}
	if w.watchAll(r.Report); w.gap != "" {
		w.rescan.Reset(gapRescanEvery)
	} else if attempted[""] {
		w.rescan.Reset(rescanEvery)
	}
	if first || r.Added+r.Changed+r.Removed > 0 || r.Repaired != nil {
		w.calls.post(func() { w.Updated(r.Report) })
	}
	return nil
}

// watchAll watches the directories that an update found, and sets gap. A directory that was not watched while the
// update listed it may have changed since, so it is recorded as changed.
func (w *watcher) watchAll(r writer.Report) {
	added, err := w.folders.watchAll(r.Dirs)
	for _, dir := range added {
		w.recordChange(dir, true)
	}
	was := w.gap
	switch err = cmp.Or(w.indexWatchErr, err); {
	case r.Settings.Follow:
		w.gap = "links are followed"
	case w.mountsErr != nil:
		w.gap = "mounts cannot be followed (" + w.mountsErr.Error() + ")"
	case err == nil:
		w.gap = ""
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EMFILE):
		w.gap = "the limit on watches is reached (raise fs.inotify.max_user_watches, or on macOS ulimit -n)"
	case errors.Is(err, errRemote), errors.Is(err, errMountedTwice), errors.Is(err, errDescriptors):
		w.gap = err.Error()
	default:
		w.gap = "a folder cannot be watched (" + err.Error() + ")"
	}
	if w.gap != "" && w.gap != was {
		const consequence = "; searches stay current by checking the files themselves"
		w.notice("not every change can be seen, as " + w.gap + consequence)
	}
	if w.gap == "" && was != "" {
		w.recordChange("", true)
	}
}

// recheckIndex starts an update if another program has left the index damaged, or
// in a state that the watcher's answers do not cover.
func (w *watcher) recheckIndex() {
	if w.results != nil || w.last == nil {
		w.recheck.Reset(debounce)
		return
	}
	s, err := index.Open(w.Location, nil)
	if err == nil {
		defer s.Close()
	}
	if err != nil || s.Generation < w.last.Generation || s.Manifest.IgnoreHash != w.last.IgnoreHash {
		w.recordChange("", true)
	}
}
