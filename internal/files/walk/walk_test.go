package walk

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
	"time"
)

func TestWalkOptions(t *testing.T) {
	scratch := newTree(t, map[string]string{"a": "", ".hidden": "", ".git/HEAD": "", ".sigsearch/x": "", "store/x": "",
		"d/store/y": "", ".gitignore": "*.o\n", "d/b.o": ""})
	exclude := scratch.path("store")
	scratch.expect(scratch.walk("", Options{}, nil), "a d/store/y store/x")
	scratch.expect(scratch.walk("", Options{Exclude: exclude}, nil), "a d/store/y")
	scratch.expect(scratch.walk("", Options{Exclude: exclude, Hidden: true}, nil), ".gitignore .hidden a d/store/y")
	scratch.expect(scratch.walk("", Options{Exclude: exclude, NoIgnore: true}, nil), "a d/b.o d/store/y")
}

func TestWalkFromStart(t *testing.T) {
	scratch := newTree(t, map[string]string{".ignore": "/a/b/no\nskipped/\n", "a/.ignore": "*.o",
		"a/b/no": "", "a/b/yes": "", "a/b/x.o": "", "skipped/.dot/kept": ""})
	whole, part := scratch.walk("", Options{}, nil), scratch.walk("a/b", Options{}, nil)
	scratch.expect(part, "a/b/yes")
	if part["a/b"].Rules != whole["a/b"].Rules || whole["a"].Rules == whole[""].Rules {
		t.Error("Rules should depend on the ignore files in force, and not on the start")
	}
	scratch.expect(scratch.walk("skipped/.dot", Options{}, nil), "skipped/.dot/kept")
	scratch.root = scratch.path("a/b")
	scratch.expect(scratch.walk(".", Options{}, nil), "yes")
}

