package agent

import (
	"context"
	"iter"
	"os"
	"path/filepath"
	"runtime"
	"sync"
	"testing"

	"github.com/modelcontextprotocol/go-sdk/mcp"

	"github.com/sigsearch/sigsearch/cmd/internal/backend"
	"github.com/sigsearch/sigsearch/search"
)

func TestItAnswersWhileTheFirstIndexIsBuilt(t *testing.T) {
	dir := writeFiles(t, t.TempDir(), map[string]string{"a": "an otter"})
	building, goOn := make(chan struct{}), make(chan struct{})
	hold := sync.OnceFunc(func() { close(building); <-goOn })
	folder, updated := openFolder(t, dir, search.UpdateOptions{Progress: func(_, _ int64) { hold() }})
	c := connect(t, folder)
	<-building
	c.expect("search", arguments{"query": "otters"}, "1:an otter\n")
	c.expect("grep", arguments{"pattern": "ot+er"}, "1:an otter\n")
	c.expect("read", arguments{"path": "a"}, "1:an otter\n")
	close(goOn)
	<-updated
	c.expect("search", arguments{"query": "otters"}, "1:an otter\n\n[No more")
}

func TestItAnswersWithoutAPlaceForTheIndex(t *testing.T) {
	dir := writeFiles(t, t.TempDir(), map[string]string{"a": "an otter"})
	occupied := writeFiles(t, t.TempDir(), map[string]string{"b": ""})
	folder, _ := openFolder(t, dir, search.UpdateOptions{IndexPath: occupied})
	connect(t, folder).expect("search", arguments{"query": "otters"}, "1:an otter\n\n[There is no index")
}

func TestTheIndexOfAReadOnlyFolderIsInTheCache(t *testing.T) {
	if runtime.GOOS != "linux" || os.Geteuid() == 0 {
		t.Skip("this needs XDG_CACHE_HOME, and a user whom permissions stop")
	}
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	dir := writeFiles(t, t.TempDir(), map[string]string{"a": "an otter"})
	must(t, os.Chmod(dir, 0o500))
	defer func() { must(t, os.Chmod(dir, 0o700)) }()
	folder, updated := openFolder(t, dir, search.UpdateOptions{})
	c := connect(t, folder)
	<-updated
	c.expect("search", arguments{"query": "otters"}, "1:an otter\n\n[No more")
}

func TestTwoServersShareAFolder(t *testing.T) {
	t.Parallel()
	dir := writeFiles(t, t.TempDir(), map[string]string{"a": "an otter"})
	folder, updated := openFolder(t, dir, search.UpdateOptions{})
	first := connect(t, folder)
	<-updated
	folder, updated = openFolder(t, dir, search.UpdateOptions{})
	second := connect(t, folder)
	must(t, os.WriteFile(filepath.Join(dir, "a"), []byte("a badger"), 0o600))
	for _, c := range []client{first, second} {
		c.expect("search", arguments{"query": "badger OR otter"}, "a\n1:a badger\n\n[No more")
	}
	first.leave()
	<-updated // the second has taken over
}

// endless is a backend whose searches end only when they are cancelled.
type endless struct {
	backend.Backend
	started, ended chan struct{}
}

func (endless) Run(context.Context, func()) error { return nil }

func (e endless) Stream(
	ctx context.Context, _ string, _ search.Options, _ *search.Summary,
) iter.Seq2[search.File, error] {
	return func(yield func(search.File, error) bool) {
		close(e.started)
		<-ctx.Done()
		close(e.ended)
		yield(search.File{}, ctx.Err())
	}
}

func TestCancellingACallEndsItsSearch(t *testing.T) {
	e := endless{started: make(chan struct{}), ended: make(chan struct{})}
	c := connect(t, e)
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		<-e.started
		cancel()
	}()
	if _, err := c.CallTool(ctx, &mcp.CallToolParams{Name: "search", Arguments: arguments{"query": "a"}}); err == nil {
		t.Error("the call succeeded")
	}
	<-e.ended
	if tools, err := c.ListTools(t.Context(), nil); err != nil || len(tools.Tools) != 3 {
		t.Errorf("afterwards the tools are %v, %v", tools, err)
	}
}
