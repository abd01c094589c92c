package eval

import (
	"math"
	"strconv"
	"strings"

	"github.com/sigsearch/sigsearch/eval/internal/stats"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

// none fills a cell that does not apply.
const none = "-"

// figure writes two significant digits, or all of a larger whole number.
func figure(value float64) string {
	switch {
	case value >= 9.95 || value == 0:
		return termtext.Number(int(math.Round(value)))
	case value < 1e-6:
		return strconv.FormatFloat(value, 'e', 1, 64)
	}
	return strconv.FormatFloat(value, 'f', 1-int(math.Floor(math.Log10(value/0.995))), 64)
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

// list joins items as in "a, b and c".
func list(items []string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}

func mapped[T, U any](items []T, of func(T) U) []U {
	results := make([]U, len(items))
	for i, item := range items {
		results[i] = of(item)
	}
	return results
}

func engineName(e Engine) string     { return e.Name }
func workloadName(w Workload) string { return w.Name }
