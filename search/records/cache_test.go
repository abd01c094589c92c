package records

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/zeebo/xxh3"
)

func cached(t *testing.T, dir string) []string {
	paths, err := filepath.Glob(filepath.Join(dir, "*"))
	check(t, err)
	return paths
}

func TestTheIndexIsKeptUntilTheFileChanges(t *testing.T) {
	path, builds := write(t, "a.csv", "a,b\nx,1\ny,2\n"), 0
	opts := Options{CacheDir: t.TempDir(), Progress: func(done, total int64) { builds += int(done / total) }}
	expect := func(record, wantBuilds int) {
		t.Helper()
		if got := open(t, path, opts).find("a=y"); !slices.Equal(got, []int{record}) || builds != wantBuilds {
			t.Fatalf("got %v after %d builds, want %d after %d", got, builds, record, wantBuilds)
		}
	}
	expect(2, 1)
	expect(2, 1)
	check(t, os.WriteFile(path, []byte("a,b\ny,1\nx,2\n"), 0o600)) // the same size
	expect(1, 2)
	check(t, os.Rename(write(t, "new", "a,b\nx,1\nx,2\ny,3\n"), path))
	expect(3, 3)
	expect(3, 3)
	if left := cached(t, opts.CacheDir); len(left) != 1 {
		t.Errorf("the cache holds %q", left)
	}
}

func TestWithoutACacheTheIndexLastsUntilClose(t *testing.T) {
	path, builds := manyRecords(t), 0
	check(t, answers(open(t, path, Options{CacheDir: t.TempDir()}))) // waits until the file's stamp can be trusted
	f := open(t, path, Options{Progress: func(done, total int64) { builds += int(done / total) }})
	check(t, errors.Join(answers(f), answers(f)))
	check(t, f.Close())
	if left := cached(t, f.scratch); builds != 2 || len(left) > 0 {
		t.Errorf("two indexes took %d builds, and left %q", builds, left)
	}
}

func manyRecords(t *testing.T) string {
	var text strings.Builder
	for i := range 600 {
		fmt.Fprintf(&text, `{"id":%d,"in":{"n":%d}}`+"\n", i, i%200)
	}
	return write(t, "a.jsonl", text.String())
}

// answers uses both kinds of index on what manyRecords wrote.
func answers(f *fixture) error {
	found, err := f.tryFind("in.n=7")
	_, nearErr := f.Nearest(f.t.Context(), Target{Records: []int{8}}, Limits{K: 2}, func(r Record, _ float64) error {
		found = append(found, r.Number)
		return nil
	})
	if err = errors.Join(err, nearErr); err == nil && !slices.Equal(found, []int{8, 208, 408, 208, 408}) {
		err = fmt.Errorf("found %v", found)
	}
	return err
}

func TestADamagedIndexIsBuiltAgain(t *testing.T) {
	dir := t.TempDir()
	f := open(t, manyRecords(t), Options{CacheDir: dir})
	check(t, answers(f))
	for _, path := range cached(t, dir) {
		sound, err := os.ReadFile(path)
		check(t, err)
		damaged := [][]byte{nil, sound[:len(sound)/2], slices.Concat(sound[:len(sound)-1], []byte("?"))}
		for at := 0; at < len(sound); at += 4096 {
			damaged = append(damaged, slices.Concat(sound[:at], []byte{sound[at] ^ 4}, sound[at+1:]))
		}
		for i, data := range damaged {
			check(t, os.WriteFile(path, data, 0o600))
			if err := answers(f); err != nil {
				t.Errorf("damage %d: %v", i, err)
			}
		}
	}
}

func TestRunsMayShareACache(t *testing.T) {
	path, dir := manyRecords(t), t.TempDir()
	var group sync.WaitGroup
	for range 6 {
		f := open(t, path, Options{CacheDir: dir})
		group.Go(func() {
			if err := answers(f); err != nil {
				t.Error(err)
			}
		})
	}
	group.Wait()
	if left := cached(t, dir); len(left) != 2 {
		t.Errorf("the cache holds %q", left)
	}
}

func TestACacheThatCannotBeWrittenOnlyCostsTime(t *testing.T) {
	path := manyRecords(t)
	f := open(t, path, Options{CacheDir: filepath.Join(path, "cache")})
	check(t, answers(f))
	if !strings.Contains(f.noted(), "will not be kept") {
		t.Errorf("notes %q", f.notes)
	}
}

