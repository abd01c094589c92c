package transport

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
)

// A network is one server on loopback, with a small limit on messages.
type network struct {
	t      *testing.T
	url    string
	timing timing
}

func newNetwork(t *testing.T, jetStream bool) *network {
	t.Parallel()
	hub, err := server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, NoSigs: true, NoLog: true, MaxPayload: 16 << 10,
		JetStream: jetStream, StoreDir: t.TempDir(),
	})
	indextest.Must(t, err)
	hub.Start()
	t.Cleanup(func() { hub.Shutdown(); hub.WaitForShutdown() })
	if !hub.ReadyForConnections(time.Minute) {
		t.Fatal("the server did not start")
	}
	n := &network{t, hub.ClientURL(), usualTiming()}
	n.timing.poll = 10 * time.Millisecond
	return n
}

func (n *network) dial() *Conn {
	c, err := Dial(n.url, func(string) {})
	indextest.Must(n.t, err)
	n.t.Cleanup(c.Close)
	c.timing = n.timing
	return c
}

// serve starts a member of the shard a.
func (n *network) serve(handle func(context.Context, *Call)) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	c, ready, ended := n.dial(), make(chan struct{}), make(chan error, 1)
	go func() { ended <- c.Serve(ctx, "a", handle, func() { close(ready) }) }()
	select {
	case <-ready:
	case err := <-ended:
		n.t.Fatal(err)
	}
	stop = sync.OnceFunc(func() { cancel(); indextest.Must(n.t, <-ended) })
	n.t.Cleanup(stop)
	return stop
}

// listen adds a member of the shard a that answers only as it is told. With no answer it is as good as paused.
func (n *network) listen(answer []byte) {
	c := n.dial()
	for subject, group := range map[string]string{anySubject("a"): "replicas", eachSubject("a"): ""} {
		_, err := c.nats.QueueSubscribe(subject, group, func(message *nats.Msg) {
			if answer != nil {
				_ = message.Respond(answer)
			}
		})
		indextest.Must(n.t, err)
	}
	indextest.Must(n.t, c.nats.Flush())
}

func (n *network) open(ctx context.Context) *Stream {
	s := n.dial().Open(ctx, "a")
	n.t.Cleanup(s.Close)
	return s
}

// noise returns more than a member holds ready, by the seed.
func noise(seed byte) []byte {
	data := make([]byte, 2*maxUnsent)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(data)
	return data
}

// writing returns a handler that repeats the caller's message, and then writes data.
func writing(data []byte) func(context.Context, *Call) {
	return func(_ context.Context, call *Call) {
		message, _ := call.Receive()
		_, _ = call.Write(append(slices.Clone(message), data...))
	}
}

func readFirst(t *testing.T, s *Stream) {
	s.Send([]byte("?"))
	first := []byte{0}
	if _, err := s.Read(first); err != nil || first[0] != '?' {
		t.Fatal(first, err)
	}
}

func TestMemberWaitsForASlowCaller(t *testing.T) {
	n, data := newNetwork(t, true), noise(1)
	n.timing.lease = 500 * time.Millisecond
	var written atomic.Int64
	n.serve(func(_ context.Context, call *Call) {
		_, _ = call.Write([]byte("?"))
		for piece := range slices.Chunk(data, 1000) {
			count, _ := call.Write(piece)
			written.Add(int64(count))
		}
	})
	s := n.open(t.Context())
	s.retried = true
	readFirst(t, s)
	time.Sleep(n.timing.lease * 3 / 2)
	if ahead := written.Load(); ahead > maxUnsent+smallestPiece {
		t.Errorf("the member is %d bytes ahead", ahead)
	}
	if rest, err := io.ReadAll(s); err != nil || !bytes.Equal(rest, data) {
		t.Errorf("read %d of %d bytes: %v", len(rest), len(data), err)
	}
}

func TestWorkStopsWithoutACaller(t *testing.T) {
	for _, how := range []string{"cancel", "deadline", "silence"} {
		t.Run(how, func(t *testing.T) {
			n, stopped := newNetwork(t, true), make(chan struct{})
			ctx, stop := context.WithCancel(t.Context())
			defer stop()
			if n.timing.lease = time.Hour; how == "silence" {
				n.timing.lease = 500 * time.Millisecond
			}
			n.serve(func(ctx context.Context, call *Call) {
				_, _ = call.Write([]byte("?"))
				<-ctx.Done()
				close(stopped)
			})
			s := n.open(ctx)
			if how == "deadline" {
				s.ctx, stop = context.WithTimeout(ctx, 500*time.Millisecond)
				defer stop()
			}
			if readFirst(t, s); how == "cancel" {
				s.Close()
			} else {
				s.conn.Close()
			}
			select {
			case <-stopped:
			case <-time.After(time.Minute):
				t.Error("the member works on")
			}
		})
	}
}

