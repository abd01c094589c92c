package search_test

import (
	"flag"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/sigsearch/sigsearch/search"
)

// These benchmarks are for profiling; eval/peers makes the published comparison.
var (
	benchCorpus  = flag.String("corpus", "", "the directory for the benchmarks")
	benchIndex   = flag.String("index", "", "where the benchmarks keep its index")
	benchQueries = flag.String("queries", "", "a file of lines: term, and, or, phrase or hard; a tab; words")
	benchChecked = flag.Bool("checked", false, "check for changes, through a watcher if one is running")
)

func openBenchCorpus(b *testing.B, opts search.UpdateOptions) *search.Index {
	if *benchCorpus == "" || *benchIndex == "" {
		b.Skip("needs -corpus and -index")
	}
	opts.IndexPath = *benchIndex
	if _, err := search.Update(b.Context(), *benchCorpus, opts); err != nil {
		b.Fatal(err)
	}
	index, err := search.Open(*benchCorpus, search.OpenOptions{IndexPath: *benchIndex})
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { _ = index.Close() })
	return index
}

func BenchmarkBuild(b *testing.B) {
	for b.Loop() {
		openBenchCorpus(b, search.UpdateOptions{Rebuild: true})
	}
}

func BenchmarkScan(b *testing.B) {
	index := openBenchCorpus(b, search.UpdateOptions{})
	for b.Loop() {
		mustSearch(b, index, "hysteresis", search.Options{Engine: search.Scan})
	}
}

func BenchmarkTopTen(b *testing.B) {
	index := openBenchCorpus(b, search.UpdateOptions{})
	lines, err := os.ReadFile(*benchQueries)
	if err != nil {
		b.Skip("needs -queries")
	}
	queries := map[string][]string{}
	for line := range strings.Lines(string(lines)) {
		kind, words, _ := strings.Cut(strings.TrimSpace(line), "\t")
		forms := map[string]string{
			"term": words, "and": words, "or": strings.ReplaceAll(words, " ", " OR "), "phrase": `"` + words + `"`,
			"hard": `"` + words + `"`,
		}
		queries[kind] = append(queries[kind], forms[kind])
	}
	for _, kind := range []string{"term", "and", "or", "phrase", "hard"} {
		if len(queries[kind]) == 0 {
			continue
		}
		b.Run(kind, func(b *testing.B) {
			opts := search.Options{Limit: 10, Detail: search.PathsOnly, Cached: !*benchChecked}
			timeQueries(b, index, queries[kind], opts)
		})
		b.Run(kind+" with lines", func(b *testing.B) {
			timeQueries(b, index, queries[kind], search.Options{Limit: 10, MaxLines: 3, Cached: !*benchChecked})
		})
	}
}

// timeQueries reports on the best time of each query.
func timeQueries(b *testing.B, index *search.Index, queries []string, opts search.Options) {
	best := slices.Repeat([]time.Duration{time.Hour}, len(queries))
	for b.Loop() {
		for i, query := range queries {
			started := time.Now()
			mustSearch(b, index, query, opts)
			best[i] = min(best[i], time.Since(started))
		}
	}
	slices.Sort(best)
	b.ReportMetric(float64(best[len(best)/2].Microseconds()), "median-µs")
	b.ReportMetric(float64(best[len(best)*95/100].Microseconds()), "p95-µs")
}
