// Package watch keeps an index current from file-system events, and spares
// searches the look at every file.
//
// A search connects to the watcher's socket. The watcher then creates a marker
// file and waits for its event: by then it has seen every earlier change. It
// answers with the places that have changed since the last update, and the
// search looks at those itself. So no search waits for an update, and one that
// gets no answer simply looks at everything.
package watch

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"time"

	"github.com/fsnotify/fsnotify"
	"github.com/gofrs/flock"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/rawfile"
	"github.com/sigsearch/sigsearch/internal/store"
)

const (
	// An update starts when events have paused for lull, or gone on for longestBurst.
	lull         = 100 * time.Millisecond
	longestBurst = time.Second
	// Every file is looked at this often, for changes that raise no event: more
	// often when some folders cannot be watched.
	sweepEvery      = 5 * time.Minute
	blindSweepEvery = 10 * time.Second
	retryAfter      = 5 * time.Second
)

// Options steer a watcher. Its functions are called from one goroutine.
type Options struct {
	Update  index.UpdateOptions // Configure, Rebuild and Progress apply to the first update
	Updated func(index.Report)  // after the first update, and each that changed something
	Notice  func(message string)

	add func(*fsnotify.Watcher, string) error // lets tests reach the watch limit
}

type watcher struct {
	index.Location
	Options
	events  *fsnotify.Watcher
	watched map[string]bool
	blind   string // why some changes would go unseen
	remote  bool

	pending, updating changes
	burstStart        time.Time
	timer             *time.Timer
	results           chan result // nil unless an update runs
	answer            *Answer     // nil until the first update ends

	askers          chan net.Conn
	marked, waiting round
	markers         int
}

type result struct {
	index.Report
	err error
}

var errIndexGone = errors.New("the index folder was removed or moved")

// Run updates the index, and again whenever files change, until ctx ends.
func Run(ctx context.Context, l index.Location, opts Options) error {
	if opts.add == nil {
		opts.add = (*fsnotify.Watcher).Add
	}
	for {
		w := &watcher{Options: opts, watched: map[string]bool{}, pending: changes{"": true}, askers: make(chan net.Conn)}
		err := w.run(ctx, l)
		if errors.Is(err, errIndexGone) {
			select { // whoever removes the whole directory must be able to finish
			case <-time.After(longestBurst):
			case <-ctx.Done():
			}
		}
		if ctx.Err() != nil {
			return nil
		}
		if !errors.Is(err, errIndexGone) {
			return err
		}
		if _, err := os.Stat(l.Root); err != nil {
			return fmt.Errorf("%s is gone: watch it again where it is now", l.Root)
		}
		opts.Notice(errIndexGone.Error() + "; making it again")
		if w.answer != nil {
			opts.Update.Configure = func(s *index.Settings) { *s = w.answer.settings }
		}
	}
}

func (w *watcher) run(ctx context.Context, l index.Location) (err error) {
	if w.Location, err = l.Prepare(w.Update.Configure); err != nil {
		return err
	}
	lock := flock.New(filepath.Join(w.Dir, "watch.lock"))
	defer lock.Close()
	if free, err := lock.TryLock(); err != nil {
		return err
	} else if !free {
		return fmt.Errorf("the index %s is %w, a watcher: use that one, or stop it", w.Dir, index.ErrLocked)
	}
	if w.events, err = fsnotify.NewWatcher(); err != nil {
		return fmt.Errorf("cannot watch files: %w; close other watchers, or raise fs.inotify.max_user_instances", err)
	}
	defer w.events.Close()
	w.watch(w.Dir)
	if canVouch {
		if stop, err := w.listen(); err != nil {
			w.Notice("searches cannot reach this watcher, and will look at the files themselves: " + err.Error())
		} else {
			defer stop()
		}
	}
	return w.loop(ctx)
}

func (w *watcher) loop(ctx context.Context) (err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer func() {
		if cancel(); w.results != nil {
			<-w.results
		}
	}()
	w.timer = time.NewTimer(0)
	for sweep := time.NewTimer(sweepEvery); err == nil; {
		select {
		case <-ctx.Done():
			err = ctx.Err()
		case event := <-w.events.Events:
			err = w.handle(event)
		case cause := <-w.events.Errors:
			w.lostEvents(cause)
		case conn := <-w.askers:
			w.ask(conn)
		case <-sweep.C:
			w.note("", true)
		case <-w.timer.C:
			w.startUpdate(ctx)
		case r := <-w.results:
			swept := w.updating[""]
			if err = w.finishUpdate(r); w.blind != "" {
				sweep.Reset(blindSweepEvery)
			} else if swept {
				sweep.Reset(sweepEvery)
			}
		}
	}
	return err
}

// note records a change, and sets the time of the next update.
func (w *watcher) note(path string, deep bool) {
	if len(w.pending) == 0 {
		w.burstStart = time.Now()
	}
	w.pending.add(path, deep)
	w.timer.Reset(min(lull, longestBurst-time.Since(w.burstStart)))
}

func (w *watcher) startUpdate(ctx context.Context) {
	if w.results != nil {
		return // finishUpdate sets the timer again
	}
	w.updating, w.pending, w.results = w.pending, changes{}, make(chan result, 1)
	opts := w.Update
	opts.Watching = true
	if w.answer != nil {
		known := *w.answer
		if known.changes = w.updating; w.blind != "" {
			known.changes = changes{"": true}
		}
		opts.Configure, opts.Rebuild, opts.Progress = nil, false, nil
		opts.Quiet = known.Quiet
	}
	go func(results chan<- result) {
		report, err := index.Update(ctx, w.Location, opts)
		if errors.Is(err, store.ErrCorrupt) {
			opts.Quiet = nil // which finds the damage, and repairs it
			report, err = index.Update(ctx, w.Location, opts)
		}
		results <- result{report, err}
	}(w.results)
}

func (w *watcher) finishUpdate(r result) error {
	first, attempted := w.answer == nil, w.updating
	w.results, w.updating, w.burstStart = nil, nil, time.Now()
	if r.err != nil {
		if first || errors.Is(r.err, store.ErrTooNew) || errors.Is(r.err, context.Canceled) {
			return r.err
		}
		w.Notice("the update failed, and will be tried again: " + r.err.Error())
		w.pending = w.pending.with(attempted)
		w.timer.Reset(retryAfter)
		return nil
	}
	root, err := rawfile.Stat(w.Root)
	if err != nil {
		return errIndexGone
	}
	w.answer = &Answer{generation: r.Generation, root: root.Identity, settings: r.Settings}
	if len(w.pending) > 0 {
		w.timer.Reset(lull)
	}
	w.watchAll(r.Dirs, r.Settings.Follow)
	if first || r.Added+r.Changed+r.Removed > 0 || r.Repaired != nil {
		w.Updated(r.Report)
	}
	return nil
}
