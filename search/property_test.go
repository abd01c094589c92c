package search_test

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/search"
)

var propertySeeds = flag.Int("seeds", 24, "random corpora for the property tests")

func putFile(t testing.TB, dir, name, text string) {
	t.Helper()
	path := filepath.Join(dir, filepath.FromSlash(name))
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func updateAndOpen(t testing.TB, dir string, configure func(*search.Settings)) *search.Index {
	t.Helper()
	if _, err := search.Update(t.Context(), dir, search.UpdateOptions{Configure: configure}); err != nil {
		t.Fatal(err)
	}
	index, err := search.Open(dir, search.OpenOptions{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = index.Close() })
	return index
}

func mustSearch(t testing.TB, index *search.Index, query string, opts search.Options) *search.Results {
	t.Helper()
	results, err := index.Search(t.Context(), query, opts)
	if err != nil {
		t.Fatalf("%s with %+v: %v", query, opts, err)
	}
	return results
}

func drawSettings(r *rand.Rand) (s search.Settings) {
	s = search.DefaultSettings()
	s.BlockTerms = []int{1, 2, 3, 5, 12, 128}[r.IntN(6)]
	s.Language = []analyze.Language{analyze.English, analyze.English, analyze.Spanish, analyze.None}[r.IntN(4)]
	s.Triplets, s.NoPairs = r.IntN(3) == 0, r.IntN(8) == 0
	if r.IntN(2) == 0 { // narrow signatures, which drop falsely all the time
		s.Width, s.Weight = 8+r.IntN(120), 1+r.IntN(3)
	}
	s.Engines = search.Engines()
	if r.IntN(3) == 0 {
		s.Engines = []string{s.Engines[r.IntN(len(s.Engines))]}
	}
	return s
}

// drawCorpus leaves an index of several segments, with deleted, changed and
// new files, unless it is to be current.
func drawCorpus(t *testing.T, r *rand.Rand, settings search.Settings, current bool) (*search.Index, []oracleText) {
	dir, byName := t.TempDir(), map[string]oracleText{}
	write := func(files, longest int) {
		for range files {
			name := fmt.Sprintf("%s%d.txt", []string{"", "a/", "a/b/", "a-b/"}[r.IntN(4)], r.IntN(12))
			byName[name] = drawText(r, name, r.IntN(1+r.IntN(longest)))
			putFile(t, dir, name, byName[name].text)
		}
	}
	write(30, 150)
	write(1, 1500)
	index := updateAndOpen(t, dir, func(s *search.Settings) { *s = settings })
	write(4, 150)
	updateAndOpen(t, dir, nil)
	if !current {
		write(3, 150)
		gone := slices.Sorted(maps.Keys(byName))[r.IntN(len(byName))]
		if err := os.Remove(filepath.Join(dir, gone)); err != nil {
			t.Fatal(err)
		}
		delete(byName, gone)
	}
	var texts []oracleText
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		texts = append(texts, byName[name])
	}
	return index, texts
}

func drawOptions(r *rand.Rand) search.Options {
	return search.Options{
		Limit: r.IntN(6), Offset: r.IntN(4) / 2, CheckMore: true, SortByPath: r.IntN(5) == 0,
		Detail: search.Detail(r.IntN(3)), MaxLines: r.IntN(3), Before: r.IntN(4) / 2, After: r.IntN(4) / 2,
		Any: r.IntN(8) == 0, Globs: [][]string{nil, nil, nil, {"!1*"}}[r.IntN(4)], Explain: r.IntN(8) == 0,
		Rank: []search.Ranking{"", "", "", search.RankBM25}[r.IntN(4)], Names: r.IntN(4) == 0, Prefix: r.IntN(4) == 0,
	}
}

func TestEveryEngineEqualsTheScan(t *testing.T) {
	for seed := range uint64(*propertySeeds) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			r := rand.New(rand.NewPCG(seed, 1))
			settings, current := drawSettings(r), seed%2 == 0
			index, texts := drawCorpus(t, r, settings, current)
			drawer := newQueryDrawer(r, texts, settings.Language)
			for range 25 {
				q := drawer.query(2)
				all := search.Options{WithinLine: r.IntN(5) == 0 && !q.holds(nil, false, nil)}
				some := drawOptions(r)
				some.Cached, some.WithinLine = current && r.IntN(2) == 0, all.WithinLine
				some.Names = some.Names && !some.WithinLine
				checkEngines(t, index, q.text, some, settings.Engines)
				checkEngines(t, index, q.text, all, []string{settings.Engines[r.IntN(len(settings.Engines))]})
			}
		})
	}
}

func checkEngines(t *testing.T, index *search.Index, query string, opts search.Options, engines []string) {
	t.Helper()
	opts.Engine = search.Scan
	want := mustSearch(t, index, query, opts)
	for _, opts.Engine = range engines {
		got := mustSearch(t, index, query, opts)
		if total := want.Total.Min; total != want.Total.Max || total < got.Total.Min || total > got.Total.Max {
			t.Fatalf("%s with %+v: the total is %v, and in a scan %v", query, opts, got.Total, want.Total)
		}
		summariesDiffer := got.More != want.More || !slices.Equal(got.Absent, want.Absent)
		if !reflect.DeepEqual(got.Files, want.Files) || summariesDiffer {
			t.Fatalf("%s with %+v:\n got %+v\nwant %+v", query, opts, got, want)
		}
	}
}

// A top few must be the head of the full answer, however much is skipped to find it.
func TestBestFilesAreTheHeadOfAllFiles(t *testing.T) {
	r, dir := rand.New(rand.NewPCG(7, 7)), t.TempDir()
	var texts []oracleText
	for i := range 1500 {
		texts = append(texts, drawText(r, fmt.Sprintf("%d/%d", i%7, i), 1+r.IntN(1+r.IntN(120))))
		putFile(t, dir, texts[i].name, texts[i].text)
	}
	index := updateAndOpen(t, dir, func(s *search.Settings) { s.BlockTerms, s.Engines = 6, []string{"inverted"} })
	drawer := newQueryDrawer(r, texts, analyze.English)
	for range 40 {
		query := drawer.query(1).text
		opts := search.Options{Detail: search.PathsOnly, Engine: search.Scan, Any: r.IntN(4) == 0}
		want := mustSearch(t, index, query, opts).Files
		opts.Engine, opts.Cached, opts.CheckMore = "", true, true
		for _, opts.Limit = range []int{1, 10, 70} {
			got := mustSearch(t, index, query, opts)
			head := want[:min(opts.Limit, len(want))]
			if !reflect.DeepEqual(got.Files, head) || got.More != (len(want) > opts.Limit) {
				t.Fatalf("%s with %+v: got %+v", query, opts, got)
			}
		}
	}
}
