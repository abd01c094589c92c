package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := results.WriteFile(path, []byte(text)); err != nil {
		t.Fatal(err)
	}
}

var compilePeers = flag.Bool("compile-peers", false, "also test bleve and zoekt, which take minutes to compile")

// TestTinyFolder runs every section with the peers that are installed.
func TestTinyFolder(t *testing.T) {
	if testing.Short() || runtime.GOOS != "linux" {
		t.Skip("builds the product and the drivers, and needs Linux's watcher")
	}
	corpus, work, out := filepath.Join(t.TempDir(), "tiny"), t.TempDir(), t.TempDir()
	state := t.TempDir()
	t.Setenv("XDG_STATE_HOME", state)
	for i := range 12 {
		text := "The silver walrus sleeps beside another copper kettle.\n"
		if i < 3 {
			text = "A walrus of silver polishes lanterns in_the evening.\nSeveral walruses listen.\n"
		}
		// Enough different words for compare to have blocks to measure.
		for word := range 300 {
			text += fmt.Sprintf("w%d ", i*100+word)
		}
		writeFile(t, filepath.Join(corpus, "é's folder", fmt.Sprint(i, ".txt")), text)
	}
	queries := filepath.Join(t.TempDir(), "queries.tsv")
	writeFile(t, queries, "term\tlantern\nand\twalrus kettle\nor\tkettle lanterns\nphrase\tsilver walrus\n"+
		"rare\tlanterns\nmid\tkettle\nprefix\twalr\ninfix\tanter\nfuzzy\tlnaterns\n"+
		// Every system must keep stop words, and part words at an underscore.
		"hard\twalrus of silver\nhard\twalrus the silver\nhard\tthe copper\nhard\tin the\n")
	before, err := workload.Load(corpus)
	if err != nil {
		t.Fatal(err)
	}
	benchmark := func(args ...string) *results.Results {
		var log strings.Builder
		args = append(args, "-quick", "-corpus", corpus, "-work", work, "-out", out, "-queries", queries)
		if err := run(t.Context(), args, io.Discard, &log); err != nil {
			t.Fatalf("%v\n%s", err, &log)
		}
		r, err := results.Load(filepath.Join(out, resultsFile))
		if err != nil {
			t.Fatal(err)
		}
		return r
	}

	systems := []string{results.Sigsearch, results.Lucene, results.FTS5, results.Ripgrep, results.Codesearch}
	if *compilePeers {
		systems = results.Systems
	}
	r := benchmark("-systems", strings.Join(systems, ","))
	expect := func(section results.Section, metric results.Metric, want float64, names ...string) {
		t.Helper()
		for _, name := range names {
			if !*compilePeers && slices.Contains([]string{results.Bleve, results.Zoekt, results.ZoektLibrary}, name) {
				continue
			}
			if row := r.Row(section, name); row == nil || row.Problem != "missing" && row.Figures[metric] != want {
				t.Errorf("%s of %s: want %v in %+v", metric, name, want, row)
			}
		}
	}
	for kind, files := range map[string]float64{"term": 3, "and": 9, "or": 12, "phrase": 9, "hard": 6} {
		expect(results.Warm, results.Matches.Of(kind), files, results.Watched, results.Cached, results.PlainBM25,
			results.Lucene, results.Bleve, results.FTS5)
	}
	expect(results.Command, results.Matches.Of("mid"), 9, results.Sigsearch, results.Watched, results.Cached,
		results.AllLines, results.FTS5, results.Codesearch, results.Ripgrep)
	expect(results.Prefix, results.Matches, 15, results.Codesearch, results.Ripgrep)
	expect(results.Scan, results.Matches, 12, results.Sigsearch, results.Ripgrep)
	if ripgrep := r.Row(results.Grep, results.Ripgrep); ripgrep.Problem == "" {
		expect(results.Grep, results.Same, 16, results.Sigsearch, results.Watched, results.Cached, results.NoIndex,
			results.Codesearch, results.Zoekt)
		expect(results.Grep, results.Matches, max(ripgrep.Figures[results.Matches], 1), results.Sigsearch,
			results.ZoektLibrary)
		expect(results.NoLiteral, results.Same, 3, results.Sigsearch, results.NoIndex)
	}
	expect(results.Wildcard, results.Matches, 3, results.PlainWord, "`*WORD*`", "`WORD~2`", "`-g '*.txt' WORD`",
		"`-g 'é's folder/**' WORD`")
	expect(results.Scale, results.Files, 120, results.Tenfold)
	for _, row := range r.Rows {
		metric := map[results.Section]results.Metric{
			results.Scale: results.Time.Of("term"), results.Serve: results.Rate, results.Noise: results.Text,
		}[row.Section]
		if metric != "" && row.Figures[metric] <= 0 {
			t.Errorf("%+v lacks %s", row, metric)
		}
	}
	if written, err := os.ReadDir(state); err != nil || len(written) > 0 {
		t.Errorf("the user's state holds %v, %v", written, err)
	}
	for _, section := range results.Sections {
		if len(r.In(section)) == 0 {
			t.Errorf("%s has no rows", section)
		}
	}
	if after, err := workload.Load(corpus); err != nil || after.Fingerprint != before.Fingerprint ||
		after.Pruned != nil {
		t.Errorf("the corpus changed: %+v, %v", after, err)
	}

	for _, name := range []string{pageFile, resultsFile, "images/speed.svg"} {
		text, err := os.ReadFile(filepath.Join(out, name))
		if err != nil || strings.Contains(string(text), filepath.Dir(work)) || strings.Contains(string(text), "/usr/") {
			t.Errorf("%s should exist, and name no path of this machine: %v\n%s", name, err, text)
		}
	}

	r = benchmark("-sections", "build", "-systems", "ripgrep,codesearch,fts5", "-untimed", "fts5")
	if len(r.Rows) != 1 || r.Rows[0].Name != results.Codesearch {
		t.Errorf("after a second run, of one row: %+v", r.Rows)
	}
}

func TestBadInput(t *testing.T) {
	corpus, work := t.TempDir(), t.TempDir()
	writeFile(t, filepath.Join(corpus, "a"), "some words")
	for want, args := range map[string][]string{
		"choose from startup,":    {"-sections", "build,wram"},
		"is not a flag":           {corpus},
		"is not a directory":      {"-corpus", filepath.Join(corpus, "a")},
		"holds no text":           {"-corpus", t.TempDir()},
		"would write in":          {"-work", filepath.Join(corpus, "new")},
		"has no results to write": {"-render"},
	} {
		err := run(t.Context(), append([]string{"-corpus", corpus, "-work", work}, args...), io.Discard, io.Discard)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", args, err, want)
		}
	}
}
