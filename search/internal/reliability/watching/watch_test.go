package watching

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/watch"
	"github.com/sigsearch/sigsearch/internal/index/writer"
	"github.com/sigsearch/sigsearch/search"
	"github.com/sigsearch/sigsearch/search/internal/reliability"
)

func TestNewFolders(t *testing.T) {
	w := start(t, map[string]string{"a/old": "hay"}, watch.Options{})
	w.settle()
	w.Write("a/b/c/new", "needle")
	w.expectAlways("a/b/c/new")
	w.Write("a/b/c/new", "hay")
	w.expectAlways("")
	w.Remove("a/b")
	w.Write("a/b/c/again", "hay")
	w.expectAlways("")
	w.Write("a/b/c/again", "needle")
	w.expectAlways("a/b/c/again")
}

func TestRenamedFolders(t *testing.T) {
	w := start(t, map[string]string{"a/sub/f": "needle", "b/sub/f": "hay"}, watch.Options{})
	w.settle()
	w.Rename("a", "c")
	w.Rename("b", "a")
	w.Rename("c", "b")
	w.expectAlways("b/sub/f")
	w.Write("a/sub/f", "needle")
	w.expectAlways("a/sub/f b/sub/f")
	w.Rename("a", "../outside")
	w.expectAlways("b/sub/f")
	w.Rename("../outside", "b/sub/back")
	w.expectAlways("b/sub/back/sub/f b/sub/f")
	w.Write("b/sub/back/sub/f", "hay")
	w.expectAlways("b/sub/f")
}

func TestSaveByRename(t *testing.T) {
	w := start(t, map[string]string{"a/f": "hay"}, watch.Options{})
	w.settle()
	w.Write("a/.f.swp", "needle")
	w.Rename("a/.f.swp", "a/f")
	w.expectAlways("a/f")
	w.Write("../elsewhere", "hay")
	w.Rename("../elsewhere", "a/f")
	w.expectAlways("")
}

func TestIgnoreFiles(t *testing.T) {
	for _, rules := range []string{".ignore", "a/.gitignore", ".git/info/exclude", "../.ignore"} {
		t.Run(rules, func(t *testing.T) {
			w := start(t, map[string]string{".git/HEAD": "", "a/out/deep/f": "needle", rules: "out/"}, watch.Options{})
			w.expectAlways("")
			w.Write(rules, "")
			w.expect("a/out/deep/f")
			// Rules kept elsewhere raise no event, and this update brings in unwatched folders.
			_, err := writer.Update(t.Context(), w.Location, writer.Options{})
			indextest.Must(t, err)
			w.Write("a/out/deep/g", "needle")
			w.expectAlways("a/out/deep/f a/out/deep/g")
			w.Write("a/out/deep/f", "hay")
			w.expectAlways("a/out/deep/g")
			w.Write(rules, "deep/")
			w.expect("")
		})
	}
}

func TestHardLinks(t *testing.T) {
	w := start(t, map[string]string{"a/f": "hay", "b/other": "hay"}, watch.Options{})
	w.settle()
	indextest.Must(t, os.Link(w.Path("a/f"), w.Path("b/g")))
	w.Write("b/g", "needle")
	w.expectAlways("a/f b/g")
	w.Rename("b/g", "../outside")
	w.expectAlways("a/f")
	w.Write("../outside", "hay")
	w.expect("")
}

func TestBurstIsBatched(t *testing.T) {
	w := start(t, nil, watch.Options{})
	w.settle()
	started := time.Now()
	for i := range 200 {
		w.Write(fmt.Sprint("f", i), "hay")
	}
	most := 3 + int(time.Since(started)/(100*time.Millisecond))
	w.settle()
	if n := w.updateCount(); n > most {
		t.Errorf("%d updates, want at most %d", n, most)
	}
}

