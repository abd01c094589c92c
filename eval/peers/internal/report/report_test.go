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
		Date:   "2026-01-02", Machine: "2 cores", Flags: "-seed 2", Seconds: map[res.Section]float64{res.Build: 100},
		Versions: map[string]string{res.Ripgrep: "13", res.Sigsearch: "1.0"},
		Rows: []res.Row{
			{Section: res.Build, Name: res.Sigsearch, Command: "sigsearch index", Figures: figures{
				res.Time: 10, res.Size: 2e8, res.Memory: 512 << 20,
			}},
			{Section: res.Build, Name: res.Codesearch, Figures: figures{res.Time: 20}},
			{Section: res.Build, Name: res.FTS5, Figures: figures{res.Time: 80}},
			{Section: res.Warm, Name: res.Cached, Conditions: res.Conditions{Gives: "ten paths", Checks: "no"},
				Figures: figures{res.Time.Of("term"): 1e-4, res.P95.Of("term"): 2e-3}},
			{Section: res.Warm, Name: res.Lucene, Figures: figures{
				res.Time.Of("term"): 2e-4, res.P95.Of("term"): 1e-3,
			}},
			{Section: res.Warm, Name: res.Bleve, Problem: "missing"},
			{Section: res.Prefix, Name: res.Cached, Figures: figures{res.Time: 0.0125}},
			{Section: res.Prefix, Name: res.Ripgrep, Figures: figures{res.Time: 1}},
			{Section: res.Filter, Name: "one", Figures: figures{
				res.Words: 1, res.Time.Of("sequential"): 3e-3, res.Time.Of("sliced"): 2e-5,
			}},
			{Section: res.NoLiteral, Name: res.NoIndex, Figures: figures{
				res.Time.Of(`[0-9a-f]{40}`): 2, res.Same: 2, res.Matches: 1500,
			}},
			{Section: res.Update, Name: res.FullBuild, Figures: figures{res.Time: 10}},
			{Section: res.Update, Name: res.TenEdits, Figures: figures{res.Time: 0.1}},
			{Section: res.Noise, Name: "hex", Figures: figures{res.Text: 4e6, res.Size: 1e6}},
		},
	}
}

func TestEverySectionHasALayout(t *testing.T) {
	for _, section := range res.Sections {
		if !slices.ContainsFunc(layouts(res.Corpus{}), func(l layout) bool { return l.section == section }) {
			t.Errorf("the page would leave out %s", section)
		}
	}
}

func TestPageGivesFigures(t *testing.T) {
	page, err := Page("", sample())
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"1,000 MB in 1,234 files",
		"Measured on 2026-01-02, on 2 cores: sigsearch 1.0; ripgrep 13.",
		"go run . -seed 2   # 2 min",
		"| sigsearch | 10.0 s | 0.50 | 512 MiB | 20.0% |\n| codesearch | 20.0 s |  |  |  |\n| FTS5 | 80.0 s | 4.0 |",
		"| sigsearch --cached | ten paths | no | 100 µs / 2.00 ms |",
		"÷ Lucene's:\n\n|  | Term |\n|---|---|\n| sigsearch --cached | 0.50 / 2.0 |\n\n",
		"| bleve (missing) |",
		"| sigsearch --cached | 12.5 ms | 1/80 |",
		"| sigsearch, no index | 2.00 s | 2 | 1,500 |",
		"| one | 1 | 3.00 ms | 20.0 µs |",
		"| update after ten edits | 100 ms | 1/100 |",
		"| hex | 4.00 MB | 25.0% |",
		"```sh\nsigsearch index\n```",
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
