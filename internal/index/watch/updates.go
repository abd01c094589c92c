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
	// An update starts when events have paused for lull, or gone on for longestBurst.
	lull         = 100 * time.Millisecond
	longestBurst = time.Second
	// After an update the watcher rests restFactor times as long as that took, up
	// to longestBurst. Searches are current meanwhile, and keep the processors.
	restFactor = 4
	// Every file is looked at this often, for changes that raise no event: more
	// often when some folders cannot be watched.
	sweepEvery      = 5 * time.Minute
	blindSweepEvery = 10 * time.Second
	retryAfter      = 5 * time.Second
)

type result struct {
	writer.Report
	took time.Duration
	err  error
}

// note records a change, and sets the time of the next update.
func (w *watcher) note(path string, deep bool) {
	if len(w.pending) == 0 {
		w.burstStart = time.Now()
	}
	w.pending.add(path, deep)
	w.current = nil
	w.schedule()
}

func (w *watcher) schedule() {
	w.next.Reset(max(time.Until(w.restUntil), min(lull, longestBurst-time.Since(w.burstStart))))
}

// answer returns what the watcher knows now, or nil if that is not enough.
func (w *watcher) answer() *Answer {
	if w.last == nil || w.blind != "" || w.mountsErr != nil {
		return nil
	}
	if w.current == nil {
		w.current = w.pending.with(w.updating)
		w.addMountedFiles(w.current)
	}
	// Always a new one: an answer keeps its look, and hard links change without an event.
	return &Answer{
		generation: w.last.Generation, reach: w.last.IgnoreHash, root: w.root,
		namespace: w.namespace, mounts: w.mounts.fingerprint, changes: w.current,
	}
}

func (w *watcher) startUpdate(ctx context.Context) {
	if w.results != nil || len(w.pending) == 0 {
		return // finishUpdate or note sets the timer again
	}
	opts := w.Update
	opts.Watching = true
	if w.last != nil {
		opts.Configure, opts.Rebuild, opts.Progress, opts.Unchanged = nil, false, nil, w.answer().Quiet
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
	if w.cover(r.Report); w.blind != "" {
		w.sweep.Reset(blindSweepEvery)
	} else if attempted[""] {
		w.sweep.Reset(sweepEvery)
	}
	if first || r.Added+r.Changed+r.Removed > 0 || r.Repaired != nil {
		w.calls.post(func() { w.Updated(r.Report) })
	}
	return nil
}

// cover watches the directories of an update. One that was not watched while it
// was listed may have changed since, or gained folders, so all under it is looked at again.
func (w *watcher) cover(r writer.Report) {
	added, err := w.folders.cover(r.Dirs)
	for _, dir := range added {
		w.note(dir, true)
	}
	was := w.blind
	switch err = cmp.Or(w.deaf, err); {
	case r.Settings.Follow:
		w.blind = "links are followed"
	case w.mountsErr != nil:
		w.blind = "mounts cannot be followed (" + w.mountsErr.Error() + ")"
	case err == nil:
		w.blind = ""
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EMFILE):
		w.blind = "the limit on watches is reached (raise fs.inotify.max_user_watches, or on macOS ulimit -n)"
	case errors.Is(err, errRemote), errors.Is(err, errTwice), errors.Is(err, errDescriptors):
		w.blind = err.Error()
	default:
		w.blind = "a folder cannot be watched (" + err.Error() + ")"
	}
	if w.blind != "" && w.blind != was {
		w.notice("not every change can be seen, as " + w.blind + "; searches stay current by looking at the files themselves")
	}
	if w.blind == "" && was != "" {
		w.note("", true)
	}
}

// auditIndex starts an update if another program has left the index damaged, or
// in a state that the watcher's answers do not cover.
func (w *watcher) auditIndex() {
	if w.results != nil || w.last == nil {
		w.audit.Reset(lull)
		return
	}
	s, err := index.Open(w.Location, nil)
	if err == nil {
		defer s.Close()
	}
	if err != nil || s.Generation < w.last.Generation || s.Manifest.IgnoreHash != w.last.IgnoreHash {
		w.note("", true)
	}
}
