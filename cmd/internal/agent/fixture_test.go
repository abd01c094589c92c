package agent

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"unicode/utf8"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/search"
)

// arguments are those of a call, as a model would write them.
type arguments = map[string]any

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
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

// openFolder returns a backend as the mcp command makes it, and a channel that tells of its updates.
func openFolder(t *testing.T, dir string, update search.UpdateOptions) (*backend.Folder, <-chan struct{}) {
	t.Helper()
	updated := make(chan struct{}, 100)
	folder, err := backend.OpenFolder(dir, backend.FolderOptions{NoFollow: true, WatchOptions: search.WatchOptions{
		UpdateOptions: update, Updated: func(search.UpdateReport) { updated <- struct{}{} }, Notice: func(string) {},
	}})
	must(t, err)
	t.Cleanup(func() { _ = folder.Close() })
	return folder, updated
}

// A client talks to a server, which runs until it leaves.
type client struct {
	*mcp.ClientSession
	t     *testing.T
	leave func()
}

func connect(t *testing.T, answers backend.Backend) client {
	t.Helper()
	serverIn, clientOut := io.Pipe()
	clientIn, serverOut := io.Pipe()
	ended := make(chan error, 1)
	go func() {
		ended <- Serve(context.Background(), answers, Options{In: serverIn, Out: serverOut, Notice: func(string) {}})
	}()
	transport := &mcp.IOTransport{Reader: clientIn, Writer: clientOut}
	session, err := mcp.NewClient(&mcp.Implementation{Name: "test"}, nil).Connect(t.Context(), transport, nil)
	must(t, err)
	leave := sync.OnceFunc(func() {
		_ = session.Close()
		if err := <-ended; err != nil {
			t.Error("the server failed:", err)
		}
	})
	t.Cleanup(leave)
	return client{session, t, leave}
}

// start serves some files, once they are indexed.
func start(t *testing.T, files map[string]string) client {
	t.Helper()
	folder, updated := openFolder(t, writeFiles(t, t.TempDir(), files), search.UpdateOptions{})
	c := connect(t, folder)
	<-updated
	return c
}

// try calls a tool, and holds its answer to the size that the tools state.
func (c client) try(tool string, args arguments) (text string, isError bool) {
	c.t.Helper()
	result, err := c.CallTool(c.t.Context(), &mcp.CallToolParams{Name: tool, Arguments: args})
	must(c.t, err)
	text = result.Content[0].(*mcp.TextContent).Text
	if len(text) > 24_000 || !utf8.ValidString(text) {
		c.t.Errorf("%s with %.80v gave %d bytes: %.200q", tool, args, len(text), text)
	}
	return text, result.IsError
}

func (c client) call(tool string, args arguments) string {
	c.t.Helper()
	text, isError := c.try(tool, args)
	if isError {
		c.t.Fatalf("%s with %v failed: %s", tool, args, text)
	}
	return text
}

func (c client) expect(tool string, args arguments, want string) {
	c.t.Helper()
	if got := c.call(tool, args); !strings.Contains(got, want) {
		c.t.Errorf("%s with %v gave\n%s\nwant\n%s", tool, args, got, want)
	}
}

// pages repeats a call as its notes advise, and returns the lines of all the answers, without notes and empty lines.
func (c client) pages(tool string, args arguments) (lines []string) {
	c.t.Helper()
	for more := true; more; {
		more = false
		for line := range strings.SplitSeq(c.call(tool, args), "\n") {
			if !strings.HasPrefix(line, "[") && line != "" {
				lines = append(lines, line)
			} else if strings.Contains(line, "For more") || strings.Contains(line, "For the rest") {
				delete(args, "start_byte")
				for _, advice := range regexp.MustCompile(`(\w+)=(\d+)`).FindAllStringSubmatch(line, -1) {
					args[advice[1]], _ = strconv.Atoi(advice[2])
					more = true
				}
			}
		}
	}
	return lines
}
