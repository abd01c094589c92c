package watch

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/sigsearch/sigsearch/internal/files/ignore"
	"github.com/sigsearch/sigsearch/internal/index"
)

// startEvents starts an empty queue with no folder watched, in place of any other.
func (w *watcher) startEvents() error {
	w.stopEvents()
	events, err := w.newSource()
	if err != nil {
		return fmt.Errorf("cannot watch files: %w", err)
	}
	w.folders = newFolders(w.Root, events)
	if w.indexWatchErr = events.add(w.Dir); w.indexWatchErr == nil && eventsInOrder {
		var marker *os.File
		if marker, err = os.OpenFile(w.marker, os.O_WRONLY, 0); err != nil {
			return err
		}
		w.barrier.reset(marker)
	}
	w.recordChange("", true)
	return nil
}

func (w *watcher) stopEvents() {
	w.barrier.reset(nil)
	if w.folders != nil {
		w.folders.source.close()
		w.folders = nil
	}
}

func (w *watcher) handle(e event) error {
	switch {
	case e.op == opGone && (e.path == w.marker || e.path == w.Dir || e.path == w.Root):
		return errIndexGone
	case e.path == w.marker && e.op == opWrite:
		w.answerMark(e)
	case e.path == filepath.Join(w.Dir, stopName), e.path == filepath.Join(w.Dir, infoName):
		return w.checkControls()
	case index.Contains(w.Dir, e.path):
		if e.op != opWrite && e.op != opClose {
			w.recheck.Reset(debounce)
		}
	default:
		w.recordEvent(e)
	}
	return nil
}

// answerMark answers the searches that wait for a mark. If the index lacks nothing, the answer comes with a lease.
// Otherwise searches have files to check, and those that wait for one mark share that work.
func (w *watcher) answerMark(mark event) {
	var granted *lease
	if len(w.pending)+len(w.updating) == 0 {
		granted = w.folders.source.leaseAfter(mark) // first, so that it tells of any mount that the answer lacks
	}
	w.checkMounts()
	answer := w.answer()
	if answer == nil || len(answer.changes) > 0 {
		granted.end()
	}
	w.barrier.sawMark(answer, granted)
}

func (w *watcher) recordEvent(e event) {
	relative, err := filepath.Rel(w.Root, e.path)
	if err != nil || relative == "." {
		w.recordChange("", true)
		return
	}
	path := filepath.ToSlash(relative)
	if e.op == opCreate || e.op == opGone {
		// Watches follow folders, not names, and would report the wrong paths.
		w.folders.drop(path)
	}
	switch dir, name := index.Split(path); {
	case ignore.MarkerOf(name) != 0: // it may bring in folders that are not watched
		w.recordChange(dir, true)
	case e.op == opWrite || e.op == opClose:
		w.recordChange(dir, false)
	default:
		w.recordChange(path, true)
	}
}

// lostEvents starts afresh after the source has failed.
func (w *watcher) lostEvents(cause error) error {
	if errors.Is(cause, errOverflow) {
		w.notice(cause.Error() + "; checking every file again")
	} else if !errors.Is(cause, errDescriptors) { // watchAll reports that, if it lasts
		w.notice("events were lost (" + cause.Error() + "); checking every file again")
	}
	if w.isGone() {
		return errIndexGone
	}
	return w.startEvents()
}

// isGone reports whether the root or the index folder has been removed or replaced. The event of that may have
// been lost, and a move may raise none.
func (w *watcher) isGone() bool {
	root, err := identify(w.Root)
	lock, lockErr := identify(w.marker)
	return err != nil || lockErr != nil || root != w.root || lock != w.lock
}
