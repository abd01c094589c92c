package eval

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/eval/internal/collection"
	"github.com/sigsearch/sigsearch/eval/internal/workload"
	"github.com/sigsearch/sigsearch/search"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func write(t *testing.T, dir, name, text string) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}

// prose writes files of up to so many words, whose frequencies follow Zipf's law.
func prose(t *testing.T, files, words int) string {
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	zipf := rand.NewZipf(random, 1.1, 8, 20_000)
	for n := range files {
		var text strings.Builder
		for range 1 + random.IntN(words) {
			fmt.Fprintf(&text, "w%d the ", zipf.Uint64())
		}
		write(t, dir, fmt.Sprint(n), text.String())
	}
	return dir
}

func settings(blockTerms, width, weight int, engines ...string) func(*search.Settings) {
	return func(s *search.Settings) {
		s.BlockTerms, s.Width, s.Weight = blockTerms, width, weight
		if engines != nil {
			s.Engines = engines
		}
	}
}

func TestEveryEngineAgainstTheText(t *testing.T) {
	dir := prose(t, 40, 500)
	var shares []float64
	r := must(Compare(t.Context(), dir, Options{
		Configure: settings(24, 128, 3, "all"), Samples: 20,
		Progress: func(share float64, _ string) { shares = append(shares, share) },
	}))
	if got := mapped(r.Engines, engineName); !slices.Equal(got, search.Engines()) {
		t.Fatalf("engines %v", got)
	}
	const want = "absent,rare,common,2 words,4 words,8 words,16 words"
	if got := mapped(r.workloads(), workloadName); strings.Join(got, ",") != want {
		t.Fatalf("workloads %v", got)
	}
	if opening := "For " + filepath.Base(dir) + " (40 files, "; !strings.HasPrefix(written(t, r, Text), opening) {
		t.Errorf("the answer is %q", r.Answer)
	}
	exact, plain := r.engine("inverted"), r.engine(sequential)
	for _, e := range r.Engines {
		for i, w := range e.Workloads {
			if w.Queries != 20 || w.Missed != 0 || w.TrueDrops != exact.Workloads[i].Candidates ||
				w.Candidates != w.TrueDrops+w.FalseDrops {
				t.Errorf("%s: %+v", e.Name, w)
			}
			if absent := w.Name == workload.Absent; absent && w.TrueDrops > 0 || !absent && w.TrueDrops < w.Queries {
				t.Errorf("%s, %s: %d matches", e.Name, w.Name, w.TrueDrops)
			}
			if w.FalseDropRate < w.FalseDropInterval[0] || w.FalseDropRate > w.FalseDropInterval[1] {
				t.Errorf("%s, %s: rate %v lies outside %v", e.Name, w.Name, w.FalseDropRate, w.FalseDropInterval)
			}
			if isTree(e.Name) && w.FalseDrops != plain.Workloads[i].FalseDrops {
				t.Errorf("%s, %s: %d false drops, but the sequential file has %d",
					e.Name, w.Name, w.FalseDrops, plain.Workloads[i].FalseDrops)
			}
		}
	}
	if rows := int64(r.Corpus.Blocks) * 128 / 8; plain.Bytes < rows || r.engine("tree").Bytes <= plain.Bytes {
		t.Errorf("sizes %d and %d leave out the %d bytes of shared rows", plain.Bytes, r.engine("tree").Bytes, rows)
	}
	for _, w := range r.engine("tree").Workloads {
		// The prediction takes a query's bits as random, which those of common words are not.
		ratio := w.Leaves.Reached / w.Leaves.Predicted
		if ratio < 0.5 || ratio > 1.2 || w.Leaves.BestCase > w.Leaves.Reached {
			t.Errorf("%s: leaves %+v", w.Name, *w.Leaves)
		}
		balanced := math.Pow(1-3.0/256, math.Log2(float64(r.Corpus.Blocks)))
		deviation := max(math.Abs(w.Leaves.Predicted-balanced), math.Abs(w.Leaves.BestCase-1.0/8))
		if w.Words == 1 && deviation > 0.001 {
			t.Errorf("%s: predictions %+v, want %v and 1/8", w.Name, *w.Leaves, balanced)
		}
	}
	if r.engine("tree").Updates.Blocks != r.Corpus.Blocks || exact.Updates != nil {
		t.Errorf("updates %v and %v", r.engine("tree").Updates, exact.Updates)
	}
	for i := 1; i < len(shares); i++ {
		if shares[i] < shares[i-1]-1e-9 || shares[i] > 1 {
			t.Fatalf("progress went from %v to %v", shares[i-1], shares[i])
		}
	}
	if left := must(os.ReadDir(dir)); len(left) != 40 {
		t.Errorf("the directory now has %d entries", len(left))
	}
}

