//go:build unix

package cli

import (
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
)

const killableArgs = "SIGSEARCH_TEST_KILLABLE"

// TestKillableMain is the program itself, in the processes that these tests start.
func TestKillableMain(t *testing.T) {
	args, ok := os.LookupEnv(killableArgs)
	if !ok {
		t.Skip("it runs only as a child of other tests")
	}
	os.Args = append(os.Args[:1], strings.Fields(args)...)
	Main(Extension{})
}

type killable struct {
	indextest.Tree
	t *testing.T
}

func (k killable) command(args string) *exec.Cmd {
	self, err := os.Executable()
	indextest.Must(k.t, err)
	cmd := exec.Command(self, "-test.run=^TestKillableMain$")
	cmd.Dir = k.Root
	cmd.Env = append(os.Environ(), killableArgs+"="+args, "SIGSEARCH_INDEX=", "GORACE=atexit_sleep_ms=0")
	return cmd
}

func (k killable) start(cmd *exec.Cmd) *exec.Cmd {
	indextest.Must(k.t, cmd.Start())
	k.t.Cleanup(func() { k.end(cmd, syscall.SIGKILL) })
	return cmd
}

func (k killable) end(cmd *exec.Cmd, signal syscall.Signal) (status int) {
	_ = cmd.Process.Signal(signal)
	_ = cmd.Wait()
	return cmd.ProcessState.ExitCode()
}

func (k killable) output(args string) (string, int) {
	cmd := k.command(args)
	output, _ := cmd.CombinedOutput()
	return string(output), cmd.ProcessState.ExitCode()
}

func (k killable) expect(args string, status int, part string) {
	k.t.Helper()
	if output, got := k.output(args); got != status || !strings.Contains(output, part) {
		k.t.Fatalf("%s exits with %d and prints %q, want %d and %q", args, got, output, status, part)
	}
}

func (k killable) awaitOutput(args, part string) {
	k.t.Helper()
	await(k.t, part, func() bool {
		output, _ := k.output(args)
		return strings.Contains(output, part)
	})
}

func (k killable) segments() int {
	names, _ := filepath.Glob(filepath.Join(k.Dir, "*.seg"))
	return len(names)
}

func TestKilledMidBuild(t *testing.T) {
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGINT} {
		for earlier := range 2 {
			t.Run(fmt.Sprint(signal, " with ", earlier, " segments"), func(t *testing.T) {
				k := killable{indextest.NewTree(t, map[string]string{"small/f": "needle"}), t}
				if earlier > 0 {
					k.expect("index", 0, "1 added")
				}
				// Links make far more text than can be indexed before the signal.
				k.Write("large/0", strings.Repeat(indextest.Text(rand.New(rand.NewPCG(1, 1)), 1000), 1000))
				for i := 1; i < 500; i++ {
					indextest.Must(t, os.Link(k.Path("large/0"), k.Path(fmt.Sprint("large/", i))))
				}
				writer := k.start(k.command("index"))
				await(k.t, "a new segment", func() bool { return k.segments() > earlier })
				indextest.Must(t, writer.Process.Signal(syscall.SIGSTOP))
				k.expect("index", 2, "another writer")
				k.expect("search needle small", 0, "f:1:needle")
				indextest.Must(t, writer.Process.Signal(syscall.SIGCONT))
				status := k.end(writer, signal)
				if tidy := k.segments() == earlier; status == 0 || tidy != (signal == syscall.SIGINT) {
					t.Fatalf("the writer exited with %d and left %d segments", status, k.segments())
				}

				k.Remove("large")
				k.expect("search needle", 0, "f:1:needle")
				k.expect("index", 0, fmt.Sprint(1-earlier, " added"))
				if k.expect("check", 0, "sound"); k.segments() != 1 {
					t.Errorf("%d segments are left", k.segments())
				}
			})
		}
	}
}

func TestStoppedAndKilledWatcher(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("searches ask a watcher only on Linux")
	}
	k := killable{indextest.NewTree(t, map[string]string{"a/f": "hay"}), t}
	watcher := k.start(k.command("watch"))
	k.awaitOutput("status", "watched")
	k.expect("watch", 2, "a watcher")
	k.Write("a/f", "running")
	k.expect("search running", 0, "a/f")

	indextest.Must(t, watcher.Process.Signal(syscall.SIGSTOP))
	k.Write("a/f", "stopped")
	k.expect("search stopped", 0, "a/f")
	k.end(watcher, syscall.SIGKILL)
	k.Write("a/f", "killed")
	k.expect("search killed", 0, "a/f")

	watcher = k.start(k.command("watch"))
	k.awaitOutput("status", "watched")
	k.expect("search --cached killed", 0, "a/f")
	if status := k.end(watcher, syscall.SIGTERM); status != 0 {
		t.Errorf("the watcher exited with %d", status)
	}
	if _, err := os.Stat(filepath.Join(k.Dir, "watch.sock")); err == nil {
		t.Error("the watcher left its socket")
	}
}

func TestWatcherLoggingIntoItsTree(t *testing.T) {
	k := killable{indextest.NewTree(t, map[string]string{"f": "hay"}), t}
	log, err := os.Create(k.Path("nohup.out"))
	indextest.Must(t, err)
	defer log.Close()
	watcher := k.command("watch")
	watcher.Stdout = log
	k.start(watcher)
	k.awaitOutput("search --cached indexed", "nohup.out:1:")
	k.end(watcher, syscall.SIGTERM)
	if text, _ := os.ReadFile(log.Name()); strings.Count(string(text), "\n") != 1 {
		t.Errorf("the watcher reports on its own output:\n%s", text)
	}
}

func TestWatcherWithAFullPipeHeedsSIGTERM(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("status shows a watcher only on Linux")
	}
	t.Parallel()
	k := killable{indextest.NewTree(t, map[string]string{"f": "needle"}), t}
	unread, full, err := os.Pipe()
	indextest.Must(t, err)
	defer unread.Close()
	defer full.Close()
	indextest.Must(t, full.SetWriteDeadline(time.Now().Add(200*time.Millisecond)))
	_, _ = full.Write(make([]byte, 4<<20)) // as much as fits
	watcher := k.command("watch")
	watcher.Stdout = full
	k.start(watcher)
	k.awaitOutput("status", "watched")
	defer time.AfterFunc(time.Minute, func() { _ = watcher.Process.Kill() }).Stop()
	if status := k.end(watcher, syscall.SIGTERM); status != 0 {
		t.Errorf("the watcher exited with %d", status)
	}
}
