package server

import (
	"context"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/sigsearch/sigsearch/search"
)

func TestSecondServerTakesOverTheWatch(t *testing.T) {
	t.Parallel()
	dir := writeFiles(t, t.TempDir(), sampleFiles())
	first := start(t, dir, testOptions())
	opts, watching := testOptions(), make(chan struct{}, 10)
	opts.Watch.Updated = func(search.UpdateReport) { watching <- struct{}{} }
	second := start(t, dir, opts)
	if got := second.found(t, "q=coral"); got != "reef.md" || len(watching) > 0 {
		t.Errorf("beside the first server it found %q, and made %d updates", got, len(watching))
	}
	first.stop()
	select {
	case <-watching:
	case <-time.After(time.Minute):
		t.Error("the second server did not take over")
	}
}

func TestHealthFollowsTheWatcher(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("not every system lets an open folder be removed")
	}
	t.Parallel()
	dir := writeFiles(t, t.TempDir(), sampleFiles())
	s := start(t, dir, testOptions())
	await := func(status int, part string) {
		t.Helper()
		for deadline := time.Now().Add(time.Minute); ; time.Sleep(5 * time.Millisecond) {
			got := s.send(t, http.MethodGet, "/healthz")
			if got.status == status && strings.Contains(string(got.body), part) {
				return
			}
			if time.Now().After(deadline) {
				t.Fatalf("/healthz gives %d %s, want %d and %q", got.status, got.body, status, part)
			}
		}
	}
	await(http.StatusOK, "ok")
	// The watcher then stops for a second before it starts again.
	must(t, os.Remove(filepath.Join(dir, ".sigsearch", "watch.lock")))
	await(http.StatusServiceUnavailable, "not running")
	await(http.StatusOK, "ok")
}

func TestFailuresToStart(t *testing.T) {
	opts := testOptions()
	err := runFolder(t.Context(), t.TempDir()+"/missing", opts)
	if err == nil || !strings.Contains(err.Error(), "check the path") {
		t.Errorf("a missing directory gave %v", err)
	}
	opts.Listen = strings.TrimPrefix(startSample(t).url, "http://")
	err = runFolder(t.Context(), t.TempDir(), opts)
	if err == nil || !strings.Contains(err.Error(), "choose another address") {
		t.Errorf("a port in use gave %v", err)
	}
}

func TestSearchesRunOutOfTime(t *testing.T) {
	opts := testOptions()
	opts.Timeout = time.Nanosecond
	s := start(t, writeFiles(t, t.TempDir(), sampleFiles()), opts)
	for range 10 { // the time may run out before or after the wait for a turn
		got := fetch[httpError](t, s, "/api/search?q=reef", http.StatusServiceUnavailable)
		if !strings.Contains(got.Cause, "--timeout") {
			t.Fatalf("the cause is %q", got.Cause)
		}
	}
}

func TestWorkWaitsItsTurn(t *testing.T) {
	a := newAPI(nil, time.Millisecond)
	for range cap(a.working) {
		a.working <- struct{}{}
	}
	idle := func(context.Context, *parameters) (int, error) { return 0, nil }
	_, err := endpoint(a, &accessPolicy{}, idle)(httptest.NewRequest(http.MethodGet, "/", nil))
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("a request to a full server gave %v", err)
	}
}

// Work that never ends by itself must end when its caller leaves, or the server stops.
func TestEndlessWorkIsCancelled(t *testing.T) {
	t.Parallel()
	listener, g, err := listen(testOptions().Options)
	must(t, err)
	began, ended := make(chan struct{}), make(chan error)
	endless := endpoint(newAPI(nil, time.Minute), g, func(ctx context.Context, _ *parameters) (int, error) {
		began <- struct{}{}
		<-ctx.Done()
		ended <- ctx.Err()
		return 0, ctx.Err()
	})
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	stopped := make(chan error)
	routes := map[string]route{"/": endless}
	go func() { stopped <- serve(ctx, listener, &handler{g, routes}, testOptions().Options) }()

	for _, cause := range []string{"the caller left", "the server stopped"} {
		conn, err := net.Dial("tcp", listener.Addr().String())
		must(t, err)
		t.Cleanup(func() { _ = conn.Close() })
		_, err = conn.Write([]byte("GET / HTTP/1.1\r\nHost: localhost\r\n\r\n"))
		must(t, err)
		if <-began; cause == "the caller left" {
			must(t, conn.Close())
		} else {
			stop()
		}
		if err := <-ended; !errors.Is(err, context.Canceled) {
			t.Errorf("after %s, the work ended with %v", cause, err)
		}
	}
	must(t, <-stopped)
}
