package watch

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/index/writer"
)

// An Owner is the process that a watcher runs in.
type Owner struct {
	// Command names it for users, as in "sigsearch serve". By default it is the name of the program.
	Command string
	// Exit, if set, makes the process end soon, and lets [Stop] ask for that. It must end the watcher's context.
	// A process that has other work than watching leaves it nil.
	Exit func()
	// Log is where the messages go if the process is detached from its terminal. Nobody sees such a watcher, so it
	// ends when its index is removed, where another makes the index again.
	Log string
}

type ownerKey struct{}

// WithOwner returns a context that tells [Run] about its process.
func WithOwner(ctx context.Context, owner Owner) context.Context {
	return context.WithValue(ctx, ownerKey{}, owner)
}

func ownerOf(ctx context.Context) Owner {
	owner, _ := ctx.Value(ownerKey{}).(Owner)
	if owner.Command == "" && len(os.Args) > 0 {
		owner.Command = filepath.Base(os.Args[0])
	}
	return owner
}

// locksUntilExit keeps the locks of stopped watchers from the garbage collector. The system frees them when the
// process ends, which is how [Stop] learns of that.
var locksUntilExit sync.Map

// acquire takes the lock that only one watcher of an index can hold.
func (w *watcher) acquire(ctx context.Context) (release func(), err error) {
	lock := flock.New(w.marker)
	for {
		if taken, err := lock.TryLock(); err != nil {
			return nil, err
		} else if taken {
			break
		}
		// Otherwise another process has only been testing the lock.
		if isLocked(w.Dir) {
			return nil, fmt.Errorf("the index %s is %w, a watcher: use that one, or stop it", w.Dir, writer.ErrLocked)
		}
		if err := pause(ctx, time.Millisecond); err != nil {
			return nil, err
		}
	}
	return func() {
		if w.owner.Exit != nil && ctx.Err() != nil {
			locksUntilExit.Store(lock, true)
		} else {
			_ = lock.Close() // which frees it, whatever the error
		}
	}, nil
}

// publish tells other processes about the watcher, if anything has changed since it last did.
func (w *watcher) publish() error {
	info := Info{
		PID: os.Getpid(), Command: w.owner.Command, Since: w.since, Log: w.owner.Log,
		Stoppable: w.owner.Exit != nil, Ready: w.ready, Limitation: w.gap,
	}
	if info == w.published {
		return nil
	}
	data, err := json.Marshal(info)
	if err != nil {
		return err
	}
	path := filepath.Join(w.Dir, infoName)
	if err := os.WriteFile(path+".new", data, 0o600); err != nil {
		return err
	}
	if err := os.Rename(path+".new", path); err != nil {
		return err
	}
	w.published = info
	return nil
}

// withdraw removes what publish wrote, and any request to stop. In a folder that was removed and made again,
// those may be another watcher's.
func (w *watcher) withdraw() {
	if readInfo(w.Dir).id() == w.published.id() {
		_ = os.Remove(filepath.Join(w.Dir, infoName)) // without the lock, neither file means anything
		_ = os.Remove(filepath.Join(w.Dir, stopName))
	}
}

// checkControls acts on a request to stop, and ends a detached watcher whose index has gone. It runs each second
// as well as on events, since a move of a folder further up raises none.
func (w *watcher) checkControls() error {
	if w.owner.Exit != nil {
		request, err := rawfile.ReadFile(filepath.Join(w.Dir, stopName))
		if err == nil && string(request) == w.published.id() {
			w.owner.Exit()
		}
	}
	if w.owner.Log != "" {
		// Windows keeps the open lock and log, but the other files go.
		_, err := rawfile.Stat(filepath.Join(w.Dir, infoName))
		if errors.Is(err, fs.ErrNotExist) || w.isGone() {
			return errIndexGone
		}
	}
	_ = w.publish() // after a failure, as on a full disk, this is the next attempt
	return nil
}
