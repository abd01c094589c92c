package eval

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/eval/internal/collection"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/pair"
	"github.com/sigsearch/sigsearch/search"
	"github.com/sigsearch/sigsearch/sigindex"
)

func TestPhrases(t *testing.T) {
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	for n := range 20 {
		var text strings.Builder
		for range 5000 {
			fmt.Fprintf(&text, "w%d ", random.IntN(100))
		}
		write(t, dir, fmt.Sprint(n), text.String())
	}
	configure := func(s *search.Settings) { s.Engines, s.BlockTerms, s.NoNgrams = []string{"inverted"}, 32, true }
	r := must(Compare(t.Context(), dir, Options{Configure: configure, Samples: 60}))
	if r.Missed() != 0 || len(r.Phrases.Workloads) != 3 || r.Phrases.Bytes == 0 {
		t.Fatalf("%+v", r.Phrases)
	}
	for _, w := range r.Phrases.Workloads {
		ratio := float64(w.FalseDrops) / w.PredictedFalseDrops
		if w.Queries != 60 || w.TrueDrops < w.Queries || w.FalseDrops*10 > w.FalseDropsWithoutPairs ||
			ratio < 0.4 || ratio > 2.5 {
			t.Errorf("%+v", w)
		}
	}
	for format, want := range map[Format]string{
		Text: "Pair signatures take", Markdown: "| without pairs |", JSON: `"false_drops_without_pairs"`,
	} {
		if !strings.Contains(written(t, r, format), want) {
			t.Errorf("the report as %s lacks %q", format, want)
		}
	}
	without := func(s *search.Settings) { configure(s); s.NoPairs = true }
	if r := must(Compare(t.Context(), dir, Options{Configure: without, Samples: 1})); r.Phrases != nil {
		t.Error("phrases were measured without pairs")
	}
}

// loadTexts makes a file of each text, and a block of each file.
func loadTexts(t *testing.T, texts ...string) *collection.Collection {
	dir, base := t.TempDir(), trial{settings: index.Settings(search.DefaultSettings()), pairs: true}
	for i := range minBlocks {
		write(t, dir, fmt.Sprint(i), texts[min(i, len(texts)-1)])
	}
	if err := base.resolve(); err != nil {
		t.Fatal(err)
	}
	base.listing = must(collection.List(t.Context(), dir, base.settings.Corpus()))
	return must(base.load(t.Context(), func(float64) {}))
}

func TestPhraseCounts(t *testing.T) {
	text := loadTexts(t, "a man, bites\ndogs", "dog bites man", "man bites cat; cat bites dog", "other words")
	terms := []string{"man", "bite", "dog"}
	truth := must(text.Scan(t.Context(), []string{"man bite dog", "man bite", "bite dog"}, func(float64) {}))
	count := func(signatures []byte) (w PhraseWorkload) {
		b := phraseBench{must(pair.Open(sigindex.Memory(signatures), minBlocks)), truth, minBlocks}
		if err := b.count(terms, &w); err != nil {
			t.Fatal(err)
		}
		return w
	}
	// The third text has both pairs, so no signature can rule it out.
	w := count(text.Pairs)
	if w.TrueDrops != 1 || w.FalseDropsWithoutPairs != 2 || w.FalseDrops != 1 || w.Missed != 0 ||
		w.PredictedFalseDrops <= 1 || w.PredictedFalseDrops > 1.01 {
		t.Errorf("got %+v", w)
	}
	faulty := Report{Phrases: &Phrases{Workloads: []PhraseWorkload{count(loadTexts(t, "other words").Pairs)}}}
	if faulty.Missed() != 4 {
		t.Errorf("the signatures of other text give %+v", faulty.Phrases)
	}
}
