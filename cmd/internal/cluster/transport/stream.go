package transport

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"hash/maphash"
	"io"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
)

// Pieces start small, and grow while they arrive quickly. So a slow link, which all the shards of a search share,
// never takes as long over one as would pass for a dead member.
const (
	smallestPiece = 32 << 10
	largestPiece  = 512 << 10
)

// ErrDiffers is wrapped by the error of a stream whose member was lost, and whose retry gave other bytes.
var ErrDiffers = errors.New("its member was lost, and a second try gave another answer")

// A ShardError says that a shard gave no whole answer.
type ShardError struct {
	Shard string
	Cause error
}

func (e *ShardError) Error() string { return "shard " + e.Shard + ": " + e.Cause.Error() }
func (e *ShardError) Unwrap() error { return e.Cause }

// Unavailable says that asking again later may work.
func (e *ShardError) Unavailable() bool { return true }

// A Stream is the caller's end of a [Call]: it sends messages to a member, and reads the bytes that this writes.
//
// If the member or a piece is lost, the stream is opened once more, at whichever replica first answers a roll call.
// That gets all the messages again. If it starts with the bytes that were read already, reading goes on from there.
type Stream struct {
	conn  *Conn
	ctx   context.Context
	shard string
	input [][]byte // all that was sent

	current atomic.Pointer[attempt]
	retried bool
	size    int // of the next piece

	unread   []byte
	received int64 // how many bytes have ever been in unread
	hash     maphash.Hash
	err      error
}

// An attempt is a stream at one member.
type attempt struct {
	id      string
	subject atomic.Pointer[string] // of the member, once that is known
	opened  bool
	sent    int // messages
	offset  int64
	ended   atomic.Bool
}

// Open returns a stream to any member of a shard, which works until ctx ends. Nothing travels before the first Read.
// The caller must close the stream.
func (c *Conn) Open(ctx context.Context, shard string) *Stream {
	s := &Stream{conn: c, ctx: ctx, shard: shard, size: smallestPiece}
	s.current.Store(&attempt{id: rand.Text()})
	return s
}

// OpenAt is Open for one of the [Conn.Members], with no retry.
func (c *Conn) OpenAt(ctx context.Context, shard, member string) *Stream {
	s := c.Open(ctx, shard)
	s.current.Load().subject.Store(new(memberSubject(member)))
	s.retried = true
	return s
}

// Send queues a message, which goes with the next request for a piece.
func (s *Stream) Send(message []byte) { s.input = append(s.input, message) }

// Read gives [io.EOF] only at the true end. Any other error is a [*ShardError] or a [*HubError].
func (s *Stream) Read(p []byte) (int, error) {
	for len(s.unread) == 0 {
		if s.err == nil && s.current.Load().ended.Load() {
			return 0, io.EOF
		}
		if s.err == nil {
			s.unread, s.err = s.next()
		}
		if s.err != nil {
			return 0, s.err
		}
		s.received += int64(len(s.unread))
		_, _ = s.hash.Write(s.unread) // it never fails
	}
	n := copy(p, s.unread)
	s.unread = s.unread[n:]
	return n, nil
}

// Close stops the member's work. It must not be called during a Read: end the context first.
func (s *Stream) Close() {
	if a := s.current.Load(); !a.ended.Swap(true) {
		s.conn.tell(s.subjectOf(a, eachSubject), request{Kind: cancel, Stream: a.id})
	}
}

func (s *Stream) subjectOf(a *attempt, otherwise func(shard string) string) string {
	if subject := a.subject.Load(); subject != nil {
		return *subject
	}
	return otherwise(s.shard)
}

func (s *Stream) next() (piece []byte, err error) {
	piece, err = s.pull()
	if errors.Is(err, nats.ErrMaxPayload) {
		return nil, fmt.Errorf("the request is over the hub's limit of %d bytes: shorten it", s.conn.nats.MaxPayload())
	}
	if err != nil && !s.retried && s.ctx.Err() == nil {
		s.retried = true
		piece, err = s.retry()
	}
	switch {
	case err == nil:
		return piece, nil
	case s.ctx.Err() != nil:
		err = context.Cause(s.ctx)
	case !s.conn.nats.IsConnected():
		return nil, &HubError{s.conn.shown}
	case errors.Is(err, nats.ErrNoResponders):
		err = errors.New("no member is running")
	case errors.Is(err, context.DeadlineExceeded):
		err = errors.New("no member answers")
	case !errors.Is(err, ErrDiffers):
		err = opaque(err)
	}
	return nil, &ShardError{s.shard, err}
}

