package quest

import (
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/signature"
)

func TestBasketsHaveTheMeanSizeAskedFor(t *testing.T) {
	for _, c := range []struct{ t, i int }{{10, 6}, {30, 6}, {30, 18}, {50, 30}} {
		baskets := New(c.t, c.i, 1).Baskets(2000)
		mean := float64(signature.Signature(baskets.Words).Weight()) / 2000
		if mean < 0.9*float64(c.t) || mean > 1.1*float64(c.t) {
			t.Errorf("T%d.I%d: mean size %.1f", c.t, c.i, mean)
		}
	}
}

func TestTheSeedDecidesTheBaskets(t *testing.T) {
	baskets := func(seed uint64) []uint64 { return New(10, 6, seed).Baskets(20).Words }
	if !slices.Equal(baskets(1), baskets(1)) || slices.Equal(baskets(1), baskets(2)) {
		t.Error("equal seeds must give equal baskets, and other seeds others")
	}
}
