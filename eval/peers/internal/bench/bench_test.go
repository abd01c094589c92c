package bench

import (
	"errors"
	"io"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/eval/peers/internal/results"
	"github.com/sigsearch/sigsearch/eval/peers/internal/workload"
)

func TestMissingPeersAreReported(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	peers := []string{results.Lucene, results.Bleve, results.FTS5, results.Ripgrep, results.Codesearch, results.Zoekt}
	var log strings.Builder
	b, err := New(t.Context(), Config{
		Corpus: &workload.Corpus{Dir: t.TempDir()}, Queries: workload.Queries{{Kind: workload.Term, Words: "word"}},
		Systems: peers, Work: t.TempDir(), LuceneJars: t.TempDir(), Log: &log,
	})
	if err != nil {
		t.Fatal(err)
	}
	for section, want := range map[results.Section]int{
		results.Build: 5, results.Warm: 3, results.Command: 3, results.NoLiteral: 1, results.Scale: 0,
	} {
		rows, err := b.Run(section)
		if err != nil || len(rows) != want {
			t.Errorf("%s: got %+v, %v", section, rows, err)
		}
		for _, row := range rows {
			if row.Problem != "missing" || row.Figures != nil {
				t.Errorf("got %+v", row)
			}
		}
	}
	for _, advice := range []string{
		"install liblucene8-java", "install sqlite3", "install ripgrep", "install codesearch",
	} {
		if !strings.Contains(log.String(), advice) {
			t.Errorf("the log lacks %q:\n%s", advice, &log)
		}
	}
}

func TestTrialsTakeTurnsAndFailAlone(t *testing.T) {
	b := &Bench{Config: Config{Log: io.Discard}, systems: map[string]*system{"a": {}, "b": {}, "c": {}, "d": {}}}
	order, broken := "", errors.New("broken")
	newTrial := func(name string, err error) *trial {
		return &trial{
			name: name, system: name,
			step: func() error { order += name; return err },
			figures: func() (map[results.Metric]float64, error) {
				return map[results.Metric]float64{results.Time: 1}, nil
			},
		}
	}
	// With no budget, none gets more than the least rounds.
	once := newTrial("d", nil)
	once.once = true
	rows, err := b.takeTurns(schedule{least: 2, most: 9}, newTrial("a", nil), newTrial("b", broken), newTrial("c", nil),
		once, newTrial("unchosen", nil))
	if order != "abcdac" || !errors.Is(err, broken) || len(rows) != 4 || rows[1].Problem != "failed" ||
		rows[2].Figures[results.Time] != 1 {
		t.Errorf("ran %s; got %+v, %v", order, rows, err)
	}
}

func TestFiguresAreOverEachQuerysMedian(t *testing.T) {
	s := samples{
		queries: workload.Queries{{Kind: workload.Term}, {Kind: workload.Or}, {Kind: workload.Term}},
		times:   [][]float64{{1, 90, 2}, {9}, {4, 4, 0}},
		matches: []float64{1, 10, 100},
	}
	want := map[results.Metric]float64{
		"time": 4, "p95": 9, "queries": 3, "matches": 111,
		"term time": 3, "term p95": 4, "term matches": 101, "or time": 9, "or p95": 9, "or matches": 10,
	}
	if got := s.figures(); !reflect.DeepEqual(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestFilterRows(t *testing.T) {
	report := `{"engines": [
		{"name": "sliced", "workloads": [
			{"name": "one", "words": 1, "queries": 9, "filter_us": 0.5}, {"name": "none", "words": 16}]},
		{"name": "sequential", "workloads": [
			{"name": "one", "words": 1, "queries": 9, "filter_us": 2000, "missed": 0}]}]}`
	figures := map[results.Metric]float64{"words": 1, "queries": 9, "sliced time": 5e-7, "sequential time": 2e-3}
	want := []results.Row{{Name: "one", Figures: figures}}
	if got, err := filterRows(report, ""); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	if _, err := filterRows(strings.Replace(report, `"missed": 0`, `"missed": 1`, 1), ""); err == nil {
		t.Error("a filter that misses was given a time")
	}
}

func TestAnswersAreComparedWithRipgreps(t *testing.T) {
	digest := func(output string) []uint64 {
		sum, _ := digestLines([]byte(filepath.FromSlash(output)), filepath.FromSlash("/corpus"))
		return []uint64{sum}
	}
	r := grepRun{patterns: workload.Queries{{Words: "x"}}, expected: digest("./a:1:x\n./b:2:x\n")}
	for output, want := range map[string]float64{
		"b:2:x\na:1:x\n": 1, "/corpus/a:1:x\n/corpus/b:2:x\n": 1,
		"a:1:x\n": 0, "a:2:x\nb:1:x\n": 0, "a:1:x\nb:2:x\nb:2:x\n": 0,
	} {
		if got, err := r.compare(results.Zoekt, digest(output)); err != nil || got[results.Same] != want {
			t.Errorf("%q from a peer: got %v, %v", output, got, err)
		}
		if _, err := r.compare(results.Sigsearch, digest(output)); (err == nil) != (want == 1) {
			t.Errorf("%q from sigsearch: got %v", output, err)
		}
	}
}