func TestWalkErrors(t *testing.T) {
	scratch := newTree(t, map[string]string{"a/b/c": "", "d/e": ""})
	walk := func(ctx context.Context, start string, result error) error {
		return Walk(ctx, scratch.root, start, Options{}, nil, func(*Dir) error { return result })
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for want, got := range map[error]error{fs.ErrNotExist: walk(t.Context(), "missing", nil),
		fs.ErrClosed: walk(t.Context(), "", fs.ErrClosed), context.Canceled: walk(cancelled, "", nil)} {
		if !errors.Is(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	for _, start := range []string{"..", "d/e"} {
		if walk(t.Context(), start, nil) == nil {
			t.Errorf("%q is accepted as a start", start)
		}
	}
}

func TestDirectoryThatVanishesIsLeftOut(t *testing.T) {
	scratch := newTree(t, map[string]string{"a/b": ""})
	scratch.check(Walk(t.Context(), scratch.root, "", Options{}, nil, func(dir *Dir) error {
		if dir.Path != "" {
			t.Errorf("visited %+v", dir)
		}
		return os.RemoveAll(scratch.path("a"))
	}))
}

func TestRecalledDirectoryIsNotListed(t *testing.T) {
	scratch := newTree(t, map[string]string{"a": "", "b": "", ".c": ""})
	scratch.settle()
	memory := scratch.walk("", Options{}, nil)
	root := memory[""]
	root.Files = root.Files[:1] // only a listing can find b again
	memory[""] = root
	scratch.write(map[string]string{"a": "longer"})
	again := scratch.walk("", Options{}, memory)
	scratch.expect(again, "a")
	if want, _ := Stat(scratch.path("a")); again[""].Files[0] != want || want.Stamp == root.Files[0].Stamp {
		t.Errorf("the file is %+v, want %+v", again[""].Files[0], want)
	}
	scratch.expect(scratch.walk("", Options{Hidden: true}, memory), ".c a b")
	root.Files[0].Name = "gone"
	scratch.expect(scratch.walk("", Options{}, memory), "a b")
}

// TestMemoryNeverChangesTheAnswer walks straight after each change, within one tick of the clock, and after a pause.
func TestMemoryNeverChangesTheAnswer(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	scratch := newTree(t, randomFiles(random, []string{".ignore", ".gitignore"}, gitPatterns))
	memory := snapshot{}
	for step := range 300 {
		name := randomPath(random)
		switch random.IntN(7) { // a change that makes no sense for this name just fails
		case 0:
			_ = os.RemoveAll(scratch.path(name))
		case 1:
			_ = os.Rename(scratch.path(name), scratch.path(randomPath(random)))
		case 2:
			_ = os.MkdirAll(scratch.path(name), 0o700)
		case 3:
			_ = os.WriteFile(scratch.path(name), []byte(name), 0o600)
		case 4:
			_ = os.MkdirAll(scratch.path(filepath.Dir(name)+"/.git/info"), 0o700)
		default:
			rules := filepath.Dir(name) + "/" + pick(random, ".ignore", ".gitignore", ".git/info/exclude")
			_ = os.WriteFile(scratch.path(rules), []byte(randomRules(random, gitPatterns)), 0o600)
		}
		if step%10 == 0 {
			scratch.settle()
		}
		memory = scratch.walk("", Options{}, memory)
		fresh := scratch.walk("", Options{}, nil)
		for path, dir := range fresh {
			dir.Stamp = memory[path].Stamp // it may have settled between the walks
			fresh[path] = dir
		}
		if !reflect.DeepEqual(memory, fresh) {
			t.Fatalf("step %d: with memory %v, without %v", step, memory, fresh)
		}
	}
}

// watcher reports some directories as unchanged.
type watcher struct {
	snapshot
	quiet []string
}

func (w watcher) Unchanged(path string) (uint64, bool) {
	return w.snapshot[path].Rules, slices.Contains(w.quiet, path)
}

func TestTreesKnownUnchanged(t *testing.T) {
	scratch := newTree(t, map[string]string{".git/info/exclude": "", "top": "", "d/.ignore": "x",
		"d/e/a": "", "d/e/b": "", "d/e/c": ""})
	before := scratch.walk("", Options{}, nil)
	if before[""].Markers&OutsideRules == 0 || before["d"].Markers&OutsideRules != 0 {
		t.Error("only the repository has rules that a watcher cannot see")
	}
	got := scratch.walk("", Options{}, watcher{before, []string{"d"}})
	if len(got) != 2 || !got["d"].Unchanged || got.files() != "top" {
		t.Errorf("got %v, want d unchanged and not entered", got)
	}
	everything := watcher{before, []string{"", "d", "d/e"}}
	scratch.write(map[string]string{".git/info/exclude": "a"})
	scratch.expect(scratch.walk("", Options{}, everything), "d/e/b d/e/c top")
	scratch.write(map[string]string{".git/info/exclude": ""})
	scratch.expect(scratch.walk("", Options{}, everything), "")
	tree{t, scratch.home, ""}.write(map[string]string{".config/git/ignore": "b"})
	scratch.expect(scratch.walk("", Options{}, everything), "d/e/a d/e/c top")
}

func TestRulesOfLinkedWorkTreeAndUser(t *testing.T) {
	scratch := newTree(t, map[string]string{"main/.git/info/exclude": "a", "main/.git/worktrees/w/commondir": "../..\n",
		"w/.git": "gitdir: ../main/.git/worktrees/w\n", "w/a": "", "w/b": "", "w/c": "", "b": ""})
	tree{t, scratch.home, ""}.write(map[string]string{".gitconfig": "[core]\nexcludesFile = ~/mine\n", "mine": "/b"})
	scratch.expect(scratch.walk("", Options{}, nil), "b w/c")
}

func TestUnsettled(t *testing.T) {
	now := time.Unix(1000, 500e6)
	for changed, want := range map[time.Duration]time.Duration{
		0: 20 * time.Millisecond, -5 * time.Millisecond: 15 * time.Millisecond,
		-time.Second: 0, -500 * time.Millisecond: 1520 * time.Millisecond, -2500 * time.Millisecond: 0,
		time.Millisecond: 21 * time.Millisecond, time.Hour: 0,
	} {
		if got := Unsettled(now.Add(changed).UnixNano(), now); got != want {
			t.Errorf("changed at now%+v: %v, want %v", changed, got, want)
		}
	}
}

func largeTree(t testing.TB, folders, files int) tree {
	scratch := newTree(t, nil)
	for n := range folders * files {
		scratch.write(map[string]string{fmt.Sprintf("%d/file%d.txt", n%folders, n): ""})
	}
	scratch.settle()
	return scratch
}

func TestLargeDirectoryIsRecalledWhole(t *testing.T) {
	scratch := largeTree(t, 1, 2*filesPerWorker+1)
	first := scratch.walk("", Options{}, nil)
	again := scratch.walk("", Options{}, first)
	if !reflect.DeepEqual(again, first) || len(first["0"].Files) != 2*filesPerWorker+1 {
		t.Error("the recalled directory differs from the listed one")
	}
}

func BenchmarkWalk(b *testing.B) {
	scratch := largeTree(b, 500, 16)
	for name, memory := range map[string]Memory{"listed": nil, "recalled": scratch.walk("", Options{}, nil)} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				scratch.check(Walk(b.Context(), scratch.root, "", Options{}, memory, func(*Dir) error { return nil }))
			}
		})
	}
}