// Most blocks here are short, so a prediction for full ones would be far too high.
func TestPredictionFollowsEachBlock(t *testing.T) {
	dir := prose(t, 500, 50)
	for _, c := range []struct {
		width, weight int
		triplets      bool
	}{{192, 3, false}, {300, 2, true}} {
		r := must(Compare(t.Context(), dir, Options{Samples: 100, Configure: func(s *search.Settings) {
			settings(64, c.width, c.weight, sequential)(s)
			s.Triplets = c.triplets
		}}))
		for _, w := range r.workloads()[:4] {
			if ratio := w.FalseDropRate / *w.PredictedFalseDropRate; !(ratio > 1/1.5 && ratio < 1.5) {
				t.Errorf("%+v, %s: rate %v, predicted %v", c, w.Name, w.FalseDropRate, *w.PredictedFalseDropRate)
			}
		}
	}
}

func TestSeedsChooseTheQueries(t *testing.T) {
	dir := prose(t, 10, 300)
	worstOf := func(seed uint64) [][]WorstQuery {
		r := must(Compare(t.Context(), dir, Options{
			Configure: settings(20, 32, 2, sequential), Samples: 10, Seed: seed,
		}))
		return mapped(r.workloads(), func(w Workload) []WorstQuery { return w.Worst })
	}
	if first := worstOf(1); !reflect.DeepEqual(first, worstOf(1)) || reflect.DeepEqual(first, worstOf(2)) {
		t.Error("equal seeds, and only those, should give equal queries")
	}
}

// birds writes 30 files of one block: all have "heron", a third "marsh", and half "reed".
func birds(t *testing.T) string {
	dir := t.TempDir()
	for n := range 30 {
		write(t, dir, fmt.Sprint(n), "The Herons "+[]string{"marshes", "", ""}[n%3]+" "+[]string{"reed", ""}[n%2])
	}
	return dir
}

func TestGivenQueriesHaveExactCounts(t *testing.T) {
	dir := birds(t)
	write(t, dir, "latin1", "un h\xe9ron tr\xe8s \xe9l\xe9gant")
	write(t, dir, "binary", "heron\x00\x01\x02\x00\x00\x00\x03")
	queries := append(slices.Repeat([]string{"marsh"}, batchSize), "heron", "the marsh reed", "a OR b")
	// With one bit, every block is a drop.
	r := must(Compare(t.Context(), dir, Options{Configure: settings(8, 1, 1, "sliced"), Queries: queries}))
	one, two := r.workloads()[0], r.workloads()[1]
	if one.TrueDrops != 10*batchSize+31 || one.FalseDrops != 21*batchSize || one.FalseDropRate != 1 ||
		*one.PredictedFalseDropRate != 1 {
		t.Errorf("one word: %+v", one)
	}
	if two.Words != 2 || two.TrueDrops != 5 || !slices.Equal(two.Worst, []WorstQuery{{"marsh reed", 26}}) {
		t.Errorf("two words: %+v", two)
	}
	notes := strings.Join(r.Notes, " ")
	if r.Corpus.Skipped != 1 || !strings.Contains(notes, "line 203") || !strings.Contains(notes, "1 file") {
		t.Errorf("skipped %d, notes %q", r.Corpus.Skipped, notes)
	}
}

func TestChangedFilesAreLeftOut(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // so that no file is rescanned before the change
	dir := birds(t)
	changed := false
	r := must(Compare(t.Context(), dir, Options{Queries: []string{"marsh"}, Progress: func(_ float64, doing string) {
		if doing == "rescanning" && !changed {
			changed = true
			write(t, dir, "7", "marsh marsh marsh marsh")
			_ = os.Remove(filepath.Join(dir, "9"))
		}
	}}))
	w := r.workloads()[0]
	if r.Missed() != 0 || w.Candidates != 9 || w.TrueDrops != 9 ||
		!strings.Contains(r.Notes[0], "2 files that changed") {
		t.Errorf("%+v, notes %q", w, r.Notes)
	}
}

