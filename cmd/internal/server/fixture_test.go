package server

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/search"
)

func sampleFiles() map[string]string {
	return map[string]string{
		"notes/barriers.txt": "Memory barriers order loads and stores.\nA barrier is not a lock.\n" +
			"Every memory barrier has a pair.\n",
		"notes/copy.txt": "Memory barriers order loads and stores.\nA fence is not a lock.\n" +
			"Every fence has a pair.\n",
		"reef.md":   "The Great Barrier Reef\n\nCoral has no memory, says the café owner.\n",
		"other.txt": "Nothing else matters.\n",
	}
}

func writeFiles(t *testing.T, dir string, files map[string]string) string {
	t.Helper()
	for name, text := range files {
		path := filepath.Join(dir, name)
		must(t, os.MkdirAll(filepath.Dir(path), 0o700))
		must(t, os.WriteFile(path, []byte(text), 0o600))
	}
	return dir
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// folderOptions are those of a server and of the folder that it serves.
type folderOptions struct {
	Options
	Watch search.WatchOptions
}

func testOptions() folderOptions {
	return folderOptions{
		Options{Listen: "127.0.0.1:0", Timeout: time.Minute, Ready: func(string) {}, Notice: func(string) {}},
		search.WatchOptions{Updated: func(search.UpdateReport) {}, Notice: func(string) {}},
	}
}

func runFolder(ctx context.Context, dir string, opts folderOptions) error {
	folder, err := backend.OpenFolder(dir, backend.FolderOptions{WatchOptions: opts.Watch})
	if err != nil {
		return err
	}
	defer folder.Close()
	return Run(ctx, folder, opts.Options)
}

// A site is a server that runs until stop is called, or the test ends.
type site struct {
	url  string // without the last slash
	stop func()
}

func start(t *testing.T, dir string, opts folderOptions) site {
	t.Helper()
	return startRunning(t, func(ctx context.Context, ready func(url string)) error {
		opts.Ready = ready
		return runFolder(ctx, dir, opts)
	})
}

func startRunning(t *testing.T, run func(ctx context.Context, ready func(url string)) error) site {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	ready, ended := make(chan string, 1), make(chan struct{})
	go func() {
		defer close(ended)
		if err := run(ctx, func(url string) { ready <- url }); err != nil {
			t.Error("the server failed:", err)
		}
	}()
	stop := func() {
		cancel()
		<-ended
	}
	t.Cleanup(stop)
	select {
	case url := <-ready:
		return site{strings.TrimSuffix(url, "/"), stop}
	case <-ended:
		t.FailNow()
		return site{}
	}
}

func startSample(t *testing.T) site {
	t.Helper()
	return start(t, writeFiles(t, t.TempDir(), sampleFiles()), testOptions())
}

type reply struct {
	status int
	header http.Header
	body   []byte
}

// send takes headers as pairs of name and value.
func (s site) send(t *testing.T, method, path string, headers ...string) reply {
	t.Helper()
	request, err := http.NewRequestWithContext(t.Context(), method, s.url+path, nil)
	must(t, err)
	for ; len(headers) > 0; headers = headers[2:] {
		request.Header.Set(headers[0], headers[1])
	}
	request.Host = request.Header.Get("Host")
	response, err := (&http.Transport{DisableKeepAlives: true}).RoundTrip(request)
	must(t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	must(t, err)
	return reply{response.StatusCode, response.Header, body}
}

func fetch[Answer any](t *testing.T, s site, path string, status int) (answer Answer) {
	t.Helper()
	got := s.send(t, http.MethodGet, path)
	if got.status != status || got.header.Get("Content-Type") != jsonType {
		t.Fatalf("%s gave %d as %s, want %d as JSON: %s",
			path, got.status, got.header.Get("Content-Type"), status, got.body)
	}
	must(t, json.Unmarshal(got.body, &answer))
	return answer
}

// found returns the paths that a search finds, with spaces between them.
func (s site) found(t *testing.T, parameters string) string {
	t.Helper()
	var paths []string
	for _, file := range fetch[searchAnswer](t, s, "/api/search?"+parameters, http.StatusOK).Files {
		paths = append(paths, file.Path)
	}
	return strings.Join(paths, " ")
}

// bracketed returns a line's text with its matches in square brackets.
func bracketed(l line) string {
	var text string
	done := 0
	for _, match := range l.Matches {
		text, done = text+l.Text[done:match.Start]+"["+l.Text[match.Start:match.End]+"]", match.End
	}
	return text + l.Text[done:]
}
