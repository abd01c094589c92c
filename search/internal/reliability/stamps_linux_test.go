package reliability

import (
	"fmt"
	"os"
	"reflect"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/internal/index/writer"
	"github.com/sigsearch/sigsearch/search"
)

func expectNeedles(t *testing.T, tree indextest.Tree, names string) {
	t.Helper()
	results := Agree(t, Open(t, tree), "needle", search.Options{SortByPath: true})
	if got := Names(results); got != names {
		t.Errorf("found %q, want %q", got, names)
	}
}

// A folder of an overlay has the times of its top layer only.
func TestNewFileInALowerLayer(t *testing.T) {
	if !indextest.InNamespace(t, 0) {
		return
	}
	tree := indextest.NewTree(t, map[string]string{"merged/covered": "", "../layers/covered": ""})
	tree.Mount("tmpfs", "none", "../layers", "")
	for _, name := range []string{"lower/docs/a", "upper/docs/b", "work/unused"} {
		tree.Write("../layers/"+name, "hay")
	}
	layers := fmt.Sprintf("lowerdir=%[1]s/lower,upperdir=%[1]s/upper,workdir=%[1]s/work", tree.Path("../layers"))
	tree.Mount("overlay", "none", "merged", layers)
	time.Sleep(50 * time.Millisecond) // the stamp of a newer folder is not kept
	update(t, tree.Location, writer.Options{})
	tree.Unmount("merged")
	tree.Write("../layers/lower/docs/c", "needle")
	tree.Mount("overlay", "none", "merged", layers)
	expectNeedles(t, tree, "merged/docs/c")
}

func TestSecondWriteThroughAMapping(t *testing.T) {
	t.Parallel()
	tree := indextest.NewTree(t, map[string]string{"f": "stalks"})
	var system unix.Statfs_t
	must(t, unix.Statfs(tree.Root, &system))
	if kind := uint32(system.Type); kind != unix.EXT4_SUPER_MAGIC && kind != unix.XFS_SUPER_MAGIC {
		t.Skip("this file system is not known to set a file's times when a mapped page becomes dirty")
	}
	data, _ := tree.Map("f")
	copy(data, "straws")
	update(t, tree.Location, writer.Options{})
	copy(data, "needle")
	expectNeedles(t, tree, "f")
}

func TestEntriesThatCannotBeSearchedAreListed(t *testing.T) {
	if !indextest.InNamespace(t, 1000) {
		return
	}
	tree := indextest.NewTree(t, map[string]string{"f": "needle", "closed/f": "needle", "listed/f": "needle"})
	must(t, unix.Mkfifo(tree.Path("pipe"), 0o600))
	for name, mode := range map[string]os.FileMode{"closed": 0, "listed": 0o400} {
		must(t, os.Chmod(tree.Path(name), mode))
		t.Cleanup(func() { must(t, os.Chmod(tree.Path(name), 0o700)) })
	}
	closed := search.Skipped{Name: "closed", Reason: "the folder cannot be read: permission denied", Fault: true}
	listed := search.Skipped{Name: "listed/f", Reason: "unreadable: permission denied", Fault: true}
	pipe := search.Skipped{Name: "pipe", Reason: "not a regular file: a pipe", Fault: true}
	expect := func(opts search.Options, want ...search.Skipped) {
		t.Helper()
		if got := Agree(t, Open(t, tree), "needle", opts).Skipped; !reflect.DeepEqual(got, want) {
			t.Errorf("%+v skips %+v, want %+v", opts, got, want)
		}
	}
	expect(search.Options{}, closed, listed, pipe)
	expect(search.Options{Paths: []string{tree.Root, tree.Path("listed")}}, closed, listed, pipe)
	expect(search.Options{Globs: []string{"!pipe"}}, closed, listed)

	if report := update(t, tree.Location, writer.Options{}); report.Skipped != 3 {
		t.Errorf("the update counts %d skipped, want 3", report.Skipped)
	}
	expect(search.Options{}, closed, listed)
	must(t, unix.Mkfifo(tree.Path("pipe2"), 0o600))
	pipe.Name = "pipe2"
	expect(search.Options{}, closed, listed, pipe)
}

// The stamp of a/b stays as it is, so nothing but the index can show that a file there was not read.
func TestFolderAboveIsAwayDuringAnUpdate(t *testing.T) {
	t.Parallel()
	tree := indextest.NewTree(t, map[string]string{"a/b/1": "needle", "a/b/2": "needle"})
	time.Sleep(50 * time.Millisecond) // the stamp of a newer folder is not kept
	moveOut := func(int64, int64) { _ = os.Rename(tree.Path("a"), tree.Path("../away")) }
	update(t, tree.Location, writer.Options{Progress: moveOut})
	tree.Rename("../away", "a")
	expectNeedles(t, tree, "a/b/1 a/b/2")
}
