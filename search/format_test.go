package search_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/analyze"
	stored "github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/store/vfs"
	"github.com/sigsearch/sigsearch/search"
)

var keepFormat = flag.String("keep-format", "", "store an index in testdata under this new name, such as format2")

// formatTexts is what the stored indexes were built from, so it must never change.
func formatTexts(t *testing.T) map[string]string {
	t.Helper()
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err := packer.Write([]byte("A packed note on memory barriers.\n"))
	if err = errors.Join(err, packer.Close()); err != nil {
		t.Fatal(err)
	}
	texts := map[string]string{
		"arm.txt":        "On ARM:\nMemory barriers order the writes.\n",
		"intel.txt":      "x86 seldom needs a barrier, whatever the memory.\n",
		"notes/latin.md": "Le caf\xe9 de la gare \xe9tait d\xe9j\xe0 ferm\xe9.\n",
		"notes/asia.md":  "北京 and C++ with load_config 🚀\n",
		"notes/old.gz":   packed.String(),
		"picture.bin":    "memory\x00\x01\x02\x03\xff\x00\x00",
		"empty.txt":      "",
	}
	for file := range 12 {
		var text strings.Builder
		for line := range 40 {
			fmt.Fprintf(&text, "everywhere row%d item%d group%d\n", line, file*40+line, file%3)
		}
		texts[fmt.Sprintf("lists/%02d.txt", file)] = text.String()
	}
	return texts
}

var formatAnswers = map[string][]string{
	`memory barrier`:            {"arm.txt", "intel.txt", "notes/old.gz"},
	`"memory barrier" -packed`:  {"arm.txt"},
	`cafe`:                      {"notes/latin.md"},
	`京 C++ load_config 🚀`:       {"notes/asia.md"},
	`item479 OR item0`:          {"lists/00.txt", "lists/11.txt"},
	`"item85 group2"`:           {"lists/02.txt"},
	`group1 row39 everywhere`:   {"lists/01.txt", "lists/04.txt", "lists/07.txt", "lists/10.txt"},
	`barri* recieve~ OR writs~`: {"arm.txt"},
	`withdrawn`:                 nil,
}

func formatFolder(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range formatTexts(t) {
		putFile(t, dir, name, text)
	}
	return dir
}

// storeFormat keeps an index that has every engine and has been through an update.
func storeFormat(t *testing.T, name string) {
	t.Helper()
	dir := formatFolder(t)
	putFile(t, dir, "gone.txt", "withdrawn\n")
	putFile(t, dir, "arm.txt", "withdrawn\n")
	updateAndOpen(t, dir, func(s *search.Settings) { s.Engines, s.BlockTerms = []string{"all"}, 16 })
	putFile(t, dir, "arm.txt", formatTexts(t)["arm.txt"])
	if err := os.Remove(filepath.Join(dir, "gone.txt")); err != nil {
		t.Fatal(err)
	}
	updateAndOpen(t, dir, nil)
	folder := filepath.Join(dir, ".sigsearch")
	err := errors.Join(
		os.Remove(filepath.Join(folder, ".gitignore")),
		os.Remove(filepath.Join(folder, "writer.lock")),
		os.Remove(filepath.Join(folder, "command.lock")),
		os.CopyFS(filepath.Join("testdata", name), os.DirFS(folder)),
	)
	if err != nil {
		t.Fatal(err)
	}
}

func TestReleasedFormatsOpen(t *testing.T) {
	if *keepFormat != "" {
		storeFormat(t, *keepFormat)
	}
	engines := []string{
		"inverted", "sequential", "sliced", "tree", "gtree", "stree",
		"sdtree", "graph", "pagedtree", "compressed", "multilevel", "weighted",
	}
	for _, format := range []string{"format1"} {
		t.Run(format, func(t *testing.T) {
			dir := formatFolder(t)
			files := os.DirFS(filepath.Join("testdata", format))
			if err := os.CopyFS(filepath.Join(dir, ".sigsearch"), files); err != nil {
				t.Fatal(err)
			}
			index := mustOpen(t, dir)
			if err := index.Check(t.Context()); err != nil {
				t.Fatal(err)
			}
			checkStoredAnswers(t, index, engines)
			adoptRules(t, dir)
			checkStoredFilters(t, mustOpen(t, dir), engines)
			updated := updateAndOpen(t, dir, nil)
			for query := range formatAnswers {
				checkEngines(t, updated, query, search.Options{}, engines)
			}
		})
	}
}

func mustOpen(t *testing.T, dir string) *search.Index {
	t.Helper()
	index, err := search.Open(dir, search.OpenOptions{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = index.Close() })
	return index
}

// adoptRules labels a stored index with today's rules of analysis, without which searches would pass its
// filters by. It is for texts whose words are the same under the old rules.
func adoptRules(t *testing.T, dir string) {
	t.Helper()
	folder := filepath.Join(dir, ".sigsearch")
	s, err := stored.Open(stored.Location{Root: dir, Dir: folder}, nil)
	if err != nil {
		t.Fatal(err)
	}
	defer s.Close()
	catalog, err := s.Catalog()
	if err != nil {
		t.Fatal(err)
	}
	entries := stored.EncodeCatalog(slices.Collect(catalog.Tree("")))
	manifest := s.Manifest
	manifest.AnalyzerRules = analyze.Rules()
	if err = manifest.Write(vfs.OS{}, folder, entries, s.Segments); err != nil {
		t.Fatal(err)
	}
}

func checkStoredAnswers(t *testing.T, index *search.Index, engines []string) {
	t.Helper()
	for _, engine := range engines {
		for query, want := range formatAnswers {
			results := mustSearch(t, index, query, search.Options{Engine: engine, Cached: true})
			var got []string
			for _, file := range results.Files {
				got = append(got, file.Name)
			}
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Errorf("%s finds %s in %v, want %v", engine, query, got, want)
			}
		}
	}
}

// checkStoredFilters searches with Cached, since no copied file has its stored stamp:
// a file is then found only if the stored filter names it.
func checkStoredFilters(t *testing.T, index *search.Index, engines []string) {
	t.Helper()
	checkStoredAnswers(t, index, engines)
	for _, engine := range engines {
		filter := mustSearch(t, index, "item200", search.Options{Engine: engine, Cached: true, Explain: true}).Filter
		if filter.Engine != engine || filter.Candidates < 1 || filter.Candidates > filter.Blocks/10 {
			t.Errorf("%s did not filter: %+v", engine, filter)
		}
	}
}