func TestReplicaTakesOverInMidStream(t *testing.T) {
	for name, second := range map[string][]byte{"same": noise(1), "other": noise(2), "shorter": noise(1)[:10]} {
		t.Run(name, func(t *testing.T) {
			n := newNetwork(t, true)
			stop, s := n.serve(writing(noise(1))), n.open(t.Context())
			readFirst(t, s)
			n.serve(writing(second))
			stop()
			rest, err := io.ReadAll(s)
			if name == "same" && (err != nil || !bytes.Equal(rest, second)) {
				t.Errorf("read %d of %d bytes: %v", len(rest), len(second), err)
			} else if name != "same" && (!errors.Is(err, ErrDiffers) || !bytes.HasPrefix(noise(1), rest)) {
				t.Errorf("read %d bytes and %v, want only the first member's and an error", len(rest), err)
			}
		})
	}
}

func TestLostPieceIsNeverAShorterAnswer(t *testing.T) {
	n, data := newNetwork(t, true), noise(1)
	n.serve(writing(data))
	for _, mayRetry := range []bool{true, false} {
		s := n.open(t.Context())
		readFirst(t, s)
		a := s.current.Load() // the next piece goes astray
		_, err := s.conn.ask(t.Context(), *a.subject.Load(),
			request{Kind: pull, Stream: a.id, Offset: a.offset, Size: 100}, time.Minute)
		indextest.Must(t, err)
		s.retried = !mayRetry
		if rest, err := io.ReadAll(s); (err == nil) != mayRetry || mayRetry && !bytes.Equal(rest, data) {
			t.Errorf("with a retry %v: read %d of %d bytes, %v", mayRetry, len(rest), len(data), err)
		}
	}
}

func TestPausedReplicaCostsOneRetry(t *testing.T) {
	n := newNetwork(t, true)
	n.timing.first = 100 * time.Millisecond
	n.serve(writing(nil))
	for range 3 {
		n.listen(nil)
	}
	for range 5 {
		readFirst(t, n.open(t.Context()))
	}
}

func TestFailuresNameTheShardAndTheCause(t *testing.T) {
	for want, answer := range map[string][]byte{
		"no member answers": nil, "version 2 of the protocol": {version + 1}, "not one of sigsearch": {version, 0xff},
		"no member is running": {},
	} {
		t.Run(want, func(t *testing.T) {
			n := newNetwork(t, false)
			if answer == nil {
				n.timing.first, n.timing.rollCall = 50*time.Millisecond, 50*time.Millisecond
			}
			if want != "no member is running" {
				n.listen(answer)
			}
			_, err := io.ReadAll(n.open(t.Context()))
			if err == nil || !strings.HasPrefix(err.Error(), "shard a: ") || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v", err)
			}
		})
	}
}

func TestMemberOutlivesMessagesThatItCannotRead(t *testing.T) {
	n := newNetwork(t, true)
	n.serve(writing(nil))
	c := n.dial()
	for _, data := range [][]byte{nil, {version + 1}, {version, 0xff}, encode(request{Kind: 99, Stream: "none"})} {
		message, err := c.nats.Request(anySubject("a"), data, time.Minute)
		indextest.Must(t, err)
		if answer, err := decode[reply](message.Data); err != nil || answer.Refusal == "" {
			t.Errorf("%q is answered with %+v, %v", data, answer, err)
		}
	}
	readFirst(t, n.open(t.Context()))
}

func TestShardsThatEnrolAtOnceAreAllOnTheRoster(t *testing.T) {
	n := newNetwork(t, true)
	var want []string
	var group sync.WaitGroup
	for i := range 10 {
		c, name := n.dial(), fmt.Sprint("s", i)
		want = append(want, name)
		group.Go(func() {
			if err := c.enrol(t.Context(), name); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if got, err := n.dial().Roster(t.Context()); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestServerWithoutJetStreamIsExplained(t *testing.T) {
	_, err := newNetwork(t, false).dial().Roster(t.Context())
	if err == nil || !strings.Contains(err.Error(), "--jetstream") {
		t.Errorf("got %v", err)
	}
}

func TestBrokenConnectionIsNoClosedOutput(t *testing.T) {
	err := new(Conn).explainDial(&net.OpError{Op: "write", Err: syscall.EPIPE})
	if err == nil || errors.Is(err, syscall.EPIPE) {
		t.Errorf("got %v, on which a command exits with 0", err)
	}
}

func TestNames(t *testing.T) {
	for _, name := range []string{"a", "linux-6.1", "Büro_2", "文書"} {
		indextest.Must(t, CheckName(name))
	}
	for _, name := range []string{"", ".", "..", ".a", "a.", "a b", "a/b", "*", ">", "\xff", strings.Repeat("a", 65)} {
		if CheckName(name) == nil {
			t.Errorf("%q is accepted", name)
		}
	}
}

func TestRedact(t *testing.T) {
	const urls, want = "nats://me:p@ss@a:1, token@b,tls://c", "nats://a:1,b,tls://c"
	if got := Redact(urls); got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if _, err := Dial("nats://me:ses/ame@127.0.0.1:1", nil); err == nil || strings.Contains(err.Error(), "ses") {
		t.Errorf("a faulty URL gives %v", err)
	}
}
