package portable

import (
	"math"
	"math/rand/v2"
	"testing"
)

// samples returns numbers from the least that a logarithm of a ratio of counts sees to the greatest, many near 1.
func samples() []float64 {
	rng := rand.New(rand.NewPCG(1, 1))
	xs := []float64{1, 2, 0.5, math.Sqrt2, math.Sqrt2 / 2, math.MaxFloat64}
	for range 20_000 {
		xs = append(xs, math.Ldexp(float64(1+rng.Int32()), rng.IntN(80)-70), 1+1/float64(1+rng.Int32N(1<<20)))
	}
	return xs
}

func TestLogIsAccurate(t *testing.T) {
	for _, x := range samples() {
		if got, want := Log(x), math.Log(x); math.Abs(got-want) > 0x1p-51*math.Abs(want) {
			t.Fatalf("Log(%v) = %v, want %v", x, got, want)
		}
	}
}

// The sum was taken on amd64. Every other processor must get it too.
func TestLogHasTheSameBitsEverywhere(t *testing.T) {
	var sum uint64
	for _, x := range samples() {
		sum = sum*31 + math.Float64bits(Log(x))
	}
	if want := uint64(0x5581923a80cfe1cc); sum != want {
		t.Errorf("the checksum is %#x, want %#x", sum, want)
	}
}
