package transport

import (
	"context"
	"sync"
	"time"
)

// maxUnsent is how far a member may run ahead of its caller.
const maxUnsent = 2 * largestPiece

// A Call is the member's end of a [Stream].
type Call struct {
	member      *member
	ctx         context.Context
	stop        context.CancelFunc
	lease, poll *time.Timer

	mutex   sync.Mutex
	changed sync.Cond
	input   [][]byte
	unsent  []byte
	offset  int64 // of unsent in the stream
	// No more is written while the handler waits for input, or once it has ended.
	waiting, ended bool

	replyTo string // of the request for a piece that is being held
	size    int    // of that piece
}

func newCall(ctx context.Context, m *member, timeout time.Duration) (context.Context, *Call) {
	c := &Call{member: m}
	if c.changed.L = &c.mutex; timeout > 0 {
		c.ctx, c.stop = context.WithTimeout(ctx, timeout)
	} else {
		c.ctx, c.stop = context.WithCancel(ctx)
	}
	c.lease = time.AfterFunc(m.timing.lease, c.stop)
	c.poll = time.AfterFunc(m.timing.lease, func() { c.update(c.sendPiece) })
	context.AfterFunc(c.ctx, func() { c.update(func() {}) })
	return c.ctx, c
}

// update makes a change, and lets all that waited for it go on.
func (c *Call) update(change func()) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	change()
	c.sendIfReady()
	c.changed.Broadcast()
}

// take accepts a request of the caller.
func (c *Call) take(r request, replyTo string) {
	if c.lease.Reset(c.member.timing.lease); r.Kind == keep {
		return
	}
	c.update(func() {
		if c.replyTo = replyTo; r.Offset != c.offset { // a piece was lost
			c.stop()
		}
		const envelope = 256 // what a reply has besides its data
		c.size = max(min(r.Size, largestPiece, int(c.member.nats.MaxPayload())-envelope), 1)
		c.input, c.waiting = append(c.input, r.Input...), c.waiting && len(r.Input) == 0
		c.poll.Reset(c.member.timing.poll)
	})
}

// sendIfReady answers the request that is being held, unless its piece may soon be fuller.
func (c *Call) sendIfReady() {
	if c.ended || len(c.unsent) >= c.size || c.waiting && len(c.unsent) > 0 {
		c.sendPiece()
	}
}

func (c *Call) sendPiece() {
	if c.replyTo == "" || c.ctx.Err() != nil { // what was written since then may be cut short
		return
	}
	n := min(len(c.unsent), c.size)
	last := c.ended && n == len(c.unsent)
	c.member.respond(c.replyTo, reply{Data: c.unsent[:n], End: last})
	if c.replyTo, c.unsent, c.offset = "", c.unsent[n:], c.offset+int64(n); last {
		c.stop()
	}
}

// Write adds to the stream. It waits while the caller is far behind.
func (c *Call) Write(p []byte) (int, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for rest := p; len(rest) > 0; {
		for len(c.unsent) >= maxUnsent && c.ctx.Err() == nil {
			c.changed.Wait()
		}
		if err := c.ctx.Err(); err != nil {
			return len(p) - len(rest), err
		}
		n := min(len(rest), largestPiece)
		c.unsent, rest = append(c.unsent, rest[:n]...), rest[n:]
		c.sendIfReady()
	}
	return len(p), nil
}

// Receive sends what has been written, and waits for the caller's next message.
func (c *Call) Receive() ([]byte, error) {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	for len(c.input) == 0 && c.ctx.Err() == nil {
		c.waiting = true
		c.sendIfReady()
		c.changed.Wait()
	}
	if err := c.ctx.Err(); err != nil {
		return nil, err
	}
	message := c.input[0]
	c.input = c.input[1:]
	return message, nil
}

// end marks the stream as whole.
func (c *Call) end() { c.update(func() { c.ended = true }) }

// release lets go of a call whose context has ended.
func (c *Call) release() {
	c.update(func() {
		c.member.respond(c.replyTo, reply{Refusal: "its member has given up the search"})
		c.replyTo = ""
		c.lease.Stop()
		c.poll.Stop()
	})
}
