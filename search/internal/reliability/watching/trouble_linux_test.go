package watching

import (
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/watch"
	"github.com/sigsearch/sigsearch/internal/index/writer"
	"github.com/sigsearch/sigsearch/internal/store/vfs"
	"github.com/sigsearch/sigsearch/search"
	"github.com/sigsearch/sigsearch/search/internal/reliability"
)

func TestOverflow(t *testing.T) {
	setting, err := os.ReadFile("/proc/sys/fs/inotify/max_queued_events")
	queue, _ := strconv.Atoi(strings.TrimSpace(string(setting)))
	if err != nil || queue > 1<<17 {
		t.Skip("the system's event queue is of unknown size, or takes too long to fill")
	}
	stalled, resume := make(chan struct{}), make(chan struct{})
	var opts watch.Options
	var once atomic.Bool
	opts.BeforeAdd(func(path string) error {
		if filepath.Base(path) == "stall" && !once.Swap(true) {
			close(stalled)
			<-resume
		}
		return nil
	})
	w := start(t, map[string]string{"noise/0": "", "noise/1": "", "a/f": "hay", "b/c/f": "hay"}, opts)
	w.settle()
	w.Write("stall/f", "")
	<-stalled
	var noise [2]*os.File // equal events in a row would count as one
	for i := range noise {
		noise[i], err = os.OpenFile(w.Path(fmt.Sprint("noise/", i)), os.O_WRONLY, 0)
		indextest.Must(t, err)
		defer noise[i].Close()
	}
	const readAhead = 2 * 4096
	for i := range queue + readAhead {
		_, err := noise[i%2].WriteAt([]byte("x"), 0)
		indextest.Must(t, err)
	}
	w.Write("a/f", "needle")
	w.Rename("b", "d")
	close(resume)
	w.expect("a/f")
	w.awaitNotice("too many changes")
	w.expectAlways("a/f")
	w.Write("d/c/f", "needle")
	w.expectAlways("a/f d/c/f")
}

func TestWatchLimit(t *testing.T) {
	var raised atomic.Bool
	var opts watch.Options
	opts.BeforeAdd(func(path string) error {
		if filepath.Base(path) == "beyond" && !raised.Load() {
			return syscall.ENOSPC
		}
		return nil
	})
	w := start(t, map[string]string{"f": "hay", "beyond/deep/f": "hay"}, opts)
	w.awaitNotice("max_user_watches")
	w.Write("beyond/deep/f", "needle")
	if w.expect("beyond/deep/f").Watched {
		t.Error("the watcher answers for folders that it cannot see")
	}
	w.Write("f", "more hay")
	w.awaitIndexed()
	raised.Store(true)
	w.Write("f", "needle")
	w.expectAlways("beyond/deep/f f")
	w.Write("beyond/deep/f", "hay")
	w.expectAlways("f")
}

func TestNoWatchAtAll(t *testing.T) {
	var opts watch.Options
	opts.BeforeAdd(func(string) error { return syscall.ENOSPC })
	w := start(t, map[string]string{"f": "hay"}, opts)
	w.awaitNotice("max_user_watches")
	w.Write("f", "needle")
	w.expect("f")
}

func TestFollowedLinks(t *testing.T) {
	follow := writer.Options{Configure: func(s *index.Settings) { s.Follow = true }}
	w := start(t, map[string]string{"../outside": "hay"}, watch.Options{Update: follow})
	w.awaitNotice("links are followed")
	indextest.Must(t, os.Symlink("../outside", w.Path("link")))
	w.awaitIndexed()
	w.Write("../outside", "needle")
	w.expect("link")
}

type fullDisk struct {
	vfs.OS
	full *atomic.Bool
}

func (d fullDisk) Create(path string) (vfs.File, error) {
	if d.full.Load() {
		return nil, syscall.ENOSPC
	}
	return d.OS.Create(path)
}

func TestFailedUpdateLosesNoChange(t *testing.T) {
	var full atomic.Bool
	w := start(t, map[string]string{"a/f": "hay"}, watch.Options{Update: writer.Options{FS: fullDisk{full: &full}}})
	w.settle()
	full.Store(true)
	w.Write("a/f", "needle")
	w.awaitNotice("no space left")
	if !w.expect("a/f").Watched {
		t.Error("the watcher no longer answers")
	}
	if err := w.health(time.Minute); err == nil {
		t.Error("the watcher is healthy though its update failed")
	}
	full.Store(false)
	w.expectAlways("a/f")
	indextest.Must(t, w.health(time.Minute))
}

