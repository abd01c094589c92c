package search_test

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	stored "github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/search"
)

// checkEverySection searches a stored index of sectionTexts in ways that need each of its sections.
func checkEverySection(t *testing.T, folder string) {
	tree := indextest.NewTree(t, sectionTexts(t))
	tree.Adopt(folder)
	index := mustOpen(t, tree.Root)
	indextest.Must(t, index.Check(t.Context()))
	checkSectionsExist(t, tree)
	checkIndexIsUsed(t, index)
	checkSectionAnswers(t, index)
	checkSectionRanking(t, index)
	checkSectionFilters(t, index)

	// An update keeps the segments, and a change of engines rewrites them without reading a file.
	addSliced := func(s *search.Settings) { s.Engines = append(s.Engines, "sliced") }
	for _, configure := range []func(*search.Settings){nil, addSliced} {
		var read int64
		opts := search.UpdateOptions{Configure: configure, Progress: func(done, _ int64) { read = done }}
		report, err := search.Update(t.Context(), tree.Root, opts)
		if err != nil || report.Repaired != nil || read > 0 {
			t.Fatalf("an update read %d bytes, and gave %+v, %v", read, report, err)
		}
	}
	checkSectionAnswers(t, index)
	checkStoredTexts(t, folder)
	checkStoredSettings(t, folder)
}

// checkSectionsExist wants the sections of format 2, and something in every section that a segment has.
func checkSectionsExist(t *testing.T, tree indextest.Tree) {
	t.Helper()
	sizes := map[string]int{}
	for _, name := range strings.Fields(`header settings dirs runs names stamps sizes skipped notes continuations
		evidence definitions demotions texts firstblocks extents openers ngrams ngrams.files noise pairs rows
		inverted tree`) {
		sizes[name] = 0
	}
	entries, err := os.ReadDir(tree.Dir)
	indextest.Must(t, err)
	for _, entry := range entries {
		if stored.IsDataFile(entry.Name()) {
			for name, data := range tree.ReadContainer(entry.Name()).Sections {
				sizes[name] += len(strings.Trim(string(data), "\x00"))
			}
		}
	}
	for name, size := range sizes {
		if size == 0 {
			t.Errorf("no segment has anything in the section %s", name)
		}
	}
}

// checkIndexIsUsed fails if files count as changed, as they do after a change to the rules of analysis or to the
// readers. Searches would still be right, but would say nothing about the format.
func checkIndexIsUsed(t *testing.T, index *search.Index) {
	t.Helper()
	s, err := index.Status(t.Context())
	indextest.Must(t, err)
	if read := mustSearch(t, index, "otter", search.Options{}).Unindexed; read+s.Added+s.Changed+s.Removed > 0 {
		t.Fatalf("the stored index is bypassed: %d files are read whole; %d count as added, %d changed, %d removed",
			read, s.Added, s.Changed, s.Removed)
	}
	got := fmt.Sprint(s.Segments, s.Settings.Engines, s.Settings.BlockTerms, s.Settings.Archives, len(s.Skipped))
	if want := "2 [inverted tree] 16 true 2"; got != want {
		t.Errorf("the segments, settings and skipped files are %s, want %s", got, want)
	}
}

// numbered returns the names with the numbers from first up to end, in steps.
func numbered(format string, first, end, step int) (names []string) {
	for i := first; i < end; i += step {
		names = append(names, fmt.Sprintf(format, i))
	}
	return names
}

func checkSectionAnswers(t *testing.T, index *search.Index) {
	t.Helper()
	const member, log = "archive.zip:%d", "logs/%03d.log"
	members := numbered(member, 0, archiveMembers, 1)
	for query, want := range map[string][]string{
		`common`:        append(numbered(log, 0, logFiles, 1), members...),
		`seldom common`: numbered(member, 0, lastSeldom, 11),
		`"cold start"`:  numbered(log, 7, logFiles, 50),
		`w* -hidden`:    append(members, "long.txt", "notes/page.html", "notes/walk.txt"),
		`w1* -hidden`: slices.Concat(numbered(member, 1, 2, 1), numbered(member, 10, 20, 1),
			numbered(member, 100, 200, 1), numbered(member, 1000, archiveMembers, 1), []string{"long.txt"}),
		`"hidden message"`:       {"encoded.txt"},
		noiseHash(50)[:12] + "*": {"hashes.txt"},
		`*1234`:                  {"archive.zip:1234"},
		`seldon~ w44`:            {"archive.zip:44"},
		`"w2000 on" OR last`:     {"long.txt"},
		`"and w1516"`:            {"long.txt"},
		`"invoice totals"`:       {"src/invoice.go", "src/invoice_test.go", "src/main.go", "src/table.go"},
		`otter -holts`:           {"notes/walk.txt"},
		`cafe OR epilogue`:       {"long-utf16.txt", "notes/latin.txt"},
		`histogram`:              {"notes/run.ipynb"},
		`mat -soup`:              {"inbox:2031-01-06 09:00 ada@example.org: Keys"},
		`withdrawn`:              nil,
		noiseHash(50):            {"hashes.txt"},
		noiseHash(60):            nil,
	} {
		slices.Sort(want)
		results := mustSearch(t, index, query, search.Options{Detail: search.PathsOnly})
		if got := namesWithParts(results); !slices.Equal(got, want) || results.Unindexed > 0 {
			t.Errorf("%s finds %.200s after reading %d files whole, want %.200s",
				query, fmt.Sprint(got), results.Unindexed, fmt.Sprint(want))
		}
		checkEngines(t, index, query, search.Options{Limit: 20}, []string{search.Auto})
	}
	checkEngines(t, index, `w2100 OR "cold start" OR seldom`, search.Options{}, []string{"inverted", "tree"})
}

