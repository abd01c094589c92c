package watch

import (
	"context"
	"errors"
)

// The errors of [Health]. They name no file, as callers without a token may see them.
var (
	errStopped = errors.New("the watcher is not running")
	errStuck   = errors.New("the watcher does not respond")
	errFailing = errors.New("the last update of the index failed: see the log for the cause")
)

// Health returns nil if a watcher in this process is keeping the index in the
// folder dir current, and otherwise why not. It waits for the watcher until ctx ends.
func Health(ctx context.Context, dir string) error {
	w, ok := running.Load(dir)
	if !ok {
		return errStopped
	}
	reply := make(chan error, 1)
	select {
	case w.(*watcher).healthChecks <- reply:
		return <-reply
	case <-ctx.Done():
		return errStuck
	}
}

func (w *watcher) health() error {
	if w.failure != "" {
		return errFailing
	}
	return nil
}
