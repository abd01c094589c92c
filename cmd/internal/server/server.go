// Package server keeps the index of a directory current, and offers it over
// HTTP: a JSON API, which openapi.json describes, and a page that uses it.
package server

import (
	"context"
	"errors"
	"fmt"
	"log"
	"net"
	"net/http"
	"strings"
	"sync"
	"time"

	"golang.org/x/net/netutil"
	"golang.org/x/sync/errgroup"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/search"
)

const (
	maxConnections = 1024
	maxHeaderBytes = 32 << 10
	// A client gets this long to send its request, and again to read the answer.
	clientTimeout = 10 * time.Second
	idleTimeout   = time.Minute
	// On a signal, requests get this long to finish before they are cancelled.
	shutdownGrace     = 2 * time.Second
	lockRetryInterval = 2 * time.Second
)

// Options configure [Run]. All the functions must be set.
type Options struct {
	Listen  string   // host and port
	Token   string   // if set, the API answers only those who send it
	Hosts   []string // further names by which the server may be called
	Timeout time.Duration
	Watch   search.WatchOptions
	// Ready is told the page's address once the index is built.
	Ready func(url string)
}

// Run indexes, watches and serves a directory until ctx ends; then it returns nil.
func Run(ctx context.Context, dir string, opts Options) error {
	listener, access, err := listen(opts)
	if err != nil {
		return err
	}
	defer listener.Close()

	group, ctx := errgroup.WithContext(ctx)
	indexed, health := make(chan struct{}), &health{}
	group.Go(func() error {
		return keepCurrent(ctx, dir, opts.Watch, health, sync.OnceFunc(func() { close(indexed) }))
	})
	group.Go(func() error {
		select {
		case <-indexed:
		case <-ctx.Done():
			return nil
		}
		index, err := openExactly(dir, opts.Watch.IndexPath)
		if err != nil {
			return err
		}
		defer index.Close()
		opts.Ready(pageURL(listener.Addr().(*net.TCPAddr)))
		return serve(ctx, listener, newHandler(newAPI(index, opts.Timeout), access, health), opts)
	})
	return group.Wait()
}

// keepCurrent watches the directory, or stands by while another process writes
// its index. Searches are current either way.
func keepCurrent(ctx context.Context, dir string, opts search.WatchOptions, health *health, indexed func()) error {
	updated := opts.Updated
	opts.Updated = func(report search.UpdateReport) {
		health.indexPath.Store(&report.IndexPath)
		updated(report)
		indexed()
	}
	for first := true; ; first = false {
		if err := search.Watch(ctx, dir, opts); !errors.Is(err, search.ErrLocked) {
			return err
		}
		if health.indexPath.Store(nil); first {
			opts.Notice("another process is updating the index; this one takes over when that stops")
			indexed()
		}
		select {
		case <-time.After(lockRetryInterval):
		case <-ctx.Done():
			return nil
		}
	}
}

// openExactly opens the index of dir itself. It refuses that of a parent folder, whose other files are
// not meant to be served.
func openExactly(dir, indexPath string) (*search.Index, error) {
	root, err := rawfile.Abs(dir)
	if err != nil {
		return nil, err
	}
	index, err := search.Open(root, search.OpenOptions{IndexPath: indexPath})
	if err == nil && index.Root() != root {
		const problem = "the index is that of %s: serve that folder, or give %s its own with --index"
		return nil, errors.Join(fmt.Errorf(problem, index.Root(), dir), index.Close())
	}
	return index, err
}

func serve(ctx context.Context, listener net.Listener, handler http.Handler, opts Options) error {
	server := &http.Server{
		Handler:        handler,
		ReadTimeout:    clientTimeout,
		WriteTimeout:   opts.Timeout + clientTimeout,
		IdleTimeout:    idleTimeout,
		MaxHeaderBytes: maxHeaderBytes,
		ErrorLog:       log.New(noticeWriter(opts.Watch.Notice), "", 0),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(netutil.LimitListener(listener, maxConnections)) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	grace, cancel := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
	defer cancel()
	if server.Shutdown(grace) != nil {
		_ = server.Close() // which cancels the searches that still run
	}
	return nil
}

type noticeWriter func(message string)

func (notice noticeWriter) Write(message []byte) (int, error) {
	notice(strings.TrimSpace(string(message)))
	return len(message), nil
}
