package search_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/search"
)

func namesOf(files []search.File) (names []string) {
	for _, file := range files {
		names = append(names, file.Name)
	}
	return names
}

func indexOfTexts(t *testing.T, texts map[string]string) *search.Index {
	t.Helper()
	dir := t.TempDir()
	for name, text := range texts {
		putFile(t, dir, name, text)
	}
	return updateAndOpen(t, dir, nil)
}

func TestEvidenceBeatsMentions(t *testing.T) {
	const mentions = "otter heron stoat vole wren badger marten ParseSpan load_config\n"
	filler := strings.Repeat("Some other words.\n", 30)
	index := indexOfTexts(t, map[string]string{
		"chat.txt":       filler + mentions + mentions,
		"otter.txt":      filler + "otter",
		"otter-diet.txt": filler + "otter",
		"title.md":       "# Heron\n" + filler,
		"heading.md":     "# Other\n" + filler + "## Stoat\nstoat\n",
		"wren/list.txt":  filler + "wren wren",
		"comment.c":      "/* Vole counts */\nint x;\n" + filler,
		"func.go":        "package a\n" + filler + "func ParseSpan() {}\n",
		"method.go":      "package a\n" + filler + "func (T) ParseSpan() {}\n",
		"span_test.go":   "package a\n" + strings.Repeat("var _ = ParseSpan()\n", 9),
		"page.html":      "<title>Badger - The site</title><h1>Badger</h1>" + filler,
		"inbox.eml":      "From: a@example.org\nDate: Mon, 5 Jan 2026 10:00:00 +0000\nSubject: Marten\n\n" + filler,
		"config.py":      "import os\n" + filler + "def load_config():\n",
	})
	for query, want := range map[string][]string{
		"otter": {"otter.txt", "otter-diet.txt"}, "heron": {"title.md"}, "stoat": {"heading.md"}, "vole": {"comment.c"},
		"wren": {"wren/list.txt"}, "ParseSpan": {"func.go", "method.go", "chat.txt"}, "load_config": {"config.py"},
		"ott*": {"otter.txt"}, "badger": {"page.html"}, "marten": {"inbox.eml"},
	} {
		got := namesOf(mustSearch(t, index, query, search.Options{Limit: len(want)}).Files)
		if !slices.Equal(got, want) {
			t.Errorf("%s ranks %v first, want %v", query, got, want)
		}
	}
	plain := mustSearch(t, index, "heron", search.Options{Rank: search.RankBM25}).Files
	if plain[0].Name != "chat.txt" || plain[1].Title != "Heron" {
		t.Errorf("BM25 gives %+v", plain)
	}
	if _, err := index.Search(t.Context(), "heron", search.Options{Rank: "best"}); err == nil {
		t.Error("an unknown ranking was accepted")
	}
}

func TestNamesMatchOnlyOnRequest(t *testing.T) {
	index := indexOfTexts(t, map[string]string{
		"taxes/2023/Old Orchards.md": "mow in May", "draft/plan.txt": "mow", "other": "mow the orchard", "empty": "",
	})
	const orchards = "taxes/2023/Old Orchards.md"
	for query, want := range map[string][]string{
		"orchard": {"other", orchards}, "mow 2023": {orchards}, `"old orchard"`: {orchards},
		"mow -draft -may": {"other"},
		"tax* =Orchards":  {orchards}, "empty": {"empty"}, `"md mow"`: nil, "=orchards": nil,
	} {
		for _, engine := range []string{search.Auto, search.Scan, "tree"} {
			got := namesOf(mustSearch(t, index, query, search.Options{Names: true, Engine: engine}).Files)
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Errorf("%s finds %s in %v, want %v", engine, query, got, want)
			}
		}
	}
	if got := namesOf(mustSearch(t, index, "orchard", search.Options{}).Files); !slices.Equal(got, []string{"other"}) {
		t.Errorf("without Names: %v", got)
	}
}

func TestLinesCoverTheQuery(t *testing.T) {
	index := indexOfTexts(t, map[string]string{
		"a.txt": strings.Repeat("common usual\n", 9) + "rare\n" + "usual scarce\n",
		"b.txt": "common usual scarce", "c.txt": "common usual",
		"d.go": strings.Repeat("// Parse\n", 9) + "func (T) Parse() {}\nfunc Parse() {}\n",
	})
	for _, c := range []struct {
		query string
		want  []int64
	}{
		{"common usual rare scarce", []int64{1, 10, 11}}, {"common usual rare scarce", []int64{10, 11}},
		{"common rare", []int64{10}}, {"Parse", []int64{11}}, {"Parse", []int64{1, 2, 11}},
	} {
		for _, engine := range []string{search.Auto, search.Scan} {
			var got []int64
			opts := search.Options{MaxLines: len(c.want), Engine: engine}
			for _, line := range mustSearch(t, index, c.query, opts).Files[0].Lines {
				got = append(got, line.Number)
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("%s shows the lines %v for %s, want %v", engine, got, c.query, c.want)
			}
		}
	}
}

// Here names, titles and definitions share their few words with the texts, so every kind of evidence is common.
func TestEvidenceIsTheSameStoredMergedAndRead(t *testing.T) {
	r, dir := rand.New(rand.NewPCG(5, 5)), t.TempDir()
	words := []string{"lock", "Lock", "locks", "spin", "spin_lock", "test", "vendor", "the", "queue", "otter"}
	word := func() string { return words[r.IntN(len(words))] }
	write := func(files int) {
		for range files {
			name := fmt.Sprintf("%s/%s-%s%s", word(), word(), word(), []string{".md", ".go", "_test.go"}[r.IntN(3)])
			var text strings.Builder
			for range r.IntN(8) {
				start := []string{"# ", "// ", "func ", "func (T) ", ""}[r.IntN(5)]
				text.WriteString(start + word() + " " + word() + "\n")
			}
			putFile(t, dir, strings.ToLower(name), text.String())
		}
	}
	var index *search.Index
	for range 6 { // enough for a merge
		write(40)
		index = updateAndOpen(t, dir, nil)
	}
	write(5)
	for range 100 {
		query := word() + []string{"", "*", " " + word(), " OR " + word(), " -" + word()}[r.IntN(5)]
		opts := search.Options{Limit: 1 + r.IntN(12), MaxLines: 1, Names: r.IntN(4) == 0, Explain: true}
		opts.Engine = search.Scan
		want := mustSearch(t, index, query, opts).Files
		for _, opts.Engine = range []string{"inverted", "sliced"} {
			if got := mustSearch(t, index, query, opts).Files; !reflect.DeepEqual(got, want) {
				t.Fatalf("%s with %+v:\n got %+v\nwant %+v", query, opts, got, want)
			}
		}
		for _, file := range want {
			rest := file.Score
			for _, part := range file.ScoreParts {
				rest -= part.Score
			}
			if math.Abs(rest) > 1e-9 {
				t.Fatalf("%s: the parts of %+v do not add up", query, file)
			}
		}
	}
}
