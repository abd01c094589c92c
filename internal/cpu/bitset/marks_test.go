package bitset

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestMarksBecomeBits(t *testing.T) {
	rng, marks := rand.New(rand.NewPCG(1, 1)), NewMarks(5)
	for round := range 300 {
		got := make(Set, 1+round%5)
		got[0] = rng.Uint64() & rng.Uint64()
		want := slices.Clone(got)
		for range round {
			bit := rng.IntN(64 * len(got))
			marks[bit] = 1
			want.Set(bit)
		}
		if round%2 == 0 {
			marks.MoveTo(got)
		} else {
			marks.movePortable(got)
		}
		if !slices.Equal(got, want) || slices.Contains(marks, 1) {
			t.Fatalf("the marks of %x give %x, or some are left", want, got)
		}
	}
}
