package transport

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/fxamacker/cbor/v2"
	"github.com/nats-io/nats.go"
)

// version is the first byte of every message; the rest is CBOR. Raise it when a message, or what travels in a
// stream, changes its meaning. A new field alone needs no new version: a member refuses a request that has one.
const version = 1

func anySubject(shard string) string  { return "sigsearch.any." + shard }
func eachSubject(shard string) string { return "sigsearch.each." + shard }
func memberSubject(id string) string  { return "sigsearch.member." + id }

type kind uint8

const (
	open     kind = iota + 1 // start a stream, and send its first piece
	pull                     // send the next piece
	keep                     // the caller is still there; no reply
	cancel                   // the caller has gone; no reply
	rollCall                 // say who you are
	retire                   // the shard has been removed; no reply
)

// A request goes from a caller to a member.
type request struct {
	Kind    kind
	Stream  string        `cbor:",omitempty"` // chosen by the caller, so that it can cancel before any reply
	Timeout time.Duration `cbor:",omitempty"` // of the whole stream; not a time of day, since clocks differ
	Input   [][]byte      `cbor:",omitempty"` // for Call.Receive
	Offset  int64         `cbor:",omitempty"` // how much of the stream the caller has
	Size    int           `cbor:",omitempty"` // the most that it wants in this piece
}

// A reply answers one request.
type reply struct {
	Member  string
	Data    []byte `cbor:",omitempty"`
	End     bool   `cbor:",omitempty"`
	Refusal string `cbor:",omitempty"` // why the member does not go on
}

func encode[Message request | reply](message Message) []byte {
	data, _ := cbor.Marshal(message) // these types always encode
	return append([]byte{version}, data...)
}

func decode[Message request | reply](data []byte) (message Message, err error) {
	if len(data) > 0 && data[0] != version {
		const problem = "it speaks version %d of the protocol, and this program version %d: install the same release"
		return message, fmt.Errorf(problem, data[0], version)
	}
	if len(data) == 0 || cbor.Unmarshal(data[1:], &message) != nil {
		return message, errors.New("its message is not one of sigsearch")
	}
	return message, nil
}

// ask sends a request, and waits so long for its reply.
func (c *Conn) ask(ctx context.Context, subject string, r request, patience time.Duration) (reply, error) {
	ctx, stop := context.WithTimeout(ctx, patience)
	defer stop()
	message, err := c.nats.RequestWithContext(ctx, subject, encode(r))
	if err != nil {
		return reply{}, err
	}
	answer, err := decode[reply](message.Data)
	if err == nil && answer.Refusal != "" {
		err = errors.New(answer.Refusal)
	}
	return answer, err
}

// askMember is ask for a piece. If that is late, it checks that anyone still listens, which NATS can tell at once.
// So only a member that hangs takes all the patience, and not one that has died.
func (c *Conn) askMember(ctx context.Context, subject string, r request, patience time.Duration) (reply, error) {
	ctx, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	defer time.AfterFunc(3*c.timing.poll, func() {
		_, err := c.ask(ctx, subject, request{Kind: rollCall}, patience)
		if errors.Is(err, nats.ErrNoResponders) || !c.nats.IsConnected() {
			giveUp(nats.ErrNoResponders)
		}
	}).Stop()
	answer, err := c.ask(ctx, subject, r, patience)
	if errors.Is(err, context.Canceled) {
		err = context.Cause(ctx)
	}
	return answer, err
}

// tell sends a request that has no reply. The lease makes up for one that is lost.
func (c *Conn) tell(subject string, r request) { _ = c.nats.Publish(subject, encode(r)) }
