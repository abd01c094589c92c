package search_test

import (
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	stored "github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/search"
)

var keepFormat = flag.String("keep-format", "", "store today's indexes in testdata under a new name, such as format2")

// A stored format is a folder with two indexes. Format 1 is only the first of them.
const (
	everyEngine  = "engines"  // of indextest.FormatTexts
	everySection = "sections" // of sectionTexts
)

// releasedEngines returns the engines that the stored indexes have.
func releasedEngines() []string {
	return []string{
		"inverted", "sequential", "sliced", "tree", "gtree", "stree",
		"sdtree", "graph", "pagedtree", "compressed", "multilevel", "weighted",
	}
}

func TestReleasedFormatsOpen(t *testing.T) {
	t.Run("format1", func(t *testing.T) {
		tree := indextest.NewTree(t, indextest.FormatTexts(t))
		tree.Adopt(filepath.Join("testdata", "format1"))
		checkStoredAnswers(t, mustOpen(t, tree.Root)) // its rules are not today's, so every file is read
		tree.AdoptRules()
		checkEveryEngine(t, tree)
	})

	// What this program writes gets the same tests as what is stored, so they are known to hold when it is kept.
	today := t.TempDir()
	storeIndex(t, filepath.Join(today, everyEngine), indextest.FormatTexts(t), "arm.txt", func(s *search.Settings) {
		s.Engines, s.BlockTerms = releasedEngines(), 16
	})
	storeIndex(t, filepath.Join(today, everySection), sectionTexts(t), "notes/otters.md", sectionSettings)
	formats := map[string]string{"today": today}
	later, _ := filepath.Glob(filepath.Join("testdata", "format[2-9]"))
	for _, folder := range later {
		formats[filepath.Base(folder)] = folder
	}
	for name, folder := range formats {
		t.Run(name, func(t *testing.T) {
			tree := indextest.NewTree(t, indextest.FormatTexts(t))
			tree.Adopt(filepath.Join(folder, everyEngine))
			checkEveryEngine(t, tree)
			checkEverySection(t, filepath.Join(folder, everySection))
		})
	}
	if *keepFormat != "" && !t.Failed() {
		indextest.Must(t, os.CopyFS(filepath.Join("testdata", *keepFormat), os.DirFS(today)))
	}
}

// storeIndex writes an index of some texts to a folder. It has two segments, and in the first a file that was
// removed and an earlier text of the one that was changed.
func storeIndex(t *testing.T, folder string, texts map[string]string, changed string, settings func(*search.Settings)) {
	t.Helper()
	tree := indextest.NewTree(t, texts)
	tree.Write("gone.txt", "withdrawn\n")
	tree.Write(changed, "withdrawn\n")
	updateAndOpen(t, tree.Root, settings)
	tree.Write(changed, texts[changed])
	tree.Remove("gone.txt")
	updateAndOpen(t, tree.Root, nil)

	indextest.Must(t, os.CopyFS(folder, os.DirFS(tree.Dir)))
	names, _ := fs.Glob(os.DirFS(folder), "*")
	for _, name := range names {
		if name != stored.ManifestName && !stored.IsDataFile(name) {
			indextest.Must(t, os.Remove(filepath.Join(folder, name)))
		}
	}
}

func mustOpen(t *testing.T, dir string) *search.Index {
	t.Helper()
	index, err := search.Open(dir, search.OpenOptions{})
	indextest.Must(t, err)
	t.Cleanup(func() { _ = index.Close() })
	return index
}

// checkEveryEngine wants each engine of a stored index to filter and to answer, before and after an update.
func checkEveryEngine(t *testing.T, tree indextest.Tree) {
	t.Helper()
	index := mustOpen(t, tree.Root)
	checkStoredAnswers(t, index)
	for _, engine := range releasedEngines() {
		filter := mustSearch(t, index, "item200", search.Options{Engine: engine, Explain: true}).Filter
		if filter.Engine != engine || filter.Candidates < 1 || filter.Candidates > filter.Blocks/10 {
			t.Errorf("%s did not filter: %+v", engine, filter)
		}
	}
	updated := updateAndOpen(t, tree.Root, nil)
	for query := range indextest.FormatAnswers() {
		checkEngines(t, updated, query, search.Options{}, releasedEngines())
	}
}

func checkStoredAnswers(t *testing.T, index *search.Index) {
	t.Helper()
	indextest.Must(t, index.Check(t.Context()))
	for _, engine := range releasedEngines() {
		for query, want := range indextest.FormatAnswers() {
			for _, cached := range []bool{false, true} {
				got := namesWithParts(mustSearch(t, index, query, search.Options{Engine: engine, Cached: cached}))
				if !slices.Equal(got, want) {
					t.Errorf("%s finds %s in %v, want %v; cached: %v", engine, query, got, want, cached)
				}
			}
		}
	}
}

// namesWithParts returns the names of the results in order, each with its part after a colon.
func namesWithParts(results *search.Results) (names []string) {
	for _, file := range results.Files {
		if file.Part != "" {
			file.Name += ":" + file.Part
		}
		names = append(names, file.Name)
	}
	slices.Sort(names)
	return names
}
