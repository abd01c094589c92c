// Package format writes the numbers and lists in reports.
package format

import (
	"math"
	"strconv"
	"strings"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

// Significant writes a value to some significant digits, but never drops a digit
// of its whole part: to two digits, 0.0432 is "0.043" and 1234.5 is "1,235".
func Significant(value float64, digits int) string {
	// From this share of a power of ten on, a value is rounded up to that power.
	roundsUp := 1 - 0.5/math.Pow10(digits)
	if value != 0 {
		if decimals := digits - 1 - int(math.Floor(math.Log10(math.Abs(value)/roundsUp))); decimals > 0 {
			return strconv.FormatFloat(value, 'f', decimals, 64)
		}
	}
	return Whole(value)
}

// Whole rounds a value to a whole number, with commas between thousands.
func Whole(value float64) string {
	if value <= -0.5 {
		return "-" + Whole(-value)
	}
	return termtext.Number(int(math.Round(value)))
}

// Percent writes a share from 0 to 1 as a percentage of three digits.
func Percent(share float64) string { return Significant(100*share, 3) + "%" }

// Times writes a ratio of three digits, as in "2.50×".
func Times(ratio float64) string { return Significant(ratio, 3) + "×" }

// List joins items as in "a, b and c", where conjunction is "and".
func List(items []string, conjunction string) string {
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " " + conjunction + " " + items[last]
	}
	return strings.Join(items, "")
}
