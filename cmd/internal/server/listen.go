package server

import (
	"errors"
	"fmt"
	"net"
	"os"
	"strconv"
	"strings"
)

func listen(opts Options) (net.Listener, *accessPolicy, error) {
	address, access, err := resolveAddress(opts)
	if err != nil {
		return nil, nil, err
	}
	listener, err := net.ListenTCP("tcp", address)
	if cause, ok := errors.AsType[*os.SyscallError](err); ok {
		err = cause.Err
	}
	if err != nil {
		return nil, nil, fmt.Errorf("cannot listen on %s: %w; choose another address with --listen", opts.Listen, err)
	}
	return listener, access, nil
}

// resolveAddress returns the address to listen on, and the access policy that it calls for.
func resolveAddress(opts Options) (*net.TCPAddr, *accessPolicy, error) {
	if _, err := strconv.Atoi(opts.Listen); err == nil {
		opts.Listen = "127.0.0.1:" + opts.Listen
	}
	address, err := net.ResolveTCPAddr("tcp", opts.Listen)
	if err != nil || opts.Listen == "" {
		const problem = "%q is no address to listen on: give a port, or a host and port such as 127.0.0.1:7700"
		return nil, nil, fmt.Errorf(problem, opts.Listen)
	}
	if strings.ContainsFunc(opts.Token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return nil, nil, errors.New("the token does not fit in an HTTP header: use ASCII, without spaces")
	}
	g := &accessPolicy{token: opts.Token, anyAddress: !address.IP.IsLoopback()}
	g.names = []string{"localhost", hostName(opts.Listen)}
	for _, name := range opts.Hosts {
		g.names = append(g.names, hostName(name))
	}
	if address.IP.IsLoopback() {
		return address, g, nil
	}
	if opts.Token == "" {
		return nil, nil, fmt.Errorf("listening on %s lets other machines read the files, so it needs a token: "+
			"set SIGSEARCH_TOKEN to a long random string, or listen on 127.0.0.1", opts.Listen)
	}
	if name, err := os.Hostname(); err == nil {
		g.names = append(g.names, hostName(name))
	}
	return address, g, nil
}

func pageURL(address *net.TCPAddr) string {
	host := address.IP.String()
	if address.IP.IsUnspecified() {
		host = "localhost"
	}
	return "http://" + net.JoinHostPort(host, strconv.Itoa(address.Port)) + "/"
}
