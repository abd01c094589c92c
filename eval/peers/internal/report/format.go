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

// table writes a Markdown table whose first line of cells is the heading.
func table(lines [][]string) string {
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