func TestAMissIsReported(t *testing.T) {
	base := must((&comparison{}).prepare())
	base.listing = must(collection.List(t.Context(), birds(t), base.settings.Corpus()))
	text := must(base.load(t.Context(), func(float64) {}))
	truth := must(text.Scan(t.Context(), []string{"heron"}, func(float64) {}))
	lossy := &filter{search: func(_ []string, drops signature.Signature) (sigindex.Work, error) {
		drops.SetFirst(28)
		return sigindex.Work{}, nil
	}}
	b := newBench(t.Context(), text, truth, []*filter{lossy}, 0)
	heron := workload.Workload{Queries: []workload.Query{{Text: "heron", Terms: []string{"heron"}}}}
	if err := b.run(t.Context(), heron, func(float64) {}); err != nil {
		t.Fatal(err)
	}
	r := &Report{Measurement: Measurement{Engines: b.results()}}
	said, command := answer(r, ".")
	if r.Missed() != 2 || len(said) != 1 || command != "" || !strings.Contains(said[0], "missed 2 matching blocks") {
		t.Errorf("missed %d, answer %q", r.Missed(), said)
	}
}

func TestSweeps(t *testing.T) {
	sweeps := mapped([]string{"F=256,64", "m=1,5", "block-terms=8,32,4000", "l=2,7", "N=16,50"},
		func(text string) Sweep { return must(ParseSweep(text)) })
	r := must(Compare(t.Context(), prose(t, 12, 400), Options{
		Configure: settings(16, 100, 0, "tree"), Samples: 3, Sweeps: sweeps,
	}))
	var got []string
	for _, sweep := range r.Sweeps {
		for _, m := range sweep.Points {
			got = append(got, fmt.Sprint(m.Settings.BlockTerms, m.Settings.Width, m.Settings.Weight,
				mapped(m.Engines, engineName)))
		}
	}
	const trees, gtrees = " [sequential tree]", " [sequential gtree]"
	want := []string{
		"16 64 3" + trees, "16 256 11" + trees, "16 100 1" + trees, "16 100 5" + trees,
		"8 100 9" + trees, "32 100 2" + trees,
		"16 100 4" + gtrees, "16 100 4" + gtrees, "16 100 4" + trees, "16 100 4" + trees,
	}
	if !slices.Equal(got, want) {
		t.Fatalf("got %q", got)
	}
	nodes := func(m Measurement) int { return m.engine("gtree").Workloads[0].NodesVisited }
	if l := r.Sweeps[3].Points; nodes(l[0]) <= nodes(l[1]) {
		t.Errorf("l = 2 visits %d nodes, and l = 7 visits %d", nodes(l[0]), nodes(l[1]))
	}
	if n := r.Sweeps[4].Points; n[0].Corpus.Blocks != 16 || n[1].Corpus.Blocks != 50 || r.Missed() != 0 {
		t.Errorf("%+v and %+v, %d missed", n[0].Corpus, n[1].Corpus, r.Missed())
	}
	if !strings.Contains(r.Notes[0], "D = 4000") {
		t.Errorf("notes %q", r.Notes)
	}
	checkFormats(t, r)
}

func TestBadInputIsExplained(t *testing.T) {
	dir, tiny := birds(t), t.TempDir()
	write(t, tiny, "a", "one block")
	for want, c := range map[string]struct {
		dir  string
		opts Options
	}{
		"no file has a word":     {t.TempDir(), Options{}},
		"makes 1 block":          {tiny, Options{}},
		"is a file":              {filepath.Join(tiny, "a"), Options{}},
		"nowhere":                {filepath.Join(tiny, "nowhere"), Options{}},
		"exceeds the width":      {dir, Options{Configure: settings(8, 4, 5)}},
		"cannot have 0 terms":    {dir, Options{Configure: settings(0, 0, 0)}},
		"unknown engine":         {dir, Options{Configure: settings(8, 0, 0, "btree")}},
		"cannot have -1 queries": {dir, Options{Samples: -1}},
		"queries is empty":       {dir, Options{Queries: []string{" "}}},
		"only stop words":        {dir, Options{Queries: []string{"the"}}},
		"cannot sweep over":      {dir, Options{Sweeps: []Sweep{{Parameter: "x"}}}},
		"sweep at m = 5000":      {dir, Options{Sweeps: []Sweep{{Weight, []int{5000}}}}},
		"sweep at F = 0":         {dir, Options{Sweeps: []Sweep{{Width, []int{0}}}}},
		"at most 8 bits":         {dir, Options{Sweeps: []Sweep{{NodeBits, []int{9}}}}},
		"cannot sweep to 31":     {dir, Options{Samples: 1, Sweeps: []Sweep{{Blocks, []int{31}}}}},
	} {
		if _, err := Compare(t.Context(), c.dir, c.opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := ParseSweep("F=1,,2"); err == nil {
		t.Error("an empty value was taken")
	}
}

func TestCancelling(t *testing.T) {
	dir := birds(t)
	for _, stage := range []string{"rescanning", "building tree", "queries: absent"} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := Compare(ctx, dir, Options{Samples: 2, Progress: func(_ float64, doing string) {
			if doing == stage {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", stage, err)
		}
	}
}