func TestSocket(t *testing.T) {
	// The name of the test makes the path too long for a socket's address.
	t.Run(strings.Repeat("long", 25), func(t *testing.T) {
		var full atomic.Bool
		opts := watch.Options{Update: writer.Options{FS: fullDisk{full: &full}}}
		w := start(t, map[string]string{"a/f": "hay", "b/f": "hay"}, opts)
		w.settle()
		full.Store(true) // so that the change stays pending
		w.Write("a/f", "needle")
		var answer *watch.Answer
		w.await("an answer in time", func() bool {
			answer = new(watch.Client).AskSocket(w.Location)
			return answer != nil
		})
		s, err := index.Open(w.Location, nil)
		indextest.Must(t, err)
		defer s.Close()
		if unchanged := answer.Unchanged(s); unchanged("") || unchanged("a") || !unchanged("b") {
			t.Errorf("the answer is %+v", answer)
		}
	})
}

func TestSearchFallsBack(t *testing.T) {
	for name, pose := range map[string]func(*net.UnixListener){
		"dead":    func(l *net.UnixListener) { l.SetUnlinkOnClose(false); _ = l.Close() },
		"stopped": func(*net.UnixListener) {},
		"dying": func(l *net.UnixListener) {
			go func() {
				if conn, err := l.Accept(); err == nil {
					_, _ = conn.Write([]byte{2, 1, 0})
					_ = conn.Close()
				}
			}()
		},
	} {
		t.Run(name, func(t *testing.T) {
			tree := indextest.NewTree(t, map[string]string{"a/f": "hay"})
			_, err := writer.Update(t.Context(), tree.Location, writer.Options{})
			indextest.Must(t, err)
			t.Chdir(tree.Dir)
			listener, err := net.ListenUnix("unix", &net.UnixAddr{Name: "watch.sock"})
			indextest.Must(t, err)
			defer listener.Close()
			pose(listener)
			tree.Write("a/f", "needle")
			results := reliability.Agree(t, reliability.Open(t, tree), "needle", search.Options{})
			if len(results.Files) != 1 || results.Watched {
				t.Errorf("got %+v", results)
			}
		})
	}
}

// The source of macOS runs here on inotify, and counts descriptors as if it were kqueue.
func TestDescriptorLimit(t *testing.T) {
	var opts watch.Options
	opts.UsePortable(80)
	w := start(t, map[string]string{"a/f": "hay"}, opts)
	w.settle()
	for i := range 80 {
		w.Write(fmt.Sprint("a/", i), "hay")
	}
	w.awaitNotice("raise ulimit -n")
	w.Write("a/f", "needle")
	w.expect("a/f")
	w.Remove("a")
	w.Write("b/f", "needle")
	w.expectAlways("b/f")
}

func TestWriteThroughAMapping(t *testing.T) {
	w := start(t, map[string]string{"a/f": "straws"}, watch.Options{})
	data, unmap := w.Map("a/f")
	w.settle()
	copy(data, "needle")
	unmap()
	w.expect("a/f")
}

func TestStuckWatcherIsUnhealthy(t *testing.T) {
	stalled, resume := make(chan struct{}), make(chan struct{})
	var opts watch.Options
	opts.BeforeAdd(func(path string) error {
		if filepath.Base(path) == "stall" {
			close(stalled)
			<-resume
		}
		return nil
	})
	w := start(t, nil, opts)
	w.Write("stall/f", "")
	<-stalled
	stuck := w.health(10 * time.Millisecond)
	close(resume)
	resumed := w.health(time.Minute)
	indextest.Must(t, w.stop())
	const want = "the watcher does not respond; <nil>; the watcher is not running"
	if got := fmt.Sprint(stuck, "; ", resumed, "; ", w.health(time.Minute)); got != want {
		t.Errorf("its health was %q, want %q", got, want)
	}
}

// A search may open an index that is newer than the watcher's answer, and has folders that are not watched yet.
func TestFolderMadeBeforeItsParentIsWatched(t *testing.T) {
	var full atomic.Bool
	opts := watch.Options{Update: writer.Options{FS: fullDisk{full: &full}}}
	opts.BeforeAdd(func(path string) error {
		if filepath.Base(path) != "new" {
			return nil
		}
		full.Store(true) // so that the watcher's own update does not end
		return os.Mkdir(filepath.Join(path, "sub"), 0o700)
	})
	w := start(t, nil, opts)
	w.Write("new/f", "hay")
	w.awaitNotice("no space left")
	_, err := writer.Update(t.Context(), w.Location, writer.Options{})
	indextest.Must(t, err)
	w.Write("new/sub/f", "needle")
	w.expect("new/sub/f")
}
