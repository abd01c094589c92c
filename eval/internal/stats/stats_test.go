package stats

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestQuantile(t *testing.T) {
	for share, want := range map[float64]float64{0: 1, 0.5: 2.5, 0.95: 3.85, 1: 4} {
		if got := Quantile([]float64{4, 1, 3, 2}, share); math.Abs(got-want) > 1e-9 {
			t.Errorf("%v: got %v, want %v", share, got, want)
		}
	}
}

func TestIntervalWithoutVariety(t *testing.T) {
	for c, want := range map[Cluster][2]float64{
		{0, 0}: {0, 1}, {0, 100}: {0, 0.0370}, {10, 100}: {0.0552, 0.1744}, {100, 100}: {0.9630, 1},
	} {
		if low, high := Interval([]Cluster{c}, 1); math.Abs(low-want[0]) > 1e-4 || math.Abs(high-want[1]) > 1e-4 {
			t.Errorf("%v: got %v to %v, want Wilson's %v", c, low, high, want)
		}
	}
}

// A binomial interval would cover the mean in about a quarter of these trials.
func TestIntervalCoversUnevenClusters(t *testing.T) {
	const trials, mean, size = 100, 40, 10_000
	random, covered := rand.New(rand.NewPCG(1, 2)), 0
	for seed := range uint64(trials) {
		clusters := make([]Cluster, 60)
		for i := range clusters {
			clusters[i] = Cluster{int(mean*random.ExpFloat64() + 0.5), size}
		}
		low, high := Interval(clusters, seed)
		if high > 2.5*low {
			t.Errorf("%v to %v is too wide to be of use", low, high)
		}
		if low*size <= mean && mean <= high*size {
			covered++
		}
	}
	if covered < 88 {
		t.Errorf("covered the mean in %d of %d trials", covered, trials)
	}
}
