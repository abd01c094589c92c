package shards

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
	"github.com/sigsearch/sigsearch/cmd/internal/cluster/transport"
	"github.com/sigsearch/sigsearch/search"
)

// A member answers for one folder. Whatever a request says, it reads only the files that a search of the whole
// folder would under the settings of its index, and follows no link: see confine.go.
type member struct {
	cluster.JoinOptions
	folder  *backend.Folder
	running atomic.Int64 // requests
}

// Join indexes, watches and serves a folder as a shard, until ctx ends or the shard is removed.
func Join(ctx context.Context, opts cluster.JoinOptions) error {
	if err := transport.CheckName(opts.Shard); err != nil {
		return err
	}
	folder, err := backend.OpenFolder(opts.Dir, backend.FolderOptions{WatchOptions: opts.Watch, NoFollow: true})
	if err != nil {
		return err
	}
	defer folder.Close()
	// Connecting comes first, so that wrong credentials show before a long build.
	conn, err := waitForHub(ctx, opts)
	if conn == nil {
		return err
	}
	defer conn.Close()

	m := &member{JoinOptions: opts, folder: folder}
	group, ctx := errgroup.WithContext(ctx)
	indexed := make(chan struct{})
	group.Go(func() error { return folder.Run(ctx, func() { close(indexed) }) })
	group.Go(func() error {
		select {
		case <-indexed:
			return conn.Serve(ctx, opts.Shard, m.handle, opts.Ready)
		case <-ctx.Done():
			return nil
		}
	})
	if err = group.Wait(); errors.Is(err, transport.ErrRemoved) {
		opts.Watch.Notice(err.Error())
		return nil
	}
	return err
}

// waitForHub connects, so that the machines of a cluster may start in any order. It returns nil if ctx ends first.
func waitForHub(ctx context.Context, opts cluster.JoinOptions) (*transport.Conn, error) {
	for first := true; ; first = false {
		conn, err := transport.Dial(opts.URL, opts.Watch.Notice)
		if !errors.As(err, new(*transport.HubError)) {
			return conn, err
		}
		if first {
			opts.Watch.Notice("waiting for the hub at " + transport.Redact(opts.URL) + ", which does not answer")
		}
		select {
		case <-time.After(250 * time.Millisecond):
		case <-ctx.Done():
			return nil, nil
		}
	}
}

// handle answers one request.
func (m *member) handle(ctx context.Context, call *transport.Call) {
	m.running.Add(1)
	defer m.running.Add(-1)
	var last item
	r, err := receive[request](call)
	if err == nil {
		last, err = m.answer(ctx, call, r)
	}
	if err != nil {
		last = item{Error: newFailure(err)}
	}
	last.End = true
	_ = writeItem(call, last) // it fails only if the caller has gone
}

func receive[Command command](call *transport.Call) (c Command, err error) {
	data, err := call.Receive()
	if err != nil {
		return c, err
	}
	if err := codec().strict.Unmarshal(data, &c); err != nil {
		return c, fmt.Errorf("it does not understand the request (%w): install the same release everywhere", err)
	}
	return c, nil
}

// answer writes all the items of an answer but the last, which it returns.
func (m *member) answer(ctx context.Context, call *transport.Call, r request) (last item, err error) {
	switch {
	case r.Search != nil:
		last.Summary, err = m.search(ctx, call, r.Search)
	case r.Grep != nil:
		last.GrepSummary, err = m.grep(ctx, call, r.Grep)
	case r.PrintGrep != nil:
		last, err = m.printGrep(ctx, call, r.PrintGrep)
	case r.Read != nil:
		last.Excerpt, err = m.read(ctx, *r.Read)
	case r.Suggest != nil:
		last.Suggestion, err = m.folder.Suggest(ctx, *r.Suggest)
	case r.Status:
		last.Status, err = m.status(ctx)
	case r.Describe:
		last.Member, err = m.describe(ctx)
	default:
		err = m.folder.Health(ctx)
	}
	return last, err
}

func (m *member) read(ctx context.Context, want backend.LineRange) (*backend.Excerpt, error) {
	const mostLines, mostBytes = 100_000, 16 << 20 // the caller is told that there is more
	clamp := func(n, most int) int { return min(max(n, 0), most) }
	want.MaxLines, want.MaxBytes = clamp(want.MaxLines, mostLines), clamp(want.MaxBytes, mostBytes)
	want.MaxLineBytes, want.Skip = clamp(want.MaxLineBytes, mostBytes), max(want.Skip, 0)
	name := want.Name
	var isOwn bool
	if want.Name, isOwn = m.ownName(name); !isOwn {
		return nil, notServedError(name)
	}
	excerpt, err := m.folder.Read(ctx, want)
	if errors.Is(err, fs.ErrNotExist) {
		err = notServedError(name)
	}
	return excerpt, err
}

// status leaves out the names that an index made with --follow has from beyond the folder.
func (m *member) status(ctx context.Context) (*search.Status, error) {
	s, err := m.folder.Status(ctx)
	if err == nil && s.Settings.Follow {
		s.Skipped = slices.DeleteFunc(s.Skipped, func(f search.Skipped) bool { return isLinked(s.Root, f.Name) })
		s.Decoded = slices.DeleteFunc(s.Decoded, func(f search.Decoded) bool { return isLinked(s.Root, f.Name) })
	}
	return s, err
}

func (m *member) describe(ctx context.Context) (*cluster.Member, error) {
	s, err := m.folder.Status(ctx)
	if err != nil {
		return nil, err
	}
	host, _ := os.Hostname() // it is only shown
	return &cluster.Member{
		Host: host, Directory: s.Root, Release: m.Release, Files: s.Files, TextBytes: s.TextBytes,
		Pending: s.Added + s.Changed + s.Removed, Searches: int(m.running.Load()) - 1,
	}, nil
}

// clusterName turns a path from the member's folder into the name that the cluster knows.
func (m *member) clusterName(name string) string { return m.Shard + "/" + name }

func (m *member) nameSkipped(skipped []search.Skipped) {
	for i := range skipped {
		skipped[i].Name = m.clusterName(skipped[i].Name)
	}
}
