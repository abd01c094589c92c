package popcount

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func randomWords(rng *rand.Rand, n int) []uint64 {
	words := make([]uint64, n)
	for i := range words {
		words[i] = [...]uint64{rng.Uint64(), rng.Uint64(), 0, ^uint64(0)}[rng.IntN(4)]
	}
	return words
}

func TestOverlapsCountEveryBit(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, words := range []int{0, 1, 2, 3, 4, 5, 7, 8, 16, 19, 1024} {
		for _, n := range []int{0, 1, 2, 9} {
			rows, query := randomWords(rng, n*words), randomWords(rng, words)
			want := make([]uint32, n)
			for i, word := range rows {
				for bit := range 64 {
					want[i/words] += uint32(word & query[i%words] >> bit & 1)
				}
			}
			got := slices.Repeat([]uint32{99}, n)
			if Overlaps(got, rows, query); !slices.Equal(got, want) {
				t.Errorf("%d rows of %d words: got %v, want %v", n, words, got, want)
			}
		}
	}
}

func BenchmarkOverlaps(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	counts := make([]uint32, 1000)
	rows, query := randomWords(rng, 16*len(counts)), randomWords(rng, 16)
	b.Run("best", func(b *testing.B) {
		for b.Loop() {
			Overlaps(counts, rows, query)
		}
	})
	b.Run("scalar", func(b *testing.B) {
		for b.Loop() {
			scalarOverlaps(counts, rows, query)
		}
	})
}
