// Package portable has arithmetic that gives the same bits on every processor. The scores of a cluster's shards are
// compared, and the shards may run on different ones.
//
// Addition, multiplication, division and square roots are the same everywhere. But on some processors, arm64 among
// them, the compiler fuses x*y + z into one instruction, which rounds once instead of twice. Writing float64(x*y) + z
// forbids that. The functions of package math do not, and some have their own assembly for each processor.
package portable

import "math"

// Log is like [math.Log] for a positive, finite x. It may differ from that in the last two bits.
func Log(x float64) float64 {
	// With x = m × 2^e and s = (m − 1) / (m + 1), the logarithm is e ln 2 + 2 (s + s³/3 + s⁵/5 + …).
	m, e := math.Frexp(x)
	if m < math.Sqrt2/2 { // an m near 1 keeps s² below 0.03, so that ten terms are enough
		m, e = float64(2*m), e-1
	}
	s := (m - 1) / (m + 1)
	square, rest := float64(s*s), 0.0
	for _, c := range [...]float64{
		2.0 / 21, 2.0 / 19, 2.0 / 17, 2.0 / 15, 2.0 / 13, 2.0 / 11, 2.0 / 9, 2.0 / 7, 2.0 / 5, 2.0 / 3,
	} {
		rest = float64((rest + c) * square)
	}
	return float64(float64(e)*math.Ln2) + (float64(2*s) + float64(s*rest))
}
