package results

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"
)

func TestMedianAndPercentile(t *testing.T) {
	var hundred []float64
	for i := 100; i > 0; i-- {
		hundred = append(hundred, float64(i))
	}
	for _, c := range []struct {
		values      []float64
		median, p95 float64
	}{
		{[]float64{7}, 7, 7},
		{[]float64{9, 1, 2}, 2, 9},
		{[]float64{4, 1, 100, 2}, 3, 100},
		{hundred, 50.5, 95},
		{hundred[80:], 10.5, 19},
	} {
		before := slices.Clone(c.values)
		if median, p95 := Median(c.values), Percentile(c.values, 95); median != c.median || p95 != c.p95 {
			t.Errorf("%v: median %v and p95 %v, want %v and %v", before, median, p95, c.median, c.p95)
		}
		if !slices.Equal(before, c.values) {
			t.Errorf("%v was reordered", before)
		}
	}
}

func TestSaveAndLoad(t *testing.T) {
	r := Results{Versions: map[string]string{Lucene: "8"}, Seconds: map[Section]float64{Warm: 3}, Rows: []Row{
		{Section: Warm, Name: Cached, Conditions: Conditions{"ten paths", "no"}, Figures: map[Metric]float64{Time: 2}},
		{Section: Warm, Name: Bleve, Problem: "missing"},
	}}
	path := filepath.Join(t.TempDir(), "new", "results.json")
	if err := r.Save(path); err != nil {
		t.Fatal(err)
	}
	if got, err := Load(path); err != nil || !reflect.DeepEqual(*got, r) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, r)
	}
	if err := os.Truncate(path, 20); err != nil {
		t.Fatal(err)
	}
	if _, err := Load(path); err == nil {
		t.Error("half a file loaded")
	}
}