// The indexes in testdata, and the answers here, are those that the first release gave for people.csv.
func TestAnIndexOfTheFirstReleaseChangesNoAnswer(t *testing.T) {
	path, err := filepath.Abs(filepath.Join("testdata", "people.csv"))
	check(t, err)
	const releasedKey = `2 %q %q records.Reading{Format:"", Encoding:"", Separator:0x0, NoHeader:false, ` +
		`RecordsAt:"", StartLine:0}`
	for _, mode := range []os.FileMode{0o700, 0o500} {
		dir, released := t.TempDir(), map[string][]byte{}
		f := open(t, path, Options{CacheDir: dir})
		for name, k := range map[string]indexKind{"find": findKind(), "sets": f.setKind()} {
			data, err := os.ReadFile(filepath.Join("testdata", "released-"+name+indexSuffix))
			check(t, err)
			key := xxh3.HashString128(fmt.Sprintf(releasedKey, path, k.name))
			stored := filepath.Join(dir, fmt.Sprintf("%x%s", key.Bytes(), indexSuffix))
			released[stored] = data
			// Even under today's name it is not misread.
			check(t, errors.Join(os.WriteFile(stored, data, 0o600), os.WriteFile(f.indexPath(k), data, 0o600)))
		}
		check(t, os.Chmod(dir, mode))
		t.Cleanup(func() { check(t, os.Chmod(dir, 0o700)) })
		pairs, err := f.pairs(nil, Limits{K: 3})
		if got := fmt.Sprint(f.find("city=London"), pairs, err); got != "[1 3 4] [{1 4 2} {1 2 4} {1 3 4}] <nil>" {
			t.Errorf("in a folder of mode %o: got %s", mode, got)
		}
		for stored, want := range released {
			if data, err := os.ReadFile(stored); err != nil || !slices.Equal(data, want) {
				t.Errorf("the release can no longer use its index: %v", err)
			}
		}
	}
}

func TestAPathWithDotsAfterALinkHasItsOwnIndex(t *testing.T) {
	near, far := write(t, "a", "x\n"), write(t, "a", "y\nx\n")
	inner, link := filepath.Join(filepath.Dir(far), "inner"), filepath.Join(filepath.Dir(near), "link")
	check(t, os.Mkdir(inner, 0o700))
	if err := os.Symlink(inner, link); err != nil || runtime.GOOS == "windows" {
		t.Skip("no links here that .. follows:", err)
	}
	opts := Options{CacheDir: t.TempDir()}
	var got []int
	for _, path := range []string{near, link + "/../a", far} {
		got = append(got, open(t, path, opts).find("x")...)
	}
	if indexes := cached(t, opts.CacheDir); !slices.Equal(got, []int{1, 2, 2}) || len(indexes) != 2 {
		t.Errorf("got %v from the indexes %q", got, indexes)
	}
}

func TestUnusedIndexesAndAbandonedDraftsAreRemoved(t *testing.T) {
	dir := t.TempDir()
	for name, age := range map[string]time.Duration{
		"gone.records": 31 * day, "gone.draft": 2 * day,
		"kept.records": 2 * day, "kept.draft": time.Hour, "kept.txt": 99 * day,
	} {
		check(t, os.WriteFile(filepath.Join(dir, name), nil, 0o600))
		check(t, os.Chtimes(filepath.Join(dir, name), time.Time{}, time.Now().Add(-age)))
	}
	open(t, write(t, "a", "x"), Options{CacheDir: dir}).find("x")
	left := strings.Join(cached(t, dir), " ")
	if strings.Count(left, "kept.") != 3 || strings.Contains(left, "gone.") {
		t.Errorf("the cache holds %s", left)
	}
}

func TestAChangeDuringASearchIsReported(t *testing.T) {
	path := manyRecords(t)
	f := open(t, path, Options{CacheDir: t.TempDir()})
	_, err := f.Find(t.Context(), []string{"in.n=7"}, func(Record) error { return os.Truncate(path, 0) })
	if !errors.Is(err, errChanged) {
		t.Errorf("got %v", err)
	}
}

func TestAStreamLeavesNothingBehind(t *testing.T) {
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	file, err := Read(t.Context(), "input", strings.NewReader("a b\nb c\n"), Options{CacheDir: temp})
	check(t, err)
	if got := (&fixture{File: file, t: t}).find("c"); !slices.Equal(got, []int{2}) {
		t.Errorf("got %v", got)
	}
	check(t, file.Close())

	silent, writer := io.Pipe()
	defer writer.Close()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Read(ctx, "input", silent, Options{}); !errors.Is(err, context.Canceled) || len(cached(t, temp)) > 0 {
		t.Errorf("error %v, and %q are left", err, cached(t, temp))
	}
}
