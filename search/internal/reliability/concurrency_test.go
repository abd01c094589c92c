package reliability

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/writer"
	"github.com/sigsearch/sigsearch/search"
)

// A search runs between every two operations of a merge, and so cannot be waiting for it.
func TestSearchAtEveryOperation(t *testing.T) {
	t.Parallel()
	eachTrial(t, func(t *testing.T, tr *trial) {
		tr.start.restore(t, tr.Dir)
		x, d := Open(t, tr.Tree), newDisk(tr.start)
		want := Names(Agree(t, x, "stays OR goes OR new", search.Options{}))
		d.before = func() {
			results, err := x.Search(t.Context(), "stays OR goes OR new", search.Options{})
			if err != nil || Names(results) != want {
				t.Errorf("before operation %d: %v, %v", d.operations, results, err)
			}
		}
		must(t, tr.run(t, d))
	})
}

func TestSearchesDuringMerges(t *testing.T) {
	tree := indextest.NewTree(t, map[string]string{"a": "needle", "b": indextest.UTF16("needle"), "c": "hay"})
	update(t, tree.Location, writer.Options{})
	ctx, stop := context.WithCancel(t.Context())
	var group sync.WaitGroup
	defer group.Wait()
	defer stop()
	shared := Open(t, tree)
	for _, reopen := range []bool{false, true, true} {
		group.Go(func() {
			for x := shared; ctx.Err() == nil; {
				if reopen {
					x, _ = search.Open(tree.Root, search.OpenOptions{})
				}
				results, err := x.Search(t.Context(), "needle", search.Options{})
				if err != nil || Names(results) != "a b" {
					t.Errorf("got %v, %v", results, err)
					stop()
				}
				if reopen {
					_ = x.Close()
				}
			}
		})
	}
	for i := range 20 { // each change of engines replaces every segment
		update(t, tree.Location, smallBlocks("inverted", []string{"sliced", "sequential"}[i%2]))
	}
}

func TestStreamOutlivesItsSegments(t *testing.T) {
	t.Parallel()
	tree := indextest.NewTree(t, nil)
	for i := range 100 {
		tree.Write(fmt.Sprint(i), indextest.UTF16("needle"))
	}
	update(t, tree.Location, writer.Options{})
	x, found := Open(t, tree), 0
	for file, err := range x.Stream(t.Context(), "needle", search.Options{}, nil) {
		if must(t, err); found == 0 {
			update(t, tree.Location, writer.Options{Rebuild: true})
			must(t, x.Close())
		}
		if file.Lines[0].Text == "needle" {
			found++
		}
	}
	if found != 100 {
		t.Errorf("found %d files", found)
	}
}

func TestSecondWriter(t *testing.T) {
	t.Parallel()
	tree := indextest.NewTree(t, map[string]string{"f": "needle"})
	var second, watcher error
	update(t, tree.Location, writer.Options{Progress: func(int64, int64) {
		_, second = search.Update(t.Context(), tree.Root, search.UpdateOptions{})
		ctx, cancel := context.WithTimeout(t.Context(), 30*time.Millisecond)
		defer cancel()
		_, watcher = writer.Update(ctx, tree.Location, writer.Options{Watching: true})
	}})
	locked := errors.Is(second, search.ErrLocked) && !errors.Is(second, search.ErrCorrupt)
	if !locked || !strings.Contains(second.Error(), tree.Dir) {
		t.Errorf("a second writer got %v", second)
	}
	if !errors.Is(watcher, context.DeadlineExceeded) {
		t.Errorf("a watcher should wait, and got %v", watcher)
	}
	update(t, tree.Location, writer.Options{})
}

func TestCancelAtEveryOperation(t *testing.T) {
	t.Parallel()
	eachTrial(t, func(t *testing.T, tr *trial) {
		for n := 0; n < tr.disk.operations; n += 3 {
			ctx, cancel := context.WithCancel(t.Context())
			opts, d := tr.opts, newDisk(tr.start)
			opts.FS, d.before = d, func() {
				if d.operations == n {
					cancel()
				}
			}
			tr.start.restore(t, tr.Dir)
			if _, err := writer.Update(ctx, tr.Location, opts); errors.Is(err, context.Canceled) {
				tr.expect(t, tr.old)
			} else {
				must(t, err)
				tr.expect(t, tr.new)
			}
			cancel()
			segments(t, tr.Location)
		}
	})
}

// numbered returns a text in which every hundredth line has the word and its own number.
func numbered(word string, lines int) string {
	var text strings.Builder
	for line := 1; line <= lines; line++ {
		if line%100 == 0 {
			fmt.Fprintln(&text, word, line)
		} else {
			fmt.Fprintln(&text, strings.Repeat(".", 200+len(word)))
		}
	}
	return text.String()
}

func TestFileChangesWhileIndexed(t *testing.T) {
	t.Parallel()
	changes := map[string]string{"shrinks": "needle", "is rewritten": numbered("needle", 20_000), "goes": ""}
	for name, after := range changes {
		t.Run(name, func(t *testing.T) {
			tree := indextest.NewTree(t, map[string]string{"large": numbered("thread", 20_000), "next": "needle"})
			opts, midway := smallBlocks(), false
			opts.Configure = func(s *index.Settings) { s.BlockTerms = 1 }
			opts.Progress = func(done, total int64) {
				if !midway && done > 100 && done < total/2 {
					if midway = true; after == "" {
						_ = os.Remove(tree.Path("large"))
					} else {
						_ = os.WriteFile(tree.Path("large"), []byte(after), 0o600)
					}
				}
			}
			if update(t, tree.Location, opts); !midway {
				t.Fatal("the file was read in one piece")
			}
			for range 2 {
				contents(t, tree.Location)
				Agree(t, Open(t, tree), "needle OR thread", search.Options{})
				update(t, tree.Location, writer.Options{})
			}
		})
	}
}

// changingContext changes a file the Nth time that a search asks whether to go on.
type changingContext struct {
	context.Context
	mutex  sync.Mutex
	left   int
	change func()
}

func (c *changingContext) Err() error {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.left--; c.left == -1 {
		c.change()
	}
	return nil
}

func TestFileChangesWhileSearched(t *testing.T) {
	t.Parallel()
	before := numbered("needle", 6000)
	changes := map[string]string{"shrinks": before[:len(before)/3], "is rewritten": numbered("thread", 6000)}
	for name, after := range changes {
		for _, engine := range []string{search.Auto, search.Scan} {
			t.Run(name+" "+engine, func(t *testing.T) {
				t.Parallel()
				tree := indextest.NewTree(t, nil)
				x := Open(t, tree)
				for n := 0; ; n++ {
					if tree.Write("f", before); engine != search.Scan {
						update(t, tree.Location, writer.Options{})
					}
					change := func() { _ = os.WriteFile(tree.Path("f"), []byte(after), 0o600) }
					ctx := &changingContext{Context: t.Context(), left: n, change: change}
					results, err := x.Search(ctx, "needle", search.Options{Engine: engine})
					must(t, err)
					for _, file := range results.Files {
						for _, line := range file.Lines {
							span := line.Matches[0]
							rightLine := strings.HasSuffix(line.Text, fmt.Sprint("needle ", line.Number))
							if !rightLine || line.Text[span.Start:span.End] != "needle" {
								t.Fatalf("a change at step %d gives %+v", n, line)
							}
						}
					}
					if ctx.left >= 0 {
						return
					}
				}
			})
		}
	}
}
