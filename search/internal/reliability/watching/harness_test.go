package watching

import (
	"context"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/freshness"
	"github.com/sigsearch/sigsearch/internal/index/watch"
	"github.com/sigsearch/sigsearch/internal/index/writer"
	"github.com/sigsearch/sigsearch/search"
	"github.com/sigsearch/sigsearch/search/internal/reliability"
)

const eventsInOrder = runtime.GOOS == "linux"

// A watched tree has a running watcher.
type watched struct {
	indextest.Tree
	t     *testing.T
	index *search.Index
	stop  func() error
	ended chan struct{}

	mutex   sync.Mutex
	notices []string
	updates int
}

func start(t *testing.T, texts map[string]string, opts watch.Options) *watched {
	t.Parallel()
	tree := indextest.NewTree(t, texts)
	w := &watched{Tree: tree, t: t, index: reliability.Open(t, tree), ended: make(chan struct{})}
	opts.Updated = func(writer.Report) { w.locked(func() { w.updates++ }) }
	opts.Notice = func(message string) { w.locked(func() { w.notices = append(w.notices, message) }) }
	ctx, cancel := context.WithCancel(t.Context())
	var err error
	go func() {
		defer close(w.ended)
		err = watch.Run(ctx, tree.Location, opts)
	}()
	w.stop = func() error {
		cancel()
		<-w.ended
		return err
	}
	t.Cleanup(func() { _ = w.stop() })
	w.await("the first update", func() bool { return w.updateCount() > 0 })
	return w
}

func (w *watched) locked(do func()) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	do()
}

func (w *watched) updateCount() (n int) {
	w.locked(func() { n = w.updates })
	return n
}

func (w *watched) await(what string, done func() bool) {
	w.t.Helper()
	for deadline := time.Now().Add(time.Minute); !done(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(deadline) {
			w.locked(func() { w.t.Fatalf("still waiting for %s; notices: %q", what, w.notices) })
		}
	}
}

func (w *watched) awaitNotice(part string) {
	w.t.Helper()
	w.await("a notice of "+part, func() (found bool) {
		w.locked(func() {
			found = slices.ContainsFunc(w.notices, func(n string) bool { return strings.Contains(n, part) })
		})
		return found
	})
}

// awaitIndexed waits until the index itself has every change.
func (w *watched) awaitIndexed() {
	w.t.Helper()
	w.await("an update", func() bool {
		s, err := index.Open(w.Location, nil)
		if err != nil {
			return false
		}
		defer s.Close()
		view, err := freshness.Check(w.t.Context(), s, index.Everything(), nil)
		return err == nil && s.Built && view.Differences == index.Differences{}
	})
}

// settle waits until searches check no file, so that only an event can show a change.
func (w *watched) settle() {
	w.t.Helper()
	w.awaitIndexed()
	w.await("the watcher to report no change", func() bool {
		answer := new(watch.Client).Ask(w.Location)
		s, err := index.Open(w.Location, nil)
		indextest.Must(w.t, err)
		defer s.Close()
		unchanged := answer.Unchanged(s)
		return !eventsInOrder || unchanged != nil && unchanged("")
	})
}

// expect holds a search for "needle" to the scan and to these names.
func (w *watched) expect(names string) *search.Results {
	w.t.Helper()
	results := reliability.Agree(w.t, w.index, "needle", search.Options{SortByPath: true})
	if got := reliability.Names(results); got != names {
		w.t.Fatalf("found %q, want %q", got, names)
	}
	return results
}

// expectAlways holds both before the update and after it.
func (w *watched) expectAlways(names string) {
	w.t.Helper()
	w.expect(names)
	w.settle()
	if results := w.expect(names); results.Watched != eventsInOrder || results.Unindexed > 0 {
		w.t.Fatalf("after the update: %+v", results.Summary)
	}
}