// checkSectionRanking wants the scan's scores from the stored evidence, and its best few in spite of the bounds.
func checkSectionRanking(t *testing.T, index *search.Index) {
	t.Helper()
	sources := map[string]bool{}
	queries := []string{"common", "filler OR seldom OR logs", "otters OR diet OR heron", "fetchInvoiceTotals"}
	for _, query := range queries {
		for _, limit := range []int{1, 10} {
			checkEngines(t, index, query, search.Options{Limit: limit}, []string{"inverted", "tree"})
		}
		for _, file := range mustSearch(t, index, query, search.Options{Limit: 10, Explain: true}).Files {
			for _, part := range file.ScoreParts {
				sources[part.Source] = true
			}
		}
	}
	for _, source := range []string{"text", "name", "title", "heading", "opening", "definition", "demotion"} {
		if !sources[source] {
			t.Errorf("no score came from the source %s", source)
		}
	}
}

// checkSectionFilters wants the pair and n-gram signatures to save reading, and to miss nothing.
func checkSectionFilters(t *testing.T, index *search.Index) {
	t.Helper()
	plan := mustSearch(t, index, `"cold start"`, search.Options{Explain: true}).Plan
	if plan.PairsTested < logFiles || plan.PairsPassed > logFiles/2 {
		t.Errorf("%d of %d blocks passed the pair signatures", plan.PairsPassed, plan.PairsTested)
	}
	for pattern, want := range map[string][]string{
		`cold start to\w+`: numbered("logs/%03d.log:2", 7, logFiles, 50),
		`very last line`:   {"long.txt:701"},
		noiseHash(50):      {"hashes.txt:51"},
	} {
		var got []string
		var summary search.GrepSummary
		opts := search.GrepOptions{SortByPath: true, Globs: []string{"*.log", "long.txt", "hashes.txt"}}
		for line, err := range index.Grep(t.Context(), pattern, opts, &summary) {
			indextest.Must(t, err)
			got = append(got, fmt.Sprint(line.Name, ":", line.Number))
		}
		if !reflect.DeepEqual(got, want) || summary.FilesRead > logFiles/4 || summary.BytesRead > 40<<10 {
			t.Errorf("grep finds %s at %v with %+v, want %v", pattern, got, summary, want)
		}
	}
}

// checkStoredTexts adopts the index for files that have lost their text, so that it can come only from the index.
func checkStoredTexts(t *testing.T, folder string) {
	t.Helper()
	tree := indextest.NewTree(t, sectionTexts(t))
	for _, name := range []string{"long-utf16.txt", "archive.zip"} {
		tree.Write(name, "")
	}
	tree.Adopt(folder)
	index := mustOpen(t, tree.Root)
	files := mustSearch(t, index, "epilogue", search.Options{}).Files
	if len(files) != 1 || files[0].Lines[0].Number != 5001 || files[0].Lines[0].Text != "epilogue" {
		t.Errorf("the end of a stored text is %+v", files)
	}
	member, err := index.PartText(t.Context(), "archive.zip", "1234")
	indextest.Must(t, err)
	defer member.Close()
	if text, err := io.ReadAll(member); err != nil || string(text) != "common w1234\n" {
		t.Errorf("the stored text of a member is %q, %v", text, err)
	}
}

// checkStoredSettings wants the segments' copy of the settings to stand in for a lost manifest.
func checkStoredSettings(t *testing.T, folder string) {
	t.Helper()
	tree := indextest.NewTree(t, nil)
	indextest.Must(t, os.CopyFS(tree.Dir, os.DirFS(folder)))
	indextest.Must(t, os.Remove(filepath.Join(tree.Dir, stored.ManifestName)))
	want := search.DefaultSettings()
	sectionSettings(&want)
	updateAndOpen(t, tree.Root, func(got *search.Settings) {
		if !reflect.DeepEqual(*got, want) {
			t.Errorf("the segments give the settings %+v, want %+v", *got, want)
		}
	})
}
