package report

import (
	"math"
	"strings"

	"github.com/sigsearch/sigsearch/eval/internal/format"
)

func number(value float64) string { return format.Significant(value, 3) }

func duration(seconds float64) string {
	switch size := math.Abs(seconds); {
	case size < 1e-3:
		return number(seconds*1e6) + " µs"
	case size < 1:
		return number(seconds*1e3) + " ms"
	}
	return number(seconds) + " s"
}

func mebibytes(bytes float64) string { return format.Whole(bytes/(1<<20)) + " MiB" }

func megabytes(bytes float64) string { return number(bytes/1e6) + " MB" }

func ratio(value float64) string { return format.Significant(value, 2) }

// fraction writes a small ratio as 1/80, which reads more easily than 0.013.
func fraction(value float64) string {
	if value > 0 && value < 0.25 {
		return "1/" + ratio(1/value)
	}
	return ratio(value)
}

// markdownTable writes a table whose first line of cells is the heading.
func markdownTable(lines [][]string) string {
	var text strings.Builder
	for i, cells := range lines {
		text.WriteString("|")
		for _, cell := range cells {
			text.WriteString(" " + strings.ReplaceAll(cell, "|", `\|`) + " |")
		}
		text.WriteString("\n")
		if i == 0 {
			text.WriteString(strings.Repeat("|---", len(cells)) + "|\n")
		}
	}
	return text.String()
}
