package watch

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/index"
)

// Other processes find and stop a watcher through files in the index folder, which works alike on every system.
// No signal is sent, so a process that has inherited the number of a dead watcher is safe.
const (
	// infoName holds the watcher's [Info]. It counts only while the lock is held.
	infoName = "watch.json"
	// stopName holds the id of a watcher that is asked to end.
	stopName = "watch.stop"

	pollEvery = 5 * time.Millisecond
	// publishTimeout is how long a watcher that has just taken the lock may need to write its Info.
	publishTimeout = time.Second
)

// Info describes a running watcher. It is zero for one of the first release, which does not tell.
type Info struct {
	PID        int       `json:"pid"`
	Command    string    `json:"command"`
	Since      time.Time `json:"since"`
	Log        string    `json:"log,omitempty"`
	Stoppable  bool      `json:"stoppable"`
	Ready      bool      `json:"ready"`                // the index is built and its folders are watched
	Limitation string    `json:"limitation,omitempty"` // why some changes would raise no event
}

func (i Info) id() string { return fmt.Sprintln(i.PID, i.Since.UnixNano()) }

func readInfo(dir string) (info Info) {
	data, err := rawfile.ReadFile(filepath.Join(dir, infoName))
	if err != nil || json.Unmarshal(data, &info) != nil {
		return Info{}
	}
	return info
}

// isLocked reports whether a watcher holds the lock of the index folder dir.
func isLocked(dir string) bool {
	lock := flock.New(filepath.Join(dir, lockName), flock.SetFlag(os.O_RDONLY))
	defer lock.Close()
	free, err := lock.TryRLock()
	return err == nil && !free
}

// Find returns the watcher of the index folder dir, in any process, or nil if there is none.
func Find(dir string) *Info {
	if !isLocked(dir) {
		return nil
	}
	return new(readInfo(dir))
}

// WouldHelp reports whether there is no watcher, and starting one would spare searches their check of every file.
func WouldHelp(l index.Location) bool {
	root, err := identify(l.Root)
	return eventsInOrder && err == nil && !isLocked(l.Dir) && !isRemote(l.Root, root.Device)
}

// await is [Find], but gives a watcher that has only just started the time to describe itself.
func await(ctx context.Context, dir string) (*Info, error) {
	for start := time.Now(); ; {
		found := Find(dir)
		if found == nil || found.PID != 0 || time.Since(start) > publishTimeout {
			return found, nil
		}
		if err := pause(ctx, pollEvery); err != nil {
			return found, err
		}
	}
}

// AwaitReady is [Find], but waits until the watcher is ready, or has ended.
func AwaitReady(ctx context.Context, dir string) (*Info, error) {
	for {
		found, err := await(ctx, dir)
		if err != nil || found == nil || found.Ready || found.PID == 0 {
			return found, err
		}
		if err := pause(ctx, pollEvery); err != nil {
			return found, err
		}
	}
}

// Stop asks the watcher of the index folder dir to end, and waits until its process has or ctx ends. It returns the
// watcher that it found, if any. One that is part of a process with other work is left running, with an error.
func Stop(ctx context.Context, dir string) (*Info, error) {
	found, err := await(ctx, dir)
	if err != nil || found == nil {
		return found, err
	}
	if found.PID == 0 {
		return found, errors.New("the watcher does not say which process it is, as in the first release: " +
			"end it with Ctrl-C or kill")
	}
	if !found.Stoppable {
		return found, fmt.Errorf("the watcher is part of `%s` (process %d), which has other work: stop that instead",
			found.Command, found.PID)
	}
	if err := os.WriteFile(filepath.Join(dir, stopName), []byte(found.id()), 0o600); err != nil {
		return found, fmt.Errorf("cannot ask the watcher to stop: %w", err)
	}
	for {
		// A server that was standing by may take over at once.
		if now := Find(dir); now == nil || now.PID != 0 && now.id() != found.id() {
			return found, nil
		}
		if err := pause(ctx, pollEvery); err != nil {
			return found, err
		}
	}
}

func pause(ctx context.Context, length time.Duration) error {
	select {
	case <-time.After(length):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
