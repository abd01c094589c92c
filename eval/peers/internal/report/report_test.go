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
			{Section: res.Filter, Name: "slow", Run: 2, Figures: figures{
				res.Words: 1, res.Time.Of("sequential"): 3e-3, res.Time.Of("sliced"): 6e-5,
			}},
			{Section: res.Filter, Name: "four", Run: 2, Figures: figures{
				res.Words: 4, res.Time.Of("inverted"): 1e-5, res.Time.Of("sliced"): 2e-5,
			}},
			{Section: res.Update, Name: res.FullBuild, Run: 3, Figures: figures{res.Time: 10}},
			{Section: res.Update, Name: res.TenEdits, Run: 3, Figures: figures{res.Time: 0.1}},
		},
	}
}

func TestPageGivesFiguresAndVerdicts(t *testing.T) {
	page, err := Page("", sample())
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"1,000 MB in 1,234 files",
		"3 of 28 targets are met.",
		"| Default build ÷ `cindex` | ≤ 1× | 0.500× | 10.0 s and 20.0 s | met |",
		"| Default build ÷ FTS5 | ≤ 1/4 |  |  | not in one run |",
		"| Default build, peak memory | ≤ 512 MiB | 512 MiB |  | met |",
		"| Default index ÷ text | ≤ 18% | 20.0% |  | **missed** |",
		"| Warm term, median ÷ Lucene | ≤ 1× |  |  | Lucene missing |",
		"| `search` ÷ ripgrep | ≤ 1/4 |  |  | not run |",
		"| ≤ 1/10 | 1/5.00 | 200 ms and 1.00 s | **missed** |",
		"| ≤ 3 ms | 4.00 ms | 9.00 ms and 5.00 ms | **missed** |",
		"one | ≥ 100× | 150× | 3.00 ms and 20.0 µs | met |",
		"slow | ≥ 100× | 50.0× | 3.00 ms and 60.0 µs | **missed** |",
		"four | ≤ 1× | 2.00× | 20.0 µs and 10.0 µs | **missed** |",
		"| ≤ 1/20 | 1/100 | 100 ms and 10.0 s | none, with -quick |",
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
