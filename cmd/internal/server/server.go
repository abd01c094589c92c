// Package server offers a backend over HTTP: a JSON API, which openapi.json describes, and a page that uses it.
package server

import (
	"context"
	"log"
	"net"
	"net/http"
	"strings"
	"time"

	"golang.org/x/net/netutil"
	"golang.org/x/sync/errgroup"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
)

const (
	maxConnections = 1024
	maxHeaderBytes = 32 << 10
	// A client gets this long to send its request, and again to read the answer.
	clientTimeout = 10 * time.Second
	idleTimeout   = time.Minute
	// On a signal, requests get this long to finish before they are cancelled.
	shutdownGrace = 2 * time.Second
)

// Options configure [Run]. All the functions must be set.
type Options struct {
	Listen  string   // host and port
	Token   string   // if set, the API answers only those who send it
	Hosts   []string // further names by which the server may be called
	Timeout time.Duration
	Notice  func(message string) // is told of trouble with connections
	// Ready is told the page's address once the index is built.
	Ready func(url string)
}

// Run runs a backend and serves it until ctx ends; then it returns nil.
func Run(ctx context.Context, answers backend.Backend, opts Options) error {
	listener, access, err := listen(opts)
	if err != nil {
		return err
	}
	defer listener.Close()

	group, ctx := errgroup.WithContext(ctx)
	ready := make(chan struct{})
	group.Go(func() error { return answers.Run(ctx, func() { close(ready) }) })
	group.Go(func() error {
		select {
		case <-ready:
		case <-ctx.Done():
			return nil
		}
		opts.Ready(pageURL(listener.Addr().(*net.TCPAddr)))
		return serve(ctx, listener, newHandler(newAPI(answers, opts.Timeout), access), opts)
	})
	return group.Wait()
}

func serve(ctx context.Context, listener net.Listener, handler http.Handler, opts Options) error {
	server := &http.Server{
		Handler:        handler,
		ReadTimeout:    clientTimeout,
		WriteTimeout:   opts.Timeout + clientTimeout,
		IdleTimeout:    idleTimeout,
		MaxHeaderBytes: maxHeaderBytes,
		ErrorLog:       log.New(noticeWriter(opts.Notice), "", 0),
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
