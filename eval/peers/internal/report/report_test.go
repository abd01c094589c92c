package report

import (
	"encoding/xml"
	"slices"
	"strings"
	"testing"

	res "github.com/sigsearch/sigsearch/eval/peers/internal/results"
)

type figures = map[res.Metric]float64

func sample() *res.Results {
	return &res.Results{
		Corpus: res.Corpus{Name: "R&D", Files: 1234, Bytes: 1e9},
		Runs: []res.Run{
			{Number: 1}, {Number: 2, Versions: map[string]string{res.Ripgrep: "13"}}, {Number: 3, Quick: true},
		},
		Rows: []res.Row{
			{Section: res.Build, Name: res.Sigsearch, Run: 2, Command: "sigsearch index", Figures: figures{
				res.Time: 10, res.Size: 2e8, res.Memory: 512 << 20,
			}},
			{Section: res.Build, Name: res.Codesearch, Run: 2, Figures: figures{res.Time: 20}},
			{Section: res.Build, Name: res.FTS5, Run: 1, Figures: figures{res.Time: 80}},
			{Section: res.Warm, Name: res.Sigsearch, Run: 2, Figures: figures{
				res.Time.Of("term"): 1e-4, res.P95.Of("term"): 2e-3,
			}},
			{Section: res.Warm, Name: res.Lucene, Run: 2, Problem: "missing"},
			{Section: res.Prefix, Name: res.Cached, Run: 2, Figures: figures{res.Time: 0.2}},
			{Section: res.Prefix, Name: res.Ripgrep, Run: 2, Figures: figures{res.Time: 1}},
			{Section: res.Startup, Name: res.Sigsearch, Run: 2, Figures: figures{res.Time: 0.009}},
			{Section: res.Startup, Name: res.EmptyProgram, Run: 2, Figures: figures{res.Time: 0.005}},
			{Section: res.Filter, Name: "one", Run: 2, Figures: figures{
				res.Words: 1, res.Time.Of("sequential"): 3e-3, res.Time.Of("sliced"): 2e-5,
			}},
			{Section: res.NoLiteral, Name: res.NoIndex, Run: 2, Figures: figures{
				res.Time.Of(`[0-9a-f]{40}`): 2, res.Queries: 3, res.Same: 2, res.Matches: 1500,
			}},
			{Section: res.Update, Name: res.FullBuild, Run: 3, Figures: figures{res.Time: 10}},
			{Section: res.Update, Name: res.TenEdits, Run: 3, Figures: figures{res.Time: 0.1}},
		},
	}
}

func TestPageGivesFigures(t *testing.T) {
	page, err := Page("", sample())
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"1,000 MB in 1,234 files",
		"Systems measured: sigsearch, FTS5, ripgrep and codesearch.\nNot measured: Lucene, bleve and zoekt.\n",
		"Sections not run: `command`, `grep`, `scan` and `scale`.",
		"| sigsearch | 10.0 s |  | 512 MiB | 20.0% |",
		"| sigsearch, no index | 2.00 s |  |  | 3 | 2 | 1,500 |",
		"| one | 1 |  | 3.00 ms | 20.0 µs |  |",
		"| update after ten edits | 100 ms |",
		"| FTS5 (run 1) | 80.0 s |",
		"| sigsearch | 100 µs / 2.00 ms |",
		"| Lucene | missing |",
		"```sh\nsigsearch index\n```",
		"| ripgrep 13 |",
	} {
		if !strings.Contains(page, want) {
			t.Errorf("the page lacks %q", want)
		}
	}
}

func TestPageKeepsTheProse(t *testing.T) {
	page, err := Page("above\n"+beginMarker+"stale"+endMarker+"\nbelow\n", sample())
	if err != nil || !strings.HasPrefix(page, "above\n") || !strings.HasSuffix(page, "\nbelow\n") ||
		strings.Contains(page, "stale") {
		t.Fatalf("got %q, %v", page, err)
	}
	if again, _ := Page(page, sample()); again != page {
		t.Error("writing the page again changed it")
	}
	for _, broken := range []string{beginMarker + "prose", "prose" + endMarker, endMarker + beginMarker} {
		if _, err := Page(broken, sample()); err == nil {
			t.Errorf("%q was accepted", broken)
		}
	}
}

func TestChartIsToScale(t *testing.T) {
	type bar struct {
		Texts []string `xml:"text"`
		Rect  struct {
			Width float64 `xml:"width,attr"`
		} `xml:"rect"`
	}
	var chart struct {
		Bars []bar `xml:"g"`
	}
	if err := xml.Unmarshal([]byte(Chart(sample())), &chart); err != nil || len(chart.Bars) != 3 {
		t.Fatalf("got %+v, %v", chart, err)
	}
	for i, want := range []struct {
		name, time string
		share      float64
	}{{"sigsearch", "10.0 s", 0.125}, {"codesearch", "20.0 s", 0.25}, {"SQLite FTS5", "80.0 s", 1}} {
		if got := chart.Bars[i]; !slices.Equal(got.Texts, []string{want.name, want.time}) ||
			got.Rect.Width != want.share*barLength {
			t.Errorf("bar %d is %+v, want %+v", i, got, want)
		}
	}
}

func TestNumber(t *testing.T) {
	for value, want := range map[float64]string{
		0: "0", 0.01234: "0.0123", 9.999: "10.0", 99.99: "100", 1234567.8: "1,234,568", -123.4: "-123", -1.5: "-1.50",
	} {
		if got := number(value); got != want {
			t.Errorf("%v is written %s, want %s", value, got, want)
		}
	}
}
