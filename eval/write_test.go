package eval

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func written(t *testing.T, r *Report, format Format) string {
	t.Helper()
	var text strings.Builder
	if err := r.Write(&text, format); err != nil {
		t.Fatalf("%s: %v", format, err)
	}
	return text.String()
}

func checkFormats(t *testing.T, r *Report) {
	t.Helper()
	broken := regexp.MustCompile(`.{0,40}(NaN|Inf|%!|-9223372).{0,40}`)
	for _, format := range []Format{Text, JSON, CSV, Markdown, HTML} {
		if found := broken.FindString(written(t, r, format)); found != "" {
			t.Errorf("%s with %+v has %q", format, r.Settings, found)
		}
	}
}

func TestExtremesGiveNumbers(t *testing.T) {
	birds, stopWords := birds(t), t.TempDir()
	for n := range minBlocks {
		write(t, stopWords, fmt.Sprint(n), "the")
	}
	checkFormats(t, must(Compare(t.Context(), stopWords, Options{Samples: 2})))
	for _, opts := range []Options{
		{Configure: settings(1, 1, 1, "all"), Samples: 2},
		{Configure: settings(8, 64, 64), Samples: 2},
		{Configure: settings(8, 4096, 100), Samples: 2},
		{Configure: settings(8, 0, 0, "inverted"), Queries: []string{"absent"}, Sweeps: []Sweep{{Width, []int{8}}}},
		{Queries: []string{"heron"}, Sweeps: []Sweep{{Parameter: Blocks}}}, // every block matches
	} {
		checkFormats(t, must(Compare(t.Context(), birds, opts)))
	}
}

func TestJSONKeepsItsContract(t *testing.T) {
	r := must(Compare(t.Context(), birds(t), Options{Samples: 2}))
	text := []byte(written(t, r, JSON))
	type object map[string]json.RawMessage
	decode := func(data []byte, into any) {
		if err := json.Unmarshal(data, into); err != nil {
			t.Fatal(err)
		}
	}
	var top struct {
		Corpus, Settings object
		Engines          []object
	}
	var workloads []object
	decode(text, &top)
	decode(top.Engines[1]["workloads"], &workloads)
	for keys, found := range map[string]object{
		"files bytes blocks": top.Corpus, "block_terms width weight seed": top.Settings,
		"name bytes build_seconds": top.Engines[1],
		"name words queries candidates true_drops false_drops missed false_drop_rate predicted_false_drop_rate " +
			"signatures_checked nodes_visited filter_us verify_us": workloads[0],
	} {
		for key := range strings.FieldsSeq(keys) {
			if found[key] == nil {
				t.Errorf("%s is missing", key)
			}
		}
	}
	var decoded Report
	if decode(text, &decoded); written(t, &decoded, HTML) != written(t, r, HTML) {
		t.Error("the JSON lacks something that the page shows")
	}
	if new(Report).Write(io.Discard, Text) == nil || r.Write(io.Discard, "pdf") == nil {
		t.Error("an empty report or an unknown format was written")
	}
}

func TestWordsStayTextInASpreadsheet(t *testing.T) {
	r := must(Compare(t.Context(), birds(t), Options{
		Configure: settings(8, 1, 1, sequential), Queries: []string{"=SUM(A1);@x\t1e5"},
	}))
	records := must(csv.NewReader(strings.NewReader(written(t, r, CSV))).ReadAll())
	cell := func(name string) string { return records[1][slices.Index(records[0], name)] }
	if len(records) != 2 || cell("worst_query") != "'1e5" || cell("workload") != "SUM A1 x, 1 word" ||
		cell("false_drops") != "30" {
		t.Errorf("got %q", records)
	}
}

func TestFigures(t *testing.T) {
	for value, want := range map[float64]string{
		0: "0", 0.004321: "0.0043", 0.0999: "0.10", 1: "1.0", 9.96: "10", 1234.5: "1,235", 2e-9: "2.0e-09",
	} {
		if got := figure(value); got != want {
			t.Errorf("%v: got %s, want %s", value, got, want)
		}
	}
}
