package transport

import (
	"context"
	"crypto/rand"
	"errors"
	"sync"

	"github.com/nats-io/nats.go"
)

// maxCalls bounds a member's memory. Further calls are refused and do not wait, since two searches that each held
// a place at one shard could wait for each other at another.
const maxCalls = 512

// ErrRemoved ends [Conn.Serve] when the shard is taken off the roster.
var ErrRemoved = errors.New("the shard was removed from the cluster")

// A member answers the requests for one shard.
type member struct {
	*Conn
	id      string
	handle  func(context.Context, *Call)
	running sync.WaitGroup

	mutex sync.Mutex
	calls map[string]*Call // by the caller's name for the stream
}

// Serve makes this connection a member of a shard until ctx ends; then it returns nil. It runs handle for each
// stream that a caller opens, under a context that ends when the caller cancels, falls silent or runs out of time.
// It calls ready once the shard is on the roster.
func (c *Conn) Serve(ctx context.Context, shard string, handle func(context.Context, *Call), ready func()) error {
	m := &member{Conn: c, id: rand.Text(), handle: handle, calls: map[string]*Call{}}
	defer m.running.Wait()
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)

	// With one channel, a cancellation cannot overtake the request that it cancels.
	requests := make(chan *nats.Msg, 8*maxCalls)
	groups := map[string]string{anySubject(shard): "replicas", eachSubject(shard): "", memberSubject(m.id): ""}
	for subject, group := range groups {
		subscription, err := c.nats.ChanQueueSubscribe(subject, group, requests)
		if err != nil {
			return opaque(err)
		}
		defer func() { _ = subscription.Unsubscribe() }() // it fails only without a connection
	}
	m.running.Go(func() { stop(m.stayEnrolled(ctx, shard, ready)) })
	for {
		select {
		case message := <-requests:
			if m.dispatch(ctx, message) {
				return ErrRemoved
			}
		case <-ctx.Done():
			if err := context.Cause(ctx); errors.As(err, new(enrolError)) {
				return err
			}
			return nil
		}
	}
}

type enrolError struct{ error }

// stayEnrolled puts the shard on the roster, and again after each reconnection, since the hub may have lost its data.
func (m *member) stayEnrolled(ctx context.Context, shard string, ready func()) error {
	for first := true; ; first = false {
		err := m.enrol(ctx, shard)
		for err != nil && (!first || errors.As(err, new(*HubError))) && sleep(ctx, m.timing.reply) {
			m.notice(err.Error())
			err = m.enrol(ctx, shard)
		}
		switch {
		case ctx.Err() != nil:
			return nil
		case err != nil:
			return enrolError{err}
		case first:
			ready()
		}
		select {
		case <-m.reconnected:
		case <-ctx.Done():
			return nil
		}
	}
}

// dispatch acts on one request without waiting, and reports whether the member is to stop.
func (m *member) dispatch(ctx context.Context, message *nats.Msg) (retired bool) {
	r, err := decode[request](message.Data)
	m.mutex.Lock()
	call, full := m.calls[r.Stream], len(m.calls) >= maxCalls
	m.mutex.Unlock()
	switch {
	case err != nil:
		m.respond(message.Reply, reply{Refusal: "the request is not understood"})
	case r.Kind == retire:
		return true
	case r.Kind == rollCall:
		m.respond(message.Reply, reply{})
	case r.Kind == open && full:
		m.respond(message.Reply, reply{Refusal: "it has too many searches running"})
	case r.Kind == open && call == nil:
		m.start(ctx, r, message.Reply)
	case call == nil:
		m.respond(message.Reply, reply{Refusal: "its member has given up the search"})
	case r.Kind == cancel:
		call.stop()
	default:
		call.take(r, message.Reply)
	}
	return false
}

func (m *member) respond(subject string, r reply) {
	if r.Member = m.id; subject != "" {
		_ = m.nats.Publish(subject, encode(r)) // the caller notices a lost reply
	}
}

func (m *member) start(ctx context.Context, r request, replyTo string) {
	ctx, call := newCall(ctx, m, r.Timeout)
	m.mutex.Lock()
	m.calls[r.Stream] = call
	m.mutex.Unlock()
	call.take(r, replyTo)
	m.running.Go(func() {
		m.handle(ctx, call)
		call.end()
		<-ctx.Done() // until the caller has the last piece
		call.release()
		m.mutex.Lock()
		defer m.mutex.Unlock()
		delete(m.calls, r.Stream)
	})
}
