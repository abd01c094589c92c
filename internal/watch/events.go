package watch

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"

	"github.com/fsnotify/fsnotify"

	"github.com/sigsearch/sigsearch/internal/ignore"
	"github.com/sigsearch/sigsearch/internal/index"
)

// startEvents starts an empty queue with no folder watched, in place of any other.
func (w *watcher) startEvents() error {
	w.stopEvents()
	events, err := fsnotify.NewWatcher()
	if err != nil {
		return fmt.Errorf("cannot watch files: %w; close other watchers, or raise fs.inotify.max_user_instances", err)
	}
	w.folders = newFolders(w.Root, events, w.add)
	if w.deaf = w.add(events, w.Dir); w.deaf == nil && canVouch {
		var marker *os.File
		if marker, err = os.OpenFile(w.marker, os.O_WRONLY, 0); err != nil {
			return err
		}
		w.desk.use(marker)
	}
	w.note("", true)
	return nil
}

func (w *watcher) stopEvents() {
	w.desk.use(nil)
	if w.folders != nil {
		_ = w.folders.events.Close() // nothing more is wanted of it
	}
}

func (w *watcher) handle(event fsnotify.Event) error {
	switch gone := event.Has(fsnotify.Remove | fsnotify.Rename); {
	case gone && (event.Name == w.marker || event.Name == w.Dir || event.Name == w.Root):
		return errIndexGone
	case event.Name == w.marker && event.Has(fsnotify.Write):
		w.desk.sawMark(w.answer())
	case index.Within(w.Dir, event.Name):
		if event.Op != fsnotify.Write {
			w.audit.Reset(lull)
		}
	default:
		w.noteEvent(event)
	}
	return nil
}

func (w *watcher) noteEvent(event fsnotify.Event) {
	relative, err := filepath.Rel(w.Root, event.Name)
	if err != nil || relative == "." {
		w.note("", true)
		return
	}
	path := filepath.ToSlash(relative)
	if event.Has(fsnotify.Create | fsnotify.Remove | fsnotify.Rename) {
		// Watches follow folders, not names, and would report the wrong paths.
		w.folders.drop(path)
	}
	switch dir, name := index.Split(path); {
	case ignore.MarkerOf(name) != 0: // it may bring in folders that are not watched
		w.note(dir, true)
	case event.Op == fsnotify.Write:
		w.note(dir, false)
	default:
		w.note(path, true)
	}
}

func (w *watcher) lostEvents(cause error) error {
	switch {
	case errors.Is(cause, syscall.EINVAL):
		return nil // fsnotify tried to drop the watch of a folder that is gone
	case errors.Is(cause, fsnotify.ErrEventOverflow):
		w.notice("too many changes at once to follow; looking at every file again")
	default:
		w.notice("events were lost (" + cause.Error() + "); looking at every file again")
	}
	if w.isGone() {
		return errIndexGone
	}
	return w.startEvents()
}

// isGone is for a removal whose event was lost, or a move that raised none.
func (w *watcher) isGone() bool {
	root, err := identify(w.Root)
	lock, lockErr := identify(w.marker)
	return err != nil || lockErr != nil || root != w.root || lock != w.lock
}
