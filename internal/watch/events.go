package watch

import (
	"errors"
	"io/fs"
	"path/filepath"
	"syscall"

	"github.com/fsnotify/fsnotify"

	"github.com/sigsearch/sigsearch/internal/index"
)

func (w *watcher) handle(event fsnotify.Event) error {
	gone := event.Has(fsnotify.Remove | fsnotify.Rename)
	switch {
	case event.Name == w.marked.marker:
		w.sawMarker()
		return nil
	case gone && (event.Name == w.Dir || event.Name == w.Root):
		return errIndexGone
	case gone && event.Name == filepath.Join(w.Dir, socketName) && w.answer != nil:
		return errIndexGone // the folder itself stays until the socket is closed
	case index.Within(w.Dir, event.Name):
		return nil
	}
	relative, err := filepath.Rel(w.Root, event.Name)
	if err != nil || relative == "." {
		w.note("", true)
		return nil
	}
	path := filepath.ToSlash(relative)
	if dir, _ := index.Split(path); event.Op == fsnotify.Write {
		w.note(dir, false)
		return nil
	}
	if w.watched[path] && event.Op != fsnotify.Chmod {
		w.unwatch(path)
	}
	w.note(path, true)
	return nil
}

// unwatch drops the watches at and under a path. They follow folders, not
// names, so after a rename they would report the wrong paths.
func (w *watcher) unwatch(path string) {
	for dir := range w.watched {
		if index.Under(path, dir) {
			w.drop(dir)
		}
	}
}

func (w *watcher) drop(dir string) {
	_ = w.events.Remove(w.absolute(dir)) // it may have gone with its folder
	delete(w.watched, dir)
}

func (w *watcher) absolute(dir string) string { return filepath.Join(w.Root, filepath.FromSlash(dir)) }

func (w *watcher) lostEvents(cause error) {
	if errors.Is(cause, fsnotify.ErrEventOverflow) {
		w.Notice("too many changes at once to follow; looking at every file again")
	} else {
		w.Notice("events were lost (" + cause.Error() + "); looking at every file again")
	}
	w.unwatch("")
	w.note("", true)
}

// watchAll watches exactly the given directories. One that was not watched
// while it was listed may have changed since, so it is looked at again.
func (w *watcher) watchAll(dirs []string, follow bool) {
	wanted := make(map[string]bool, len(dirs))
	for _, dir := range dirs {
		wanted[dir] = true
	}
	for dir := range w.watched {
		if !wanted[dir] {
			w.drop(dir)
		}
	}
	wasBlind := w.blind
	w.blind = ""
	if w.watch(w.Dir); follow {
		w.blind = "links are followed"
	}
	for _, dir := range dirs {
		if w.watched[dir] {
			continue
		}
		if w.watch(w.absolute(dir)) {
			w.watched[dir] = true
			w.note(dir, false)
		}
	}
	if w.remote {
		w.blind = "some folders are on a network or user-space file system"
	}
	if w.blind != "" && w.blind != wasBlind {
		w.Notice("not every change can be seen, as " + w.blind + "; searches stay current by looking at the files themselves")
	}
}

func (w *watcher) watch(path string) bool {
	err := w.add(w.events, path)
	switch {
	case err == nil:
		w.remote = w.remote || isRemote(path)
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EMFILE):
		w.blind = "the limit on watches is reached (raise fs.inotify.max_user_watches, or on macOS ulimit -n)"
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.ENOTDIR):
		// It has no files to offer, and its parent reports when that changes.
	default:
		w.blind = "a folder cannot be watched (" + err.Error() + ")"
	}
	return err == nil
}
