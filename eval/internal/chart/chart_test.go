package chart

import (
	"encoding/xml"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		log    bool
		values []float64
		want   string
	}{
		{false, []float64{0}, "0 0.2 0.4 0.6 0.8 1"},
		{false, []float64{3, 4100}, "0 1,000 2,000 3,000 4,000 5,000"},
		{true, []float64{1}, "1 2"},
		{true, []float64{0.3, 7}, "0.2 0.5 1 2 5 10"},
		{true, []float64{0.03, 100}, "0.01 0.1 1 10 100"},
		{true, []float64{1e-25, 1}, "1e-25 1e-22 1e-19 1e-16 1e-13 1e-10 1e-07 0.0001 0.1 100"},
	} {
		var got []string
		for _, tick := range (Axis{Log: c.log}).fit(c.values).ticks {
			got = append(got, tickText(tick))
		}
		if strings.Join(got, " ") != c.want {
			t.Errorf("%v: got %v, want %s", c.values, got, c.want)
		}
	}
}

func TestStylesDifferWithoutColour(t *testing.T) {
	seen := map[style]bool{}
	for n := range 12 {
		s := styleOf(n)
		s.colour = ""
		seen[s] = true
	}
	if len(seen) != 12 {
		t.Errorf("only %d markers differ", len(seen))
	}
}

func TestChartsAreWellFormedAndLabelled(t *testing.T) {
	const name = "<b>&co"
	for _, c := range []Chart{
		Bars{Title: name, Label: "size (MB)", Names: []string{name}, Values: []float64{0}},
		Lines{
			Title: name, XLabel: "size (MB)", Steps: []string{name}, Positions: []float64{5},
			Series: []Series{{Name: name, Values: []float64{0}}},
		},
		Lines{XLabel: "size (MB)", Steps: slices.Repeat([]string{strings.Repeat(name, 9)}, 4), Y: Axis{Log: true},
			Series: []Series{
				{Name: name, Values: []float64{2, 0, math.NaN(), Missing}, Intervals: [][2]float64{{0, 3}, {}, {}, {}}},
				{Name: "nothing", Values: make([]float64, 4)},
			}},
	} {
		var svg struct {
			Texts []string `xml:"text"`
		}
		text := c.SVG()
		if err := xml.Unmarshal([]byte(text), &svg); err != nil {
			t.Fatal(err)
		}
		if !slices.Contains(svg.Texts, name) || !slices.Contains(svg.Texts, "size (MB)") ||
			strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
			t.Errorf("got %s", text)
		}
	}
	zeroOnLogScale := Lines{Y: Axis{Log: true}, Steps: []string{"a"}, Series: []Series{{Values: []float64{0}}}}
	if svg := zeroOnLogScale.SVG(); svg != "" {
		t.Errorf("a chart of nothing is %s", svg)
	}
}
