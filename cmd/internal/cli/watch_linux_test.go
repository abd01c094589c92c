package cli

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/sys/unix"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
)

// hasEnded reports whether a process is gone, or only waits to be collected.
func hasEnded(process int) bool {
	stat, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", process))
	return err != nil || strings.Contains(string(stat), ") Z ")
}

func TestDetachedWatcherKeepsNothingOfItsCaller(t *testing.T) {
	w := newWatchedTree(t)
	read, write, err := os.Pipe()
	indextest.Must(t, err)
	defer read.Close()
	caller := w.command("watch", "--detach")
	caller.ExtraFiles, caller.SysProcAttr = []*os.File{write}, &syscall.SysProcAttr{Setsid: true}
	indextest.Must(t, caller.Run())
	indextest.Must(t, write.Close())
	indextest.Must(t, read.SetReadDeadline(time.Now().Add(time.Minute)))
	_, err = io.ReadAll(read)
	indextest.Must(t, err)

	process := w.status().Watcher.PID
	session, _ := unix.Getsid(process)
	if current, _ := os.Readlink(fmt.Sprintf("/proc/%d/cwd", process)); session != process || current != "/" {
		t.Errorf("process %d is in session %d and folder %q", process, session, current)
	}
}

func TestDetachedWatcherEndsWithItsFolder(t *testing.T) {
	for name, remove := range map[string]func(w watchedTree) error{
		"index removed": func(w watchedTree) error { return os.RemoveAll(w.Dir) },
		"tree removed":  func(w watchedTree) error { return os.RemoveAll(w.Root) },
		"parent moved": func(w watchedTree) error {
			return os.Rename(filepath.Dir(w.Root), filepath.Join(w.t.TempDir(), "moved"))
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWatchedTree(t)
			w.expect("watch --detach", 0, "ready")
			process := w.status().Watcher.PID
			indextest.Must(t, remove(w))
			await(t, "the end of the watcher", func() bool { return hasEnded(process) })
			if _, err := os.Stat(w.Dir); err == nil {
				t.Error("the index is there again")
			}
		})
	}
}

func TestWatcherIsSuggestedOnlyToPeople(t *testing.T) {
	terminal, err := os.OpenFile("/dev/ptmx", os.O_RDWR|syscall.O_NOCTTY, 0)
	if err != nil {
		t.Skip("there is no terminal:", err)
	}
	defer terminal.Close()
	w := newWatchedTree(t)
	suggestion := func(stderr io.Writer, took time.Duration) string {
		var text strings.Builder
		cmd := &cobra.Command{}
		cmd.SetErr(stderr)
		suggestWatcher(cmd, &text, took, []string{w.Path("a")}, indexFlag(w.Dir))
		return text.String()
	}
	unwanted := suggestion(terminal, time.Second) // there is no index
	w.expect("index", 0, "")
	if got := suggestion(terminal, time.Second); !strings.Contains(got, "1000 ms; to skip that, run: sigsearch watch") {
		t.Errorf("a slow check gives %q", got)
	}
	unwanted += suggestion(io.Discard, time.Second) + suggestion(terminal, time.Millisecond)
	w.expect("watch --detach", 0, "ready")
	if unwanted += suggestion(terminal, time.Second); unwanted != "" {
		t.Errorf("it says %q", unwanted)
	}
}
