package registry

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
)

func TestConcurrentChangesLoseNothing(t *testing.T) {
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	top := t.TempDir()
	var want []string
	var all sync.WaitGroup
	const notUTF8 = "caf\xed\xa0\x80" // half of a surrogate pair, which a name on Windows can hold too
	for i, name := range []string{"plain", "with space", `"quoted"`, "line\nend", notUTF8, "100%s"} {
		dir, passing := filepath.Join(top, name), filepath.Join(top, fmt.Sprint(i))
		want = append(want, dir)
		for range 3 {
			all.Go(func() {
				if err := Add(dir, filepath.Join(dir, "index")); err != nil {
					t.Error(err)
				}
			})
		}
		all.Go(func() {
			if err := errors.Join(Add(passing, ""), Forget(passing)); err != nil {
				t.Error(err)
			}
		})
	}
	all.Wait()
	records, err := readRecords()
	slices.Sort(want)
	isSame := func(r record, dir string) bool { return r.Folder == Folder{dir, filepath.Join(dir, "index")} }
	if err != nil || !slices.EqualFunc(records, want, isSame) {
		t.Errorf("the records are %+v, %v; want those of %q", records, err, want)
	}
}

func TestADamagedRecordCanBeForgotten(t *testing.T) {
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	list, _ := location()
	path := filepath.Join(list, "a"+extension)
	if err := replaceFile(path, `folder "/half`); err != nil {
		t.Fatal(err)
	}
	_, missing, err := List()
	if err != nil || len(missing) != 1 || !strings.Contains(missing[0].Reason, "damaged") {
		t.Fatalf("the list lacks %+v, %v", missing, err)
	}
	if err := Forget(missing[0].Dir); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("the record is still there")
	}
}