func TestBesideIndex(t *testing.T) {
	w := start(t, map[string]string{"f": "hay", ".hidden/f": "hay"}, watch.Options{})
	for i := range 5 {
		w.Write("f", fmt.Sprint("needle ", i))
		_, err := writer.Update(t.Context(), w.Location, writer.Options{Rebuild: i == 3})
		indextest.Must(t, err)
		w.expect("f")
	}
	w.settle()
	showHidden := func(s *index.Settings) { s.Hidden = true }
	_, err := writer.Update(t.Context(), w.Location, writer.Options{Configure: showHidden})
	indextest.Must(t, err)
	w.Write(".hidden/f", "needle")
	w.expectAlways(".hidden/f f")
}

func TestSecondWatcher(t *testing.T) {
	w := start(t, map[string]string{"f": "needle"}, watch.Options{})
	if err := search.Watch(t.Context(), w.Root, search.WatchOptions{}); !errors.Is(err, search.ErrLocked) {
		t.Fatalf("a second watcher got %v", err)
	}
	w.expectAlways("f")
	indextest.Must(t, w.stop())
	w.Write("g", "needle")
	if w.expect("f g").Watched {
		t.Error("a watcher that has ended still answers")
	}
}

func TestRemovedIndexIsMadeAgain(t *testing.T) {
	if !eventsInOrder {
		t.Skip("not every system lets an open folder be removed")
	}
	hidden := writer.Options{Configure: func(s *index.Settings) { s.Hidden = true }}
	w := start(t, map[string]string{".f": "needle"}, watch.Options{Update: hidden})
	w.settle()
	segments, _ := filepath.Glob(filepath.Join(w.Dir, "*.seg"))
	indextest.Must(t, os.Remove(segments[0]))
	w.settle()
	w.Remove(index.FolderName)
	w.awaitNotice("making it again")
	w.settle()
	w.expect(".f")
}

func TestMovedTreeIsNotMadeAgain(t *testing.T) {
	if !eventsInOrder {
		t.Skip("not every system lets an open folder be moved")
	}
	w := start(t, map[string]string{"f": "hay"}, watch.Options{})
	w.settle()
	above, moved := filepath.Dir(w.Root), filepath.Join(t.TempDir(), "moved")
	indextest.Must(t, os.Rename(above, moved))
	indextest.Must(t, os.WriteFile(filepath.Join(moved, "tree", "f"), []byte("needle"), 0o600))
	<-w.ended
	if err := w.stop(); err == nil || !strings.Contains(err.Error(), "is gone") {
		t.Errorf("the watcher ended with %v", err)
	}
	if _, err := os.Stat(above); err == nil {
		t.Error("the old place exists again")
	}
}

// Each searcher must find at once what it has just written, though they share marks.
func TestConcurrentSearchesSeeTheirWrites(t *testing.T) {
	const searchers = 8
	texts := map[string]string{}
	for i := range searchers {
		for j := range 20 {
			texts[fmt.Sprintf("%d/%d/f", i, j)] = "hay"
		}
	}
	w := start(t, texts, watch.Options{})
	w.settle()
	var group sync.WaitGroup
	for i := range searchers {
		group.Go(func() {
			for j := range 20 {
				name, word := fmt.Sprintf("%d/%d/f", i, j), fmt.Sprintf("word%dx%d", i, j)
				err := os.WriteFile(w.Path(name), []byte(word), 0o600)
				results, searchErr := w.index.Search(t.Context(), word, search.Options{})
				if err = errors.Join(err, searchErr); err != nil || reliability.Names(results) != name {
					t.Errorf("%s was not found: %v", name, err)
				}
			}
		})
	}
	group.Wait()
}

func TestRandomChanges(t *testing.T) {
	for seed := range uint64(2) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			w, random := start(t, nil, watch.Options{}), rand.New(rand.NewPCG(seed, 4))
			for range 120 {
				t.Log(w.Change(random))
				reliability.Agree(t, w.index, "the OR lock OR page", search.Options{})
				switch random.IntN(20) {
				case 0:
					w.settle()
				case 1, 2: // so that the next changes meet an update
					time.Sleep(time.Duration(95+random.IntN(15)) * time.Millisecond)
				}
			}
		})
	}
}