// pull asks for a piece, which may be empty.
func (s *Stream) pull() ([]byte, error) {
	a, patience := s.current.Load(), s.conn.timing.reply
	r := request{Kind: pull, Stream: a.id, Input: s.input[a.sent:], Offset: a.offset, Size: s.size}
	if !a.opened {
		if r.Kind, a.opened = open, true; !s.retried {
			patience = s.conn.timing.first
		}
		if deadline, ok := s.ctx.Deadline(); ok { // the caller's own passes first, and gives the better message
			r.Timeout = max(time.Until(deadline), 0) + s.conn.timing.poll
		}
		s.keepAlive(a)
	}
	started := time.Now()
	answer, err := s.conn.askMember(s.ctx, s.subjectOf(a, anySubject), r, patience)
	if err != nil {
		return nil, err
	}
	if took := time.Since(started); took > s.conn.timing.reply/6 {
		s.size = max(s.size/2, smallestPiece)
	} else if len(answer.Data) == s.size && took < s.conn.timing.reply/12 {
		s.size = min(s.size*2, largestPiece)
	}
	a.subject.Store(new(memberSubject(answer.Member)))
	if a.sent, a.offset = len(s.input), a.offset+int64(len(answer.Data)); answer.End {
		a.ended.Store(true)
	}
	return answer.Data, nil
}

// keepAlive renews the lease for as long as the attempt lasts. A caller may ask for nothing for a long time:
// while it waits for another shard, or for its own reader.
func (s *Stream) keepAlive(a *attempt) {
	time.AfterFunc(s.conn.timing.lease/5, func() {
		if !a.ended.Load() && s.ctx.Err() == nil {
			s.conn.tell(s.subjectOf(a, eachSubject), request{Kind: keep, Stream: a.id})
			s.keepAlive(a)
		}
	})
}

// retry opens the stream again, and returns the first of it that is new.
func (s *Stream) retry() ([]byte, error) {
	wasUp := s.current.Load().subject.Load() != nil
	s.Close()
	member, err := s.conn.firstMember(s.ctx, s.shard, wasUp)
	if err != nil {
		return nil, err
	}
	a := &attempt{id: rand.Text()}
	a.subject.Store(new(memberSubject(member)))
	s.current.Store(a)
	var hash maphash.Hash
	hash.SetSeed(s.hash.Seed())
	for {
		piece, err := s.pull()
		if err != nil {
			return nil, err
		}
		old := len(piece) - int(max(a.offset-s.received, 0))
		_, _ = hash.Write(piece[:old]) // it never fails
		if a.offset >= s.received && hash.Sum64() == s.hash.Sum64() {
			return piece[old:], nil
		} else if a.offset >= s.received || a.ended.Load() {
			return nil, ErrDiffers
		}
	}
}

// firstMember returns the replica that first answers a roll call. The queue group would not do for a retry: it
// might choose the same paused member again. If the shard was up a moment ago, it gets time to reconnect.
func (c *Conn) firstMember(ctx context.Context, shard string, wasUp bool) (string, error) {
	for deadline := time.Now().Add(c.timing.rollCall); ; {
		answer, err := c.ask(ctx, eachSubject(shard), request{Kind: rollCall}, c.timing.rollCall)
		wasUp = wasUp || !c.nats.IsConnected()
		if err == nil || !wasUp || time.Now().After(deadline) || !sleep(ctx, c.timing.poll) {
			return answer.Member, err
		}
	}
}

// Members returns the members of a shard that answer a roll call in good time.
func (c *Conn) Members(ctx context.Context, shard string) (members []string, err error) {
	inbox, err := c.nats.SubscribeSync(c.nats.NewInbox())
	if err == nil {
		defer func() { _ = inbox.Unsubscribe() }() // it fails only without a connection
		err = c.nats.PublishRequest(eachSubject(shard), inbox.Subject, encode(request{Kind: rollCall}))
	}
	if err != nil {
		return nil, &HubError{c.shown}
	}
	for patience := c.timing.rollCall; ctx.Err() == nil; patience = 3 * c.timing.poll {
		message, err := inbox.NextMsg(patience)
		if err != nil { // there are no more
			break
		}
		answer, err := decode[reply](message.Data)
		if err != nil {
			return members, &ShardError{shard, err}
		}
		members = append(members, answer.Member)
	}
	return members, ctx.Err()
}
