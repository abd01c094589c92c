// Package hub runs a NATS server inside the program, so that trying a cluster needs no other install.
package hub

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/gofrs/flock"
	"github.com/nats-io/nats-server/v2/server"

	"github.com/sigsearch/sigsearch/cmd/internal/cluster"
)

// Run serves until ctx ends; then it returns nil.
func Run(ctx context.Context, opts cluster.HubOptions) error {
	config, err := configure(opts)
	if err != nil {
		return err
	}
	unlock, err := lockData(opts.Data)
	if err != nil {
		return err
	}
	defer unlock()
	hub, err := server.NewServer(config)
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	log := &logger{notice: opts.Notice, fail: stop}
	hub.SetLogger(log, false, false)
	defer hub.WaitForShutdown()
	defer hub.Shutdown()
	hub.Start()
	for ready := false; !ready && ctx.Err() == nil; { // a failure ends the context
		ready = hub.ReadyForConnections(100 * time.Millisecond)
	}
	if log.started.Store(true); ctx.Err() == nil {
		opts.Ready(clientURL(hub.Addr().(*net.TCPAddr), config.TLS))
	}
	<-ctx.Done()
	if fatal, ok := errors.AsType[fatalError](context.Cause(ctx)); ok {
		return fmt.Errorf("the hub cannot run: %w; check --listen and --data", fatal)
	}
	return nil
}

// configure differs from NATS's defaults in one way that matters: those let anyone in, on every interface.
func configure(opts cluster.HubOptions) (*server.Options, error) {
	if _, err := strconv.Atoi(opts.Listen); err == nil {
		opts.Listen = "127.0.0.1:" + opts.Listen
	}
	address, err := net.ResolveTCPAddr("tcp", opts.Listen)
	switch {
	case err != nil || opts.Listen == "":
		const problem = "%q is no address to listen on: give a port, or a host and port such as 127.0.0.1:4222"
		return nil, fmt.Errorf(problem, opts.Listen)
	case (opts.Cert == "") != (opts.Key == "") || opts.ClientCA != "" && opts.Cert == "":
		return nil, errors.New("TLS needs both --tls-cert and --tls-key")
	case !address.IP.IsLoopback() && opts.Token == "" && opts.ClientCA == "":
		return nil, fmt.Errorf("listening on %s lets other machines read every shard, so it needs credentials: "+
			"set NATS_TOKEN to a long random string, give --tls-client-ca, or listen on 127.0.0.1", opts.Listen)
	case !address.IP.IsLoopback() && opts.Cert == "":
		opts.Notice("without --tls-cert and --tls-key, the token and the text of files cross the network unencrypted")
	}
	config := &server.Options{
		Host: "0.0.0.0", Port: address.Port, Authorization: opts.Token, NoSigs: true,
		JetStream: true, StoreDir: opts.Data, SyncAlways: true,
		// A member that is paused or cut off leaves its queue group within a quarter of a minute.
		PingInterval: 5 * time.Second, MaxPingsOut: 2,
	}
	if address.IP != nil {
		config.Host = (&net.IPAddr{IP: address.IP, Zone: address.Zone}).String()
	}
	if address.Port == 0 {
		config.Port = server.RANDOM_PORT
	}
	if opts.Cert != "" {
		config.TLS, config.TLSVerify = true, opts.ClientCA != ""
		config.TLSConfig, err = server.GenTLSConfig(&server.TLSConfigOpts{
			CertFile: opts.Cert, KeyFile: opts.Key, CaFile: opts.ClientCA, Verify: config.TLSVerify,
		})
		if err != nil {
			return nil, fmt.Errorf("cannot use the files for TLS, which must be PEM: %w", err)
		}
	}
	return config, nil
}

// lockData keeps a second hub out of the folder, which NATS itself does not.
func lockData(dir string) (unlock func(), err error) {
	lock, locked := flock.New(filepath.Join(dir, "lock")), false
	if err = os.MkdirAll(dir, 0o700); err == nil {
		locked, err = lock.TryLock()
	}
	if err == nil && !locked {
		err = errors.New("another hub is using it")
	}
	if err != nil {
		return nil, fmt.Errorf("cannot keep the list of shards in %s: %w; choose another folder with --data", dir, err)
	}
	return func() { _ = lock.Unlock() }, nil // the end of the process releases it too
}

func clientURL(address *net.TCPAddr, secure bool) string {
	scheme, host := "nats://", address.IP.String()
	if secure {
		scheme = "tls://"
	}
	if name, err := os.Hostname(); err == nil && address.IP.IsUnspecified() {
		host = name
	}
	return scheme + net.JoinHostPort(host, strconv.Itoa(address.Port))
}

type fatalError string

func (e fatalError) Error() string { return string(e) }

// A logger passes on the server's trouble, and drops its chatter.
type logger struct {
	notice  func(message string)
	fail    func(error)
	started atomic.Bool
}

func (l *logger) Fatalf(format string, args ...any) { l.fail(fatalError(fmt.Sprintf(format, args...))) }
func (l *logger) Errorf(format string, args ...any) { l.notice(fmt.Sprintf(format, args...)) }
func (l *logger) Noticef(string, ...any)            {}
func (l *logger) Debugf(string, ...any)             {}
func (l *logger) Tracef(string, ...any)             {}

// Warnf leaves out the warnings at the start, which are about a configuration that the user does not see.
func (l *logger) Warnf(format string, args ...any) {
	if l.started.Load() {
		l.Errorf(format, args...)
	}
}
