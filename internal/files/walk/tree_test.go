package walk

import (
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"
)

// tree is a scratch folder, with a home folder of its own so that the user's git settings play no part.
type tree struct {
	testing.TB
	root, home string
}

func newTree(t testing.TB, files map[string]string) tree {
	scratch := tree{t, t.TempDir(), t.TempDir()}
	t.Setenv("HOME", scratch.home)
	for _, name := range []string{"XDG_CONFIG_HOME", "GIT_CONFIG_GLOBAL", "RIPGREP_CONFIG_PATH"} {
		t.Setenv(name, "")
		os.Unsetenv(name)
	}
	scratch.write(files)
	return scratch
}

func (t tree) check(err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (t tree) path(name string) string { return filepath.Join(t.root, name) }

func (t tree) write(files map[string]string) {
	t.Helper()
	for name, text := range files {
		t.check(os.MkdirAll(filepath.Dir(t.path(name)), 0o700))
		t.check(os.WriteFile(t.path(name), []byte(text), 0o600))
	}
}

// settle waits until the next change to the tree must give new stamps.
func (t tree) settle() {
	clock := filepath.Join(t.home, "clock")
	t.check(os.WriteFile(clock, []byte("tick"), 0o600))
	file, err := Stat(clock)
	t.check(err)
	time.Sleep(Unsettled(file.Changed, time.Now()))
}

func (t tree) walk(start string, opts Options, memory Memory) snapshot {
	t.Helper()
	var mutex sync.Mutex
	seen := snapshot{}
	t.check(Walk(t.Context(), t.root, start, opts, memory, func(dir *Dir) error {
		mutex.Lock()
		defer mutex.Unlock()
		if _, twice := seen[dir.Path]; twice {
			t.Errorf("%q is visited twice", dir.Path)
		}
		kept := *dir
		kept.Subdirs, kept.Files = append([]string(nil), dir.Subdirs...), append([]File(nil), dir.Files...)
		kept.Skipped = append([]Skipped(nil), dir.Skipped...)
		seen[dir.Path] = kept
		return nil
	}))
	return seen
}

// snapshot is what a walk found, by path. It is a Memory that reports nothing as unchanged.
type snapshot map[string]Dir

func (s snapshot) Recall(path string, dir *Dir) bool {
	known, ok := s[path]
	dir.Stamp, dir.Rules, dir.Markers = known.Stamp, known.Rules, known.Markers
	dir.Subdirs, dir.Skipped = append(dir.Subdirs, known.Subdirs...), append(dir.Skipped, known.Skipped...)
	for _, file := range known.Files {
		dir.Files = append(dir.Files, File{Name: file.Name})
	}
	return ok
}

func (snapshot) Unchanged(string) (uint64, bool) { return 0, false }

// files returns the paths of all files, sorted and apart by spaces.
func (s snapshot) files() string {
	var paths []string
	for dir := range maps.Values(s) {
		for _, file := range dir.Files {
			paths = append(paths, path.Join(dir.Path, file.Name))
		}
	}
	slices.Sort(paths)
	return strings.Join(paths, " ")
}

func (t tree) expect(got snapshot, files string) {
	t.Helper()
	if got.files() != files {
		t.Errorf("found %q, want %q", got.files(), files)
	}
}
