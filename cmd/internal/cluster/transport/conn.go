// Package transport is all that a cluster asks of NATS: a connection, the roster, and streams between a caller
// and a member of a shard. It knows nothing of searching.
//
// NATS finds the members, chooses among replicas, and reconnects. It delivers a message at most once and limits
// its size, so a long answer is pulled in pieces, each the reply to one request. That gives back-pressure, and
// turns a lost piece into a request without a reply.
//
// A member listens on three subjects:
//
//	sigsearch.any.SHARD    a queue group: one replica gets each message
//	sigsearch.each.SHARD   every replica gets it
//	sigsearch.member.ID    this member alone
package transport

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"regexp"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

// A HubError says that the hub cannot be reached.
type HubError struct{ URL string }

func (e *HubError) Error() string {
	return "the hub at " + e.URL + " does not answer; check the URL, or start one with `sigsearch cluster hub`"
}

// Unavailable says that asking again later may work.
func (e *HubError) Unavailable() bool { return true }

// A Conn is a connection to the hub, which it renews for as long as it is open. It is safe for concurrent use.
type Conn struct {
	nats        *nats.Conn
	shown       string // the URL, without credentials
	notice      func(message string)
	reconnected chan struct{}
	timing      timing
}

// A timing says how long each side waits for the other.
type timing struct {
	// poll is the longest that a member holds a request. It then sends what it has, even nothing,
	// so that a slow search can be told from a dead member.
	poll time.Duration
	// These are how long a caller waits for its first reply, for any later one, and for a replica to answer a roll
	// call. The first is short since the retry costs little.
	first, reply, rollCall time.Duration
	// lease is how long a member works for a caller of which it hears nothing.
	lease time.Duration
}

func usualTiming() timing {
	return timing{
		poll: 100 * time.Millisecond, first: time.Second, reply: 3 * time.Second, rollCall: 2 * time.Second,
		lease: 15 * time.Second,
	}
}

// Dial connects to a NATS server, or to one of several whose URLs are divided by commas. It takes credentials
// from the URL, and from the variables that the NATS command line reads. notice is told when the hub goes and
// comes back.
func Dial(urls string, notice func(message string)) (*Conn, error) {
	c := &Conn{shown: Redact(urls), notice: notice, reconnected: make(chan struct{}, 1), timing: usualTiming()}
	if strings.Trim(urls, ", ") == "" { // which NATS would take for its default
		return nil, errors.New("the hub's URL is missing: give one such as --cluster nats://127.0.0.1:4222")
	}
	options, err := credentials()
	if err != nil {
		return nil, err
	}
	const pause = 200 * time.Millisecond
	options = append(options,
		nats.Name("sigsearch"), nats.PingInterval(5*time.Second), nats.NoCallbacksAfterClientClose(),
		nats.MaxReconnects(-1), nats.ReconnectWait(pause), nats.ReconnectJitter(pause/2, pause),
		nats.IgnoreAuthErrorAbort(),
		nats.ReconnectBufSize(-1), // without a hub a request fails at once, and is not sent late
		nats.DisconnectErrHandler(func(*nats.Conn, error) { notice("lost the hub at " + c.shown + "; trying again") }),
		nats.ReconnectHandler(func(*nats.Conn) {
			notice("connected to the hub again")
			select {
			case c.reconnected <- struct{}{}:
			default:
			}
		}),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { notice(err.Error()) }),
	)
	if c.nats, err = nats.Connect(urls, options...); err != nil {
		return nil, c.explainDial(err)
	}
	return c, nil
}

func credentials() (options []nats.Option, err error) {
	if token := os.Getenv("NATS_TOKEN"); token != "" {
		options = append(options, nats.Token(token))
	}
	if user := os.Getenv("NATS_USER"); user != "" {
		options = append(options, nats.UserInfo(user, os.Getenv("NATS_PASSWORD")))
	}
	if file := os.Getenv("NATS_CREDS"); file != "" {
		options = append(options, nats.UserCredentials(file))
	}
	if file := os.Getenv("NATS_NKEY"); file != "" {
		option, err := nats.NkeyOptionFromSeed(file)
		if err != nil {
			return nil, fmt.Errorf("cannot use the file that NATS_NKEY names: %w", err)
		}
		options = append(options, option)
	}
	if file := os.Getenv("NATS_CA"); file != "" {
		options = append(options, nats.RootCAs(file))
	}
	if file := os.Getenv("NATS_CERT"); file != "" {
		options = append(options, nats.ClientCert(file, os.Getenv("NATS_KEY")))
	}
	return options, nil
}

func (c *Conn) explainDial(err error) error {
	if _, misspelt := errors.AsType[*url.Error](err); misspelt { // whose text may hold a password
		return fmt.Errorf("%q is no URL of a hub: write one such as nats://127.0.0.1:4222", c.shown)
	}
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	network, isNetwork := errors.AsType[net.Error](err)
	switch {
	case errors.Is(err, nats.ErrAuthorization):
		return fmt.Errorf("the hub at %s refuses these credentials: set NATS_TOKEN, or NATS_USER and NATS_PASSWORD, "+
			"or NATS_CREDS", c.shown)
	case untrusted:
		return fmt.Errorf("the hub at %s is not trusted (%w): set NATS_CA to the file of its authority", c.shown, err)
	case errors.Is(err, nats.ErrNoServers), isNetwork && network.Timeout():
		return &HubError{c.shown}
	}
	return fmt.Errorf("cannot connect to the hub at %s: %w; check the URL, and the variables NATS_*",
		c.shown, opaque(err))
}

// opaque keeps only the text of an error of the connection. A command would take a broken pipe there for the end of
// its own output, and so exit as if all were well.
func opaque(err error) error {
	if err == nil {
		return nil
	}
	return errors.New(err.Error())
}

// Redact returns URLs without the credentials in them.
func Redact(urls string) string {
	return regexp.MustCompile(`(^|,)(\s*\w+://)?[^,]*@`).ReplaceAllString(urls, "$1$2")
}

// Close sends what is waiting to be sent, and disconnects.
func (c *Conn) Close() { c.nats.Close() }

// sleep reports whether so much time has passed before ctx ended.
func sleep(ctx context.Context, duration time.Duration) bool {
	select {
	case <-time.After(duration):
		return true
	case <-ctx.Done():
		return false
	}
}
