// Package watch keeps an index current from file-system events, and spares searches the check of every file.
//
// A search asks the watcher, through its socket or, within one process, directly. The watcher writes a
// byte (a mark) to a file in the index folder. When the event of that write arrives, it has seen every
// earlier change. It answers with the directories that have changed since the last update, and the search
// checks only those. So no search waits for an update, and one that gets no answer checks everything.
//
// While nothing changes, a lease lets the same answer serve again without a mark: see lease_linux.go.
package watch

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/writer"
)

// lockName is the file that the one watcher of an index locks, and writes its marks to.
const lockName = "watch.lock"

// checkEvery bounds how late a watcher acts on what raises no event, such as a mount. A search never waits for it.
const checkEvery = time.Second

// Options steer a watcher. Its functions are called from one goroutine, and may search.
// The watcher does not wait for them, and leaves calls out if they fall far behind.
type Options struct {
	Update  writer.Options      // Configure, Rebuild and Progress apply to the first update
	Updated func(writer.Report) // after the first update, and each that changed something
	Notice  func(message string)

	newSource func() (source, error) // lets tests reach the limits on watches
}

// running has each *watcher of this process, by index folder.
var running sync.Map

// A watcher is the state of a running watch. Only the goroutine of its loop uses it, apart from barrier and
// healthChecks.
type watcher struct {
	index.Location
	Options
	owner        Owner
	since        time.Time
	published    Info
	ready        bool
	calls        *callbacks
	marker       string
	root, lock   rawfile.Identity
	barrier      barrier
	healthChecks chan chan<- error // from Health

	folders       *folders
	indexWatchErr error  // why the index folder is not watched
	gap           string // why some changes would raise no event, or ""

	mountTable *mountTable // nil if it cannot be opened
	namespace  uint64
	mounts     mounts
	mountsErr  error

	pending  changes        // since the last update started
	updating changes        // those that the running update covers
	last     *writer.Report // nil until the first update ends
	current  changes        // pending and updating together, or nil if not worked out
	results  chan result    // nil unless an update runs
	failure  string         // of the last update

	burstStart, restUntil time.Time
	// These start the next update, a check of every file, and recheckIndex.
	next, rescan, recheck *time.Timer
}

var errIndexGone = errors.New("the index folder was removed or moved")

// Run updates the index, and again whenever files change, until ctx ends.
func Run(ctx context.Context, l index.Location, opts Options) error {
	if opts.newSource == nil {
		opts.newSource = newSource
	}
	calls := startCallbacks(opts.Notice)
	defer calls.finish()
	for {
		w := &watcher{Options: opts, calls: calls, healthChecks: make(chan chan<- error), pending: changes{}}
		w.owner, w.since = ownerOf(ctx), time.Now()
		err := w.run(ctx, l)
		if errors.Is(err, errIndexGone) {
			if w.owner.Log != "" {
				return fmt.Errorf("%w, so the watcher has ended", err)
			}
			_ = pause(ctx, longestBurst) // whoever removes the whole directory must be able to finish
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
		w.notice(errIndexGone.Error() + "; making it again")
		if w.last != nil {
			opts.Update.Configure = func(s *index.Settings) { *s = w.last.Settings }
		}
	}
}

func (w *watcher) notice(message string) { w.calls.post(func() { w.Notice(message) }) }

func (w *watcher) run(ctx context.Context, l index.Location) (err error) {
	if w.Location, err = writer.Prepare(l, w.Update.Configure); err != nil {
		return err
	}
	w.marker = filepath.Join(w.Dir, lockName)
	release, err := w.acquire(ctx)
	if err != nil {
		return err
	}
	defer release()
	if err := w.publish(); err != nil && w.owner.Log != "" { // others can be found and ended without it
		return err
	}
	defer w.withdraw()
	if w.root, err = identify(w.Root); err != nil {
		return err
	}
	if w.lock, err = identify(w.marker); err != nil {
		return err
	}
	w.next = time.NewTimer(0)
	w.rescan, w.recheck = time.NewTimer(rescanEvery), time.NewTimer(rescanEvery)
	if w.mountTable, w.mountsErr = openMountTable(); w.mountsErr == nil {
		defer w.mountTable.close()
		w.namespace = mountNamespace()
		w.mounts, w.mountsErr = readMounts(w.Location)
	}
	defer w.stopEvents()
	if err := w.startEvents(); err != nil {
		return err
	}
	if eventsInOrder {
		stop, err := w.barrier.open(w.Dir)
		defer stop()
		if err != nil {
			w.notice("other programs cannot reach this watcher, and will check the files themselves: " + err.Error())
		}
	}
	running.Store(w.Dir, w)
	defer running.CompareAndDelete(w.Dir, w)
	return w.loop(ctx)
}

func (w *watcher) loop(ctx context.Context) (err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer func() {
		w.barrier.reset(nil)
		if cancel(); w.results != nil {
			<-w.results
		}
	}()
	ticks := time.Tick(checkEvery)
	for w.startUpdate(ctx); err == nil; {
		select {
		case <-ctx.Done():
			err = ctx.Err()
		case event := <-w.folders.source.events():
			err = w.handle(event)
		case cause := <-w.folders.source.failed():
			err = w.lostEvents(cause)
		case reply := <-w.healthChecks:
			reply <- w.health()
		case <-ticks:
			w.checkMounts()
			err = w.checkControls()
		case <-w.rescan.C:
			w.recordChange("", true)
		case <-w.recheck.C:
			w.recheckIndex()
		case <-w.next.C:
			w.startUpdate(ctx)
		case r := <-w.results:
			err = w.finishUpdate(r)
		}
	}
	return err
}
