package eval

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/sigsearch/sigsearch/eval/internal/format"
	"github.com/sigsearch/sigsearch/eval/internal/stats"
)

// none fills a cell that does not apply.
const none = "-"

// figure writes two significant digits, or all of a larger whole number.
func figure(value float64) string {
	if value > 0 && value < 1e-6 {
		return strconv.FormatFloat(value, 'e', 1, 64)
	}
	return format.Significant(value, 2)
}

func percent(share float64) string { return figure(100*share) + "%" }

func duration(micros float64) string {
	if micros >= 1000 {
		return figure(micros/1000) + " ms"
	}
	return figure(micros) + " µs"
}

func shareOfText(bytes int64, c Corpus) string {
	return strconv.FormatFloat(100*stats.Ratio(bytes, c.Bytes), 'f', 1, 64) + "%"
}

func list(items []string) string { return format.List(items, "and") }

func mapped[T, U any](items []T, of func(T) U) []U {
	results := make([]U, len(items))
	for i, item := range items {
		results[i] = of(item)
	}
	return results
}

// filtered returns a new slice of the items to keep.
func filtered[T any](items []T, keep func(T) bool) []T {
	return slices.DeleteFunc(slices.Clone(items), func(item T) bool { return !keep(item) })
}

// minBy returns the first of the items with the least key.
func minBy[T any, K cmp.Ordered](items []T, key func(T) K) T {
	return slices.MinFunc(items, func(a, b T) int { return cmp.Compare(key(a), key(b)) })
}

func engineName(e Engine) string     { return e.Name }
func workloadName(w Workload) string { return w.Name }
