package watch

import (
	"sync"
	"time"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/index"
)

const (
	// askTimeout is how long a search waits for an answer before it checks every file itself.
	askTimeout = 100 * time.Millisecond
	// localAskTimeout is the same for a watcher in the search's own process. That is only slow when the process is
	// overloaded, and searches that gave up would add to the load.
	localAskTimeout = 2 * time.Second
	// leaseTime is how long a client keeps a lease. The watches of a watcher that has ended count against the
	// user's limit until its last lease is closed.
	leaseTime = time.Second
)

// A Client asks the watcher of one index, for any number of searches. The zero value is ready, and it is safe for
// concurrent use. A client that asks only once holds nothing, and need not be closed.
type Client struct {
	mutex sync.Mutex
	asked bool
	last  reply // from another process, with a lease
}

// Ask returns the answer of the index's watcher. It returns nil if there is no watcher, if it is slow, or if it
// may have missed a change.
func (c *Client) Ask(l index.Location) *Answer { return c.ask(l, func() {}) }

// AskAndOpen returns the answer of [Client.Ask], and a snapshot from open that was current after that came. While a
// watcher in another process works on its answer, the index is opened.
func (c *Client) AskAndOpen(
	l index.Location, open func() (*index.Snapshot, error),
) (s *index.Snapshot, a *Answer, err error) {
	a = c.ask(l, func() { s, _ = open() }) // after an error, the call below reports it
	if s != nil {
		if s.Unchanged() {
			return s, a, nil
		}
		s.Close()
	}
	s, err = open()
	return s, a, err
}

// AskSocket is Ask through the watcher's socket, even if the watcher is in this process.
func (c *Client) AskSocket(l index.Location) *Answer { return c.askSocket(l, func() {}) }

// ask is Ask. If it has to wait for another process, it calls meanwhile first.
func (c *Client) ask(l index.Location, meanwhile func()) (a *Answer) {
	if local, ok := running.Load(l.Dir); ok {
		a = local.(*watcher).barrier.ask(localAskTimeout).answer
	} else {
		a = c.askSocket(l, meanwhile)
	}
	if a == nil {
		return nil
	}
	if root, err := rawfile.Stat(l.Root); err != nil || root.Identity != a.root {
		return nil
	}
	return a
}

func (c *Client) askSocket(l index.Location, meanwhile func()) *Answer {
	c.mutex.Lock()
	last, askedBefore := c.last, c.asked
	c.asked = true
	c.mutex.Unlock()
	if again := last.renew(); again.answer != nil {
		return again.answer
	}
	data, granted := exchange(l.Dir, askedBefore, meanwhile)
	a := decodeAnswer(data)
	if a == nil || !a.seesSameMounts(l) {
		granted.end()
		return nil
	}
	if granted != nil {
		time.AfterFunc(leaseTime, granted.end)
		c.keep(reply{a, granted})
	}
	return a
}

func (c *Client) keep(r reply) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.last.lease.end()
	c.last = r
}

// Close releases the client's lease.
func (c *Client) Close() { c.keep(reply{}) }
