package writer

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/sigsearch/sigsearch/internal/index"
)

// ErrLocked is wrapped by the error of a second writer.
var ErrLocked = errors.New("in use by another writer")

// The lock files. Every writer holds the first. An update that a user started also holds the second, so a second
// such update fails at once, while an update and a watcher wait for each other. The system drops the locks when
// their holder dies.
const (
	writerLockName  = "writer.lock"
	commandLockName = "command.lock"
)

// lock takes the locks of an index. Unless wait is set, it fails if an update that a user started holds them.
func lock(ctx context.Context, l index.Location, wait bool) (unlock func(), err error) {
	command := flock.New(filepath.Join(l.Dir, commandLockName))
	writer := flock.New(filepath.Join(l.Dir, writerLockName))
	unlock = func() {
		_ = writer.Close()
		_ = command.Close()
	}
	free := true
	if !wait {
		free, err = command.TryLock()
	}
	if free && err == nil {
		_, err = writer.TryLockContext(ctx, 10*time.Millisecond)
	}
	if !free && err == nil {
		err = fmt.Errorf("the index %s is %w: wait for that update to end, or stop it", l.Dir, ErrLocked)
	}
	if err != nil {
		unlock()
		return nil, err
	}
	return unlock, nil
}
