package main

import (
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/sigsearch/sigsearch/search"
)

func TestMeasures(t *testing.T) {
	g, ranked := grades{"a": 3, "b": 1, "unfound": 2}, []string{"b", "x", "a"}
	if got, want := g.averagePrecision(ranked), (1+2.0/3)/3; math.Abs(got-want) > 1e-12 {
		t.Errorf("average precision is %v, want %v", got, want)
	}
	if got, want := g.nDCG(ranked, 2), 1/(3+2/math.Log2(3)); math.Abs(got-want) > 1e-12 {
		t.Errorf("nDCG is %v, want %v", got, want)
	}
}

func TestRanksAsWellAsLucene(t *testing.T) {
	const collections = "../../../shared/data/ir"
	if _, err := os.Stat(collections); err != nil {
		t.Skip("the judged collections are not beside the checkout")
	}
	lucene := map[string][2]float64{"cranfield": {0.2952, 0.3587}, "cacm": {0.3602, 0.5017}, "npl": {0.2855, 0.4326}}
	var lead [2]float64
	for name, theirs := range lucene {
		q, err := evaluate(t.Context(), filepath.Join(collections, name), search.RankAbout)
		if err != nil {
			t.Fatal(err)
		}
		for i, ours := range [2]float64{q.meanAveragePrecision, q.nDCG} {
			if lead[i] += ours - theirs[i]; ours < 0.98*theirs[i] {
				t.Errorf("%s: %+v is below 0.98 of Lucene's %v", name, q, theirs)
			}
		}
	}
	if min(lead[0], lead[1]) <= 0 {
		t.Errorf("the summed lead over Lucene in MAP and nDCG@10 is %v", lead)
	}
}
