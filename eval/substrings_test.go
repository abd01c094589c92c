package eval

import (
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/search"
)

func TestSubstrings(t *testing.T) {
	dir := prose(t, 30, 9000)
	r := must(Compare(t.Context(), dir, Options{Configure: settings(128, 0, 0, "inverted"), Samples: 30}))
	s := r.Substrings
	if s.Files != 30 || s.Bytes != r.Corpus.Bytes || r.Missed() != 0 || len(s.Indexes[0].Workloads) != 4 {
		t.Fatalf("%+v", s)
	}
	measured, predicted := 0.0, 0.0
	for i, w := range s.Indexes[0].Workloads {
		exact := s.Indexes[1].Workloads[i]
		if w.TrueDrops < w.Queries || w.TrueDrops != exact.TrueDrops || w.FalseDrops < exact.FalseDrops {
			t.Errorf("signatures %+v, roaring %+v", w, exact)
		}
		measured += float64(w.FalseDrops - exact.FalseDrops)
		predicted += *w.PredictedFalseDrops - float64(exact.FalseDrops)
	}
	if ratio := measured / predicted; ratio < 0.6 || ratio > 1.6 {
		t.Errorf("shared bits give %v false drops, and %v are predicted", measured, predicted)
	}
	if !strings.Contains(written(t, r, Text), "roaring") {
		t.Error("the report lacks the section")
	}
	without := func(s *search.Settings) { s.Engines, s.NoNgrams = []string{"inverted"}, true }
	if r := must(Compare(t.Context(), dir, Options{Configure: without, Samples: 1})); r.Substrings != nil {
		t.Error("substrings were measured without n-grams")
	}
}
