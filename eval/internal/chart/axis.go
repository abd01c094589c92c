package chart

import (
	"math"
	"strconv"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

// An Axis is the scale of a chart's values.
type Axis struct {
	Label string // with the unit
	// Log makes the scale logarithmic, and so leaves out values of zero.
	Log bool
}

func (a Axis) shows(value float64) bool {
	return !math.IsNaN(value) && !math.IsInf(value, 0) && (value > 0 || value == 0 && !a.Log)
}

// A scale places values between its first and last tick.
type scale struct {
	log   bool
	ticks []float64
}

// fit returns a scale with round ticks that takes in values, all of which the
// axis shows. A linear one starts at zero.
func (a Axis) fit(values []float64) scale {
	low, high := math.Inf(1), 0.0
	for _, value := range values {
		low, high = min(low, value), max(high, value)
	}
	if high == 0 {
		low, high = 1, 1
	}
	if a.Log {
		return scale{true, logTicks(low, high)}
	}
	const mostSteps = 6
	step := roundAbove(high/mostSteps, 1, 2, 5)
	s := scale{ticks: []float64{0}}
	for s.ticks[len(s.ticks)-1] < high*(1-epsilon) {
		s.ticks = append(s.ticks, float64(len(s.ticks))*step)
	}
	return s
}

// epsilon keeps a rounding error from costing a tick.
const epsilon = 1e-9

func logTicks(low, high float64) []float64 {
	const mostTicks = 10
	mantissas := []float64{1}
	if high/low < 100 {
		mantissas = []float64{1, 2, 5}
	}
	stride := math.Pow(10, math.Floor(math.Log10(high/low)/mostTicks))
	next := func(tick float64) float64 { return roundAbove(tick*stride*1.01, mantissas...) }
	first := math.Pow(10, math.Floor(math.Log10(low)))
	for next(first) <= low {
		first = next(first)
	}
	ticks := []float64{first, next(first)}
	for last := ticks[1]; last < high*(1-epsilon); {
		last = next(last)
		ticks = append(ticks, last)
	}
	return ticks
}

// roundAbove returns the least number from value up that is a power of ten
// times one of the leading digits.
func roundAbove(value float64, mantissas ...float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(value)))
	for _, mantissa := range mantissas {
		if mantissa*power >= value*(1-epsilon) {
			return mantissa * power
		}
	}
	return 10 * power
}

// share returns how far along the scale a value lies, from 0 to 1.
func (s scale) share(value float64) float64 {
	first, last := s.ticks[0], s.ticks[len(s.ticks)-1]
	if s.log {
		return math.Log(max(value, first)/first) / math.Log(last/first)
	}
	return value / last
}

func tickText(value float64) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 3, 64), 64)
	if rounded != 0 && (rounded < 1e-6 || rounded > 1e7) {
		return strconv.FormatFloat(rounded, 'g', -1, 64)
	}
	if rounded >= 1000 {
		return termtext.Number(int(rounded))
	}
	return strconv.FormatFloat(rounded, 'f', -1, 64)
}
