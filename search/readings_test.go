package search_test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/search"
)

// testdata/plainonly was made from these texts by the first release, which had no second readings, with
// --language spanish --block-terms 16 --engines inverted,sliced.
var secondReadings = map[string]struct{ text, query string }{
	"camel.go":    {"fetchInvoiceTotals()", `"invoice totals"`},
	"colour.log":  {"\x1b[31mERROR\x1b[0m disk", `"error disk"`},
	"escape.json": {`"caf\u00e9"`, "café"},
	"persian.txt": {"کتاب ۱۴۰۲", "کتاب 1402"},
}

func TestReleasedIndexFindsSecondReadings(t *testing.T) {
	dir := t.TempDir()
	for name, file := range secondReadings {
		putFile(t, dir, name, file.text)
	}
	stored := os.DirFS(filepath.Join("testdata", "plainonly"))
	if err := os.CopyFS(filepath.Join(dir, ".sigsearch"), stored); err != nil {
		t.Fatal(err)
	}
	expect := func(index *search.Index, unindexed int) {
		t.Helper()
		for name, file := range secondReadings {
			got := mustSearch(t, index, file.query, search.Options{Cached: true})
			if len(got.Files) != 1 || got.Files[0].Name != name || got.Unindexed != unindexed {
				t.Errorf("%s finds %+v after reading %d files whole, want %s after %d",
					file.query, got.Files, got.Unindexed, name, unindexed)
			}
		}
	}
	expect(mustOpen(t, dir), len(secondReadings))
	expect(updateAndOpen(t, dir, nil), 0)
	updateAndOpen(t, dir, func(s *search.Settings) {
		if s.Language != analyze.Spanish || s.BlockTerms != 16 || fmt.Sprint(s.Engines) != "[inverted sliced]" {
			t.Errorf("the settings have become %+v", s)
		}
	})
}

// The indexer and the verifier cut a long text into chunks at different places.
func TestReadingsSurviveChunkBorders(t *testing.T) {
	for name, c := range map[string]struct{ unit, query string }{
		"hyphens":  {"lock w%d spin-\n", "spinlock"},
		"one line": {`w%d,caf\u00e9\u00e9\u00e9\u00e9;12,500 \u001b[1;31mred;`, `"cafeeee 12500 red"`},
	} {
		var text strings.Builder
		units := 0
		for ; text.Len() < 1200<<10; units++ {
			fmt.Fprintf(&text, c.unit, units)
		}
		dir := t.TempDir()
		putFile(t, dir, "long.txt", text.String()+"lock")
		index := updateAndOpen(t, dir, nil)
		want := mustSearch(t, index, c.query, search.Options{Engine: search.Scan}).Files
		spans := 0
		for _, line := range want[0].Lines {
			spans += len(line.Matches)
		}
		if perUnit := 1 + strings.Count(c.unit, "\n"); spans != units*perUnit {
			t.Errorf("%s: %d highlights, want %d", name, spans, units*perUnit)
		}
		for _, engine := range []string{"inverted", "sliced"} {
			got := mustSearch(t, index, c.query, search.Options{Engine: engine}).Files
			if !reflect.DeepEqual(got, want) {
				t.Errorf("%s: %s differs from the scan", name, engine)
			}
		}
	}
}

func TestSimilarReadsTextsAsTheIndexDoes(t *testing.T) {
	dir := t.TempDir()
	putFile(t, dir, "a", `fetchInvoice \nTotal 12,500`)
	putFile(t, dir, "b", `invoice \nTotal total`)
	putFile(t, dir, "c", "12500 otterFetch")
	for _, metric := range []search.Metric{search.Jaccard, search.Topic} {
		similar := func(index *search.Index) []search.Neighbour {
			found, err := index.Similar(t.Context(), filepath.Join(dir, "a"), search.SimilarOptions{Metric: metric})
			if err != nil || len(found) != 2 {
				t.Fatalf("%v finds %v, %v; want both other files", metric, found, err)
			}
			return found
		}
		unindexed, err := search.Open(dir, search.OpenOptions{IndexPath: t.TempDir()})
		if err != nil {
			t.Fatal(err)
		}
		want := similar(unindexed)
		_ = unindexed.Close()
		if got := similar(updateAndOpen(t, dir, nil)); !reflect.DeepEqual(got, want) {
			t.Errorf("%v gives %v with an index, and %v without", metric, got, want)
		}
	}
}

func TestEveryWayThroughSkippableWordsIsHighlighted(t *testing.T) {
	index := indexOfTexts(t, map[string]string{"log": "the\n\\n\n\\n run"})
	if got := mustSearch(t, index, `"the n run"`, search.Options{}).Files; len(got) != 1 || got[0].Matching != 3 {
		t.Errorf("got %+v, want a match on all three lines", got)
	}
}
