package report

import (
	"math"
	"strconv"
	"strings"
)

// number writes a value to three significant digits, but never rounds its whole part.
func number(value float64) string {
	if size := math.Abs(value); size > 0 && size < 99.95 {
		return strconv.FormatFloat(value, 'f', 2-int(math.Floor(math.Log10(size*1.0005))), 64)
	}
	return count(value)
}

func count(value float64) string {
	digits := strconv.FormatFloat(value, 'f', 0, 64)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

func duration(seconds float64) string {
	switch size := math.Abs(seconds); {
	case size < 1e-3:
		return number(seconds*1e6) + " µs"
	case size < 1:
		return number(seconds*1e3) + " ms"
	}
	return number(seconds) + " s"
}

func mebibytes(bytes float64) string { return count(bytes/(1<<20)) + " MiB" }
func percent(share float64) string   { return number(100*share) + "%" }
func times(ratio float64) string     { return number(ratio) + "×" }

// fraction writes a small ratio as 1/n, which is easier to read.
func fraction(ratio float64) string {
	if ratio > 0 && ratio < 0.5 {
		return "1/" + number(1/ratio)
	}
	return times(ratio)
}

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
