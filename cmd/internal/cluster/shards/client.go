package shards

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/cmd/internal/cluster/transport"
	"github.com/sigsearch/sigsearch/search"
)

// A client is a [cluster.Client].
type client struct {
	cluster.Options
	conn       *transport.Conn
	lastRoster atomic.Pointer[[]string]
}

// Dial connects to a cluster.
func Dial(opts cluster.Options) (cluster.Client, error) {
	if opts.Notice == nil {
		opts.Notice = func(string) {}
	}
	conn, err := transport.Dial(opts.URL, opts.Notice)
	if err != nil {
		return nil, err
	}
	return &client{Options: opts, conn: conn}, nil
}

// Run has nothing to do: the members keep their indexes current.
func (c *client) Run(ctx context.Context, ready func()) error {
	ready()
	<-ctx.Done()
	return nil
}

func (c *client) Close() error {
	c.conn.Close()
	return nil
}

// A timeoutError is the cause of the end of a context from withDeadline.
type timeoutError struct{ cluster.Options }

func (e timeoutError) Unwrap() error { return context.DeadlineExceeded }

func (e timeoutError) Error() string {
	return fmt.Sprintf("not finished after %s: narrow the search, or give a longer --timeout", e.Timeout)
}

// withDeadline returns the context of one call.
func (c *client) withDeadline(ctx context.Context) (context.Context, context.CancelFunc) {
	if _, has := ctx.Deadline(); has || c.Timeout <= 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeoutCause(ctx, c.Timeout, timeoutError{c.Options})
}

// roster returns the shards that a search must cover, of which there is at least one.
func (c *client) roster(ctx context.Context) ([]string, error) {
	shards, err := c.conn.Roster(ctx)
	if err == nil && len(shards) == 0 {
		err = errors.New("the cluster has no shards: add one with `sigsearch cluster join`")
	}
	if err == nil {
		c.lastRoster.Store(&shards)
	}
	return shards, err
}

// A remote is the client's end of one request to one shard.
type remote struct {
	shard  string
	stream *transport.Stream
	reader *bufio.Reader
	buffer bytes.Buffer

	item item  // the last that was read
	err  error // once it is set, nothing more is read
}

func newRemote(shard string, stream *transport.Stream, r request) *remote {
	to := &remote{shard: shard, stream: stream, reader: bufio.NewReader(stream)}
	send(to, r)
	return to
}

func (c *client) open(ctx context.Context, shard string, r request) *remote {
	return newRemote(shard, c.conn.Open(ctx, shard), r)
}

func send[Command command](to *remote, c Command) {
	if data, err := codec().encoder.Marshal(c); err != nil {
		to.err = err
	} else {
		to.stream.Send(data)
	}
}

// next reads an item, and reports whether there was one. A stream that lacks its last item is an error.
func (r *remote) next() bool {
	if r.err != nil || r.item.End {
		return false
	}
	r.item, r.err = readItem(r.reader, &r.buffer)
	switch f := r.item.Error; {
	case errors.Is(r.err, io.EOF), errors.Is(r.err, errGarbled):
		r.fail(errGarbled)
	case r.err != nil || f == nil:
	case f.Mistake:
		r.err = &search.QueryError{Column: f.Column, Message: f.Message}
	case f.NotServed:
		r.err = notServedError(f.Message)
	default:
		r.fail(errors.New(f.Message))
	}
	return r.err == nil
}

func (r *remote) fail(cause error) {
	if r.err == nil || errors.Is(r.err, io.EOF) || errors.Is(r.err, errGarbled) {
		r.err = &transport.ShardError{Shard: r.shard, Cause: cause}
	}
}

// expect fails a remote whose item is not what the protocol has next.
func (r *remote) expect(isRight bool) bool {
	if !isRight {
		r.fail(errGarbled)
	}
	return r.err == nil
}

// eachAtOnce calls do for all the remotes at the same time, so that their round trips overlap.
func eachAtOnce(remotes []*remote, do func(*remote)) {
	var others sync.WaitGroup
	for i, r := range remotes {
		if i < len(remotes)-1 {
			others.Go(func() { do(r) })
		} else {
			do(r)
		}
	}
	others.Wait()
}

func closeAll(remotes []*remote) {
	for _, r := range remotes {
		r.stream.Close()
	}
}

// missingError lists the shards without which there is no whole answer.
type missingError struct {
	shards []*transport.ShardError
	none   bool // there is no answer from any other
}

func (e missingError) Unwrap() (all []error) {
	for _, shard := range e.shards {
		all = append(all, shard)
	}
	return all
}

func (e missingError) Error() string {
	var causes []string
	for _, shard := range e.shards {
		causes = append(causes, shard.Error())
	}
	advice := "see `sigsearch cluster status`"
	if !e.none {
		advice += ", or give --partial for an answer from the other shards"
	}
	return strings.Join(slices.Compact(causes), "; ") + "; " + advice
}

// judge returns the error that the failures of some remotes amount to. Under Options.Partial that is none, if only
// shards have failed, and not all.
func (c *client) judge(ctx context.Context, remotes []*remote) error {
	var missing []*transport.ShardError
	for _, r := range remotes {
		if shard, ok := errors.AsType[*transport.ShardError](r.err); ok && ctx.Err() == nil {
			missing = append(missing, shard)
		} else if r.err != nil {
			return r.err
		}
	}
	if none := len(missing) == len(remotes); len(missing) > 0 && (none || !c.Partial) {
		return missingError{missing, none}
	}
	return nil
}

// skippedShards returns the remotes that have failed, once judge has let that pass.
func skippedShards(remotes []*remote) (skipped []search.Skipped) {
	for _, r := range remotes {
		if shard, ok := errors.AsType[*transport.ShardError](r.err); ok {
			skipped = append(skipped, cluster.SkippedShard(r.shard, shard.Cause))
		}
	}
	return slices.Compact(skipped)
}
