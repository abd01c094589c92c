package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
)

const program = "sigsearch-mcp"

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){program: main}) }

// sampleDir returns a folder to serve, with a file outside it.
func sampleDir(t *testing.T) string {
	t.Helper()
	t.Setenv("SIGSEARCH_INDEX", "")
	t.Setenv("GORACE", "atexit_sleep_ms=0")
	dir := filepath.Join(t.TempDir(), "dir")
	err := errors.Join(os.Mkdir(dir, 0o700),
		os.WriteFile(filepath.Join(dir, "notes.txt"), []byte("notes\nan otter swims\n"), 0o600),
		os.WriteFile(filepath.Join(dir, "..", "outside"), []byte("secret"), 0o600))
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestWithTheClientOfNPM(t *testing.T) {
	const find = `require.resolve("@modelcontextprotocol/sdk/client/index.js")`
	if exec.CommandContext(t.Context(), "node", "-e", find).Run() != nil {
		t.Skip("this needs node, and npm's @modelcontextprotocol/sdk on NODE_PATH, as .ci/run has them")
	}
	client := exec.CommandContext(t.Context(), "node", filepath.Join("testdata", "client.cjs"), program, sampleDir(t))
	if out, err := client.CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, out)
	}
}

func TestItEndsWhenTheClientLeaves(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	server := exec.CommandContext(ctx, program, "mcp", sampleDir(t))
	var messages strings.Builder
	server.Stderr = &messages
	in, errIn := server.StdinPipe()
	out, errOut := server.StdoutPipe()
	if err := errors.Join(errIn, errOut, server.Start()); err != nil {
		t.Fatal(err)
	}
	fmt.Fprintln(in, `{"jsonrpc": "2.0", "id": 1, "method": "ping"}`)
	answer, _ := bufio.NewReader(out).ReadString('\n')
	if err := errors.Join(in.Close(), server.Wait()); err != nil || messages.Len() > 0 ||
		!strings.Contains(answer, `"result"`) {
		t.Errorf("it answered %q, and ended with %v and %q", answer, err, &messages)
	}
}

func TestItDoesNotIndexTheHomeFolderUnasked(t *testing.T) {
	home, _ := filepath.EvalSymlinks(sampleDir(t))
	t.Setenv("HOME", home)
	t.Setenv("USERPROFILE", home)
	t.Chdir(home)
	out, err := exec.CommandContext(t.Context(), program, "mcp").CombinedOutput()
	if err == nil || !strings.Contains(string(out), "name the folder") {
		t.Errorf("it ended with %v and %q", err, out)
	}
}
