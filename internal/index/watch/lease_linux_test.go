package watch

import (
	"context"
	"fmt"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index/writer"
)

// startWatcher watches a small tree until stop is called or the test ends.
func startWatcher(t *testing.T) (tree indextest.Tree, stop func()) {
	tree = indextest.NewTree(t, map[string]string{"a/f": "hay", "b/f": "hay", "../stick/f": "hay"})
	ctx, cancel := context.WithCancel(t.Context())
	var ended sync.WaitGroup
	ended.Go(func() { _ = Run(ctx, tree.Location, Options{Updated: func(writer.Report) {}, Notice: func(string) {}}) })
	stop = func() { cancel(); ended.Wait() }
	t.Cleanup(stop)
	return tree, stop
}

// awaitLease returns a client with a lease that it got through the socket, as another process would.
func awaitLease(t *testing.T, tree indextest.Tree) *Client {
	t.Helper()
	c := new(Client)
	t.Cleanup(c.Close)
	for deadline := time.Now().Add(time.Minute); !c.last.lease.holds(); time.Sleep(5 * time.Millisecond) {
		if c.AskSocket(tree.Location); time.Now().After(deadline) {
			t.Fatal("the watcher grants no lease")
		}
	}
	return c
}

// expectChange fails if there is an answer that calls a directory unchanged.
func expectChange(t *testing.T, a *Answer, before int, dir string) {
	t.Helper()
	if a != nil && a.generation == before && a.changes.unchanged(dir) {
		t.Errorf("the answer lacks the change in %q: %+v", dir, a.state)
	}
}

func TestLeaseEndsWithAnyChange(t *testing.T) {
	t.Parallel()
	tree, _ := startWatcher(t)
	// The event is either still in the kernel's queue, or the watcher has taken it.
	for round, wait := range []time.Duration{0, 20 * time.Millisecond, 0, 50 * time.Microsecond} {
		c := awaitLease(t, tree)
		before := c.last.answer.generation
		tree.Write("a/f", fmt.Sprint("needle", round))
		time.Sleep(wait)
		if c.last.lease.holds() {
			t.Errorf("the lease holds %v after a write", wait)
		}
		expectChange(t, c.AskSocket(tree.Location), before, "a")
		expectChange(t, c.Ask(tree.Location), before, "a")
	}
}

func TestLeaseSeesEventsThatTheWatcherHasNotTaken(t *testing.T) {
	t.Parallel()
	tree := indextest.NewTree(t, map[string]string{"f": "hay"})
	events, err := newSource()
	indextest.Must(t, err)
	defer events.close()
	indextest.Must(t, events.add(tree.Root))
	s := events.(*inotify)
	granted := newLease(s.fd)
	defer granted.end()
	s.mutex.Lock() // which stops the reader before it takes an event
	defer s.mutex.Unlock()
	if !granted.holds() {
		t.Fatal("the lease never held")
	}
	if tree.Write("f", "needle"); granted.holds() {
		t.Error("the lease holds after a write")
	}
}

func TestQuestionsOfOthersLeaveALeaseAlone(t *testing.T) {
	t.Parallel()
	tree, _ := startWatcher(t)
	for try := 0; ; try++ { // a lease may run out on a busy machine
		c := awaitLease(t, tree)
		answered := new(Client).AskSocket(tree.Location) != nil && new(Client).Ask(tree.Location) != nil
		if answered && c.last.lease.holds() {
			return
		}
		if try == 10 {
			t.Fatal("a question ends the lease")
		}
	}
}

func TestLeaseEndsWithItsWatcher(t *testing.T) {
	t.Parallel()
	tree, stop := startWatcher(t)
	c := awaitLease(t, tree)
	if stop(); c.Ask(tree.Location) != nil {
		t.Error("a stopped watcher answers")
	}
}

func TestLeaseEndsWithAMount(t *testing.T) {
	if !indextest.InNamespace(t, 0) {
		return
	}
	tree, _ := startWatcher(t)
	c := awaitLease(t, tree)
	before := c.last.answer.generation
	tree.Mount("bind", "../stick", "b", "")
	expectChange(t, c.AskSocket(tree.Location), before, "b")
}

func TestLeasesAreClosed(t *testing.T) {
	count := func() int {
		open, err := os.ReadDir("/proc/self/fd")
		indextest.Must(t, err)
		return len(open)
	}
	_, stop := startWatcher(t) // so that Go's poller has its descriptors
	stop()
	before := count()
	tree, stop := startWatcher(t)
	awaitLease(t, tree).Close()
	tree.Write("a/f", "needle")
	awaitLease(t, tree) // left to run out
	stop()
	for deadline := time.Now().Add(time.Minute); count() > before; time.Sleep(leaseTime / 10) {
		if time.Now().After(deadline) {
			t.Fatalf("%d descriptors are open, and %d were before", count(), before)
		}
	}
}
