package writer

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/freshness"
	"github.com/sigsearch/sigsearch/internal/store/vfs"
)

// withReaders indexes some texts, and marks the index as read by another version.
func withReaders(t *testing.T, version int) index.Location {
	root := t.TempDir()
	l := index.Location{Root: root, Dir: filepath.Join(root, index.FolderName)}
	for name, text := range map[string]string{
		"plain": "otter", "latin": "Le caf\xe9 \xe9tait ferm\xe9", "wide": "\xff\xfeo\x00t\x00",
		"binary": "\x00\x01\x02\x00\x00", "empty": "", "large": strings.Repeat("otter ", 200_000), "page.html": "otter",
		"mail": "MIME-Version: 1.0\nSubject: otter\n",
	} {
		succeed(t, os.WriteFile(filepath.Join(root, name), []byte(text), 0o600))
	}
	_, err := Update(t.Context(), l, Options{})
	succeed(t, err)
	s, err := index.Open(l, nil)
	succeed(t, err)
	defer s.Close()
	m := s.Manifest
	m.ReaderVersion = version
	dirs, err := s.Catalog()
	succeed(t, err)
	catalog := index.EncodeCatalog(slices.Collect(dirs.Tree("")))
	succeed(t, m.Write(vfs.OS{}, l.Dir, catalog, s.Segments))
	return l
}

func succeed(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// expectStale tries each way in which a search gets its view.
func expectStale(t *testing.T, l index.Location, indexed int, want ...string) {
	t.Helper()
	s, err := index.Open(l, nil)
	succeed(t, err)
	defer s.Close()
	narrowed := index.Scope{Dirs: []string{""}, Files: []string{"large"}}
	check := func(unchanged freshness.Unchanged) (*index.View, error) {
		return freshness.Check(t.Context(), s, index.Everything(), unchanged)
	}
	for way, get := range map[string]func() (*index.View, error){
		"walked":           func() (*index.View, error) { return check(nil) },
		"watched":          func() (*index.View, error) { return check(allUnchanged) },
		"cached":           func() (*index.View, error) { return freshness.Cached(s, index.Everything()) },
		"cached, by paths": func() (*index.View, error) { return freshness.Cached(s, narrowed) },
	} {
		view, err := get()
		succeed(t, err)
		var stale []string
		for _, file := range view.Stale {
			stale = append(stale, file.Path)
		}
		if slices.Sort(stale); !slices.Equal(stale, want) || view.Files != indexed {
			t.Errorf("%s: %d files are indexed and %v stale, want %d and %v", way, view.Files, stale, indexed, want)
		}
	}
}

func allUnchanged(string) bool { return true }

func TestOutdatedFilesCountAsChanged(t *testing.T) {
	for name, opts := range map[string]Options{
		"index": {}, "watch": {Unchanged: func(*index.Snapshot) freshness.Unchanged { return allUnchanged }},
	} {
		l := withReaders(t, 0)
		expectStale(t, l, 3, "binary", "empty", "large", "mail", "page.html")
		report, err := Update(t.Context(), l, opts)
		if succeed(t, err); report.Differences != (index.Differences{Changed: 5}) {
			t.Errorf("%s reports %+v", name, report.Differences)
		}
		expectStale(t, l, 7)
	}
}

func TestIndexOfLaterReadersIsNotUsed(t *testing.T) {
	l := withReaders(t, index.ReaderVersion+1)
	s, err := index.Open(l, nil)
	succeed(t, err)
	if s.Close(); s.Built {
		t.Error("the index counts as built")
	}
	_, err = Update(t.Context(), l, Options{})
	succeed(t, err)
	expectStale(t, l, 7)
}
