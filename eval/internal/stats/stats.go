// Package stats summarises measurements. No function returns NaN or infinity.
package stats

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Ratio returns a ÷ b, or 0 if b is 0.
func Ratio[T int | int64 | float64](a, b T) float64 {
	if b == 0 {
		return 0
	}
	return float64(a) / float64(b)
}

// Quantile returns the value below which a share of the values lie, by linear
// interpolation, or 0 if there are none.
func Quantile(values []float64, share float64) float64 {
	if len(values) == 0 {
		return 0
	}
	sorted := slices.Sorted(slices.Values(values))
	whole, part := math.Modf(share * float64(len(sorted)-1))
	below, above := sorted[int(whole)], sorted[min(int(whole)+1, len(sorted)-1)]
	return below + part*(above-below)
}

// A Cluster is trials that are not independent, such as the blocks that one
// query is tried on.
type Cluster struct{ Hits, Trials int }

// Interval returns a 95% confidence interval for the rate of hits.
//
// It resamples whole clusters, since a binomial interval would be far too narrow
// where they differ. That says nothing if there are few clusters or no hits, so
// the result also covers Wilson's binomial interval.
func Interval(clusters []Cluster, seed uint64) (low, high float64) {
	const resamples = 1000
	var all Cluster
	for _, c := range clusters {
		all = Cluster{all.Hits + c.Hits, all.Trials + c.Trials}
	}
	if low, high = wilson(all); all.Hits == 0 {
		return 0, high
	}
	random := rand.New(rand.NewPCG(seed, 0))
	rates := make([]float64, resamples)
	for i := range rates {
		var sum Cluster
		for range clusters {
			c := clusters[random.IntN(len(clusters))]
			sum = Cluster{sum.Hits + c.Hits, sum.Trials + c.Trials}
		}
		rates[i] = Ratio(sum.Hits, sum.Trials)
	}
	return min(low, Quantile(rates, 0.025)), max(high, Quantile(rates, 0.975))
}

func wilson(c Cluster) (low, high float64) {
	if c.Trials == 0 {
		return 0, 1
	}
	const z = 1.959964
	hits, n := float64(c.Hits), float64(c.Trials)
	centre, halfWidth := hits+z*z/2, z*math.Sqrt(hits*(n-hits)/n+z*z/4)
	return max(0, (centre-halfWidth)/(n+z*z)), min(1, (centre+halfWidth)/(n+z*z))
}
