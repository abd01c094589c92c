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

// The system drops these locks when their holder dies. Every writer holds the
// first. One that a user started also holds the second, and so turns away
// others of its kind, while it and a watcher wait for each other.
const (
	writerLockName  = "writer.lock"
	commandLockName = "command.lock"
)

func lock(ctx context.Context, l index.Location, patient bool) (unlock func(), err error) {
	command, writer := flock.New(filepath.Join(l.Dir, commandLockName)), flock.New(filepath.Join(l.Dir, writerLockName))
	unlock = func() {
		_ = writer.Close()
		_ = command.Close()
	}
	free := true
	if !patient {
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
