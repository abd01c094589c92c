package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/sigsearch/sigsearch/cmd/internal/printer"
	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index/watch"
)

// A watchedTree is a folder in which a test runs the real program.
type watchedTree struct {
	indextest.Tree
	t *testing.T
}

func newWatchedTree(t *testing.T) watchedTree {
	t.Parallel()
	w := watchedTree{indextest.NewTree(t, map[string]string{"a/f": "hay", ".hidden": "straw"}), t}
	t.Cleanup(func() { _ = w.command("watch", "--stop").Run() })
	return w
}

func (w watchedTree) command(args ...string) *exec.Cmd {
	cmd := exec.Command("sigsearch", args...)
	cmd.Dir = w.Root
	cmd.Env = append(os.Environ(), "SIGSEARCH_INDEX=", "GORACE=atexit_sleep_ms=0", "XDG_CACHE_HOME="+w.t.TempDir())
	return cmd
}

// expect runs a command, and returns once its pipes are closed: a detached watcher must not keep them.
func (w watchedTree) expect(args string, status int, part string) string {
	w.t.Helper()
	cmd := w.command(strings.Fields(args)...)
	output, _ := cmd.CombinedOutput()
	if got := cmd.ProcessState.ExitCode(); got != status || !strings.Contains(string(output), part) {
		w.t.Errorf("%s exits with %d and prints %q, want %d and %q", args, got, output, status, part)
	}
	return string(output)
}

func (w watchedTree) status() (status printer.Status) {
	w.t.Helper()
	indextest.Must(w.t, json.Unmarshal([]byte(w.expect("status --json", 0, "")), &status))
	return status
}

// start runs a command until the test ends, and waits until its watcher is ready.
func (w watchedTree) start(args ...string) *exec.Cmd {
	cmd := w.command(args...)
	indextest.Must(w.t, cmd.Start())
	w.t.Cleanup(func() { _, _ = cmd.Process.Kill(), cmd.Wait() })
	await(w.t, "a watcher", func() bool { found := watch.Find(w.Dir); return found != nil && found.Ready })
	return cmd
}

func await(t *testing.T, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("still waiting for", what)
		}
	}
}

func TestDetachAndStop(t *testing.T) {
	w := newWatchedTree(t)
	w.expect("watch --stop", 0, "no watcher")
	w.expect("watch --detach --stop", 2, "give one of them")
	w.expect("watch --detach --language klingon", 2, "klingon")
	if _, err := os.Stat(w.Dir); err == nil {
		t.Error("a command that started no watcher made an index")
	}

	w.expect("watch --detach --hidden", 0, "the watcher is ready")
	status := w.status()
	first := status.Watcher
	if first == nil || !first.Ready || !status.Settings.Hidden || status.Watched != (runtime.GOOS == "linux") {
		t.Fatalf("after --detach the status is %+v", status)
	}
	w.expect("status", 0, first.Log)
	w.expect("watch --detach", 0, fmt.Sprintf("running already: sigsearch watch, process %d,", first.PID))
	w.Write("b/g", "needle")
	await(t, "the update in the log", func() bool {
		log, _ := os.ReadFile(first.Log)
		return strings.Contains(string(log), "1 added")
	})
	w.expect("search --cached needle", 0, "g:1:needle")

	w.expect("watch --stop", 0, fmt.Sprintf("(process %d)", first.PID))
	if status := w.status(); status.Watcher != nil || status.Watched {
		t.Errorf("after --stop the status is %+v", status)
	}
}

func TestDetachesAtOnceStartOneWatcher(t *testing.T) {
	w := newWatchedTree(t)
	var outputs [3]string
	var group sync.WaitGroup
	for i := range outputs {
		group.Go(func() { outputs[i] = w.expect("watch --detach", 0, "running since") })
	}
	group.Wait()
	if all := strings.Join(outputs[:], ""); strings.Count(all, "the watcher is ready") != 1 {
		t.Errorf("they print:\n%s", all)
	}
}

func TestDetachSaysWhyItFailed(t *testing.T) {
	w := newWatchedTree(t)
	w.expect("index", 0, "")
	indextest.Must(t, os.Mkdir(filepath.Join(w.Dir, "watch.json.new"), 0o700))
	if output := w.expect("watch --detach", 2, "failed to start"); !strings.Contains(output, "watch.json.new") {
		t.Errorf("%q does not name the cause", output)
	}
}

func TestStopEndsAWatcherInTheForeground(t *testing.T) {
	w := newWatchedTree(t)
	watcher := w.start("watch")
	w.expect("watch --stop a", 0, "stopped")
	indextest.Must(t, watcher.Wait())
}

func TestStopLeavesAServerRunning(t *testing.T) {
	w := newWatchedTree(t)
	server := w.start("serve", "--listen", "127.0.0.1:0")
	w.expect("watch --stop", 2, fmt.Sprintf("part of `sigsearch serve` (process %d)", server.Process.Pid))
	w.expect("watch --detach", 0, "running already: sigsearch serve")
}

// What a killed watcher leaves behind names a process that may be another by now.
func TestKilledWatcherCountsAsNone(t *testing.T) {
	w := newWatchedTree(t)
	watcher := w.start("watch")
	request := fmt.Sprintln(watcher.Process.Pid, watch.Find(w.Dir).Since.UnixNano())
	_, _ = watcher.Process.Kill(), watcher.Wait()
	indextest.Must(t, os.WriteFile(filepath.Join(w.Dir, "watch.stop"), []byte(request), 0o600))
	w.expect("watch --stop", 0, "no watcher")
	w.expect("watch --detach", 0, "the watcher is ready")
	if w.status().Watcher == nil {
		t.Error("the request to an earlier watcher has stopped this one")
	}
}

func TestLogIsBounded(t *testing.T) {
	const limit, messages = 200, 50
	path := filepath.Join(t.TempDir(), logName)
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
	indextest.Must(t, err)
	defer file.Close()
	log := &boundedLog{file: file, path: path, limit: limit}
	for i := range messages {
		fmt.Fprintln(log, "message", i)
	}
	older, _ := os.ReadFile(path + ".1")
	newer, _ := os.ReadFile(path)
	lines := strings.Split(strings.TrimSpace(string(older)+string(newer)), "\n")
	for i, line := range lines {
		if !strings.HasSuffix(line, fmt.Sprint(" message ", messages-len(lines)+i)) {
			t.Errorf("line %d is %q", i, line)
		}
	}
	if len(older) < limit/2 || max(len(older), len(newer)) > limit {
		t.Errorf("the files have %d and %d bytes", len(older), len(newer))
	}
}
