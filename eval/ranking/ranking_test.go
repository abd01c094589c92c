package main

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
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

func TestKnownItems(t *testing.T) {
	const entries = "OTTER DRIVER\nF:\totter.c\nF:\tgone.c\n\nNEXT\nF:\totter.c\n"
	dir := t.TempDir()
	for name, text := range map[string]string{
		"a.rst.txt":   ":ref:`River  otters <Label>`, :doc:`the vole page <c>`, :doc:`one <c>` and river otters again",
		"b.rst.txt":   ".. _label:\n\nRiver otters\n============\nThey swim, and much else is said of them at length.",
		"c.rst.txt":   "nothing",
		"MAINTAINERS": strings.Repeat("preface\n\n", 10) + entries,
		"otter.c":     "",
		"a.go":        "package a\nfunc Swim() {}\nfunc (T) Method() {}\nconst Deep, low = 1, 2",
		"a_test.go":   "package a\nfunc TestSwim() {}",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	links, err1 := linkItems(dir)
	maintainers, err2 := maintainerItems(dir)
	names, err3 := nameItems(dir, 1)
	want := []knownItems{
		{"river otters": {"b.rst.txt"}, "the vole page": {"c.rst.txt"}},
		{"otter driver": {"otter.c"}},
		{"Swim": {"a.go"}, "Deep": {"a.go"}},
	}
	if got := []knownItems{links, maintainers, names}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v; want %v", got, errors.Join(err1, err2, err3), want)
	}
	// One query cannot be answered. BM25 puts the other's page second.
	got, err := task{name: "links", dir: dir, anyWord: true, items: linkItems}.evaluate(t.Context())
	if !reflect.DeepEqual(got, []result{{search.RankBM25, 2, 0.25, 0}, {search.RankAbout, 2, 0.5, 0.5}}) {
		t.Errorf("got %+v, %v", got, err)
	}
}
