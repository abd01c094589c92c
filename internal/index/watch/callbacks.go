package watch

import (
	"fmt"
	"sync/atomic"
)

// callbacks calls the functions in [Options] in order, on a goroutine of its own.
// The watcher never waits for them: one may be writing to a pipe that nobody reads.
type callbacks struct {
	calls    chan func()
	ended    chan struct{}
	dropped  atomic.Int64
	progress atomic.Pointer[func()] // the latest call, if one is waiting
}

const callbackBacklog = 256

func startCallbacks(notice func(message string)) *callbacks {
	c := &callbacks{calls: make(chan func(), callbackBacklog), ended: make(chan struct{})}
	go func() {
		defer close(c.ended)
		for call := range c.calls {
			if call(); len(c.calls) > 0 {
				continue
			}
			if n := c.dropped.Swap(0); n > 0 {
				notice(fmt.Sprintf("%d reports were left out, as earlier ones were not taken in time", n))
			}
		}
	}()
	return c
}

// post queues a call, or drops it and returns false if too many are waiting.
func (c *callbacks) post(call func()) bool {
	select {
	case c.calls <- call:
		return true
	default:
		c.dropped.Add(1)
		return false
	}
}

// postProgress queues a call in place of any earlier one of its kind that still waits.
func (c *callbacks) postProgress(call func()) {
	if c.progress.Swap(&call) == nil && !c.post(func() { (*c.progress.Swap(nil))() }) {
		c.progress.Store(nil)
	}
}

// finish waits for the calls that are queued.
func (c *callbacks) finish() {
	close(c.calls)
	<-c.ended
}
