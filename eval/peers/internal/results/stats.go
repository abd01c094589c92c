package results

import (
	"slices"

	"github.com/sigsearch/sigsearch/eval/internal/stats"
)

// Median returns the middle of some values, or the mean of the middle two.
func Median(values []float64) float64 { return stats.Quantile(values, 0.5) }

// Percentile returns the least value that at least p per cent of the values do not exceed.
func Percentile(values []float64, p int) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return sorted[max((p*len(sorted)+99)/100, 1)-1]
}
