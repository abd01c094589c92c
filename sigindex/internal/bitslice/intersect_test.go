package bitslice

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// testKernel compares a kernel that takes multiples of unit words with the
// definition, on unaligned slices with empty and nearly empty stretches.
func testKernel(t *testing.T, unit int, kernel func(dst, src []uint64, p *pass) bool) {
	const guard = 0xdead
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 2000 {
		n := unit * rng.IntN(40/unit+2)
		src := make([]uint64, n+1)[1:]
		for range min(n, trial%20) {
			src[rng.IntN(n)] = rng.Uint64() & (1<<rng.IntN(65) - 1)
		}
		want := slices.Clone(src)
		var p pass
		for i := range p {
			p[i] = make([]uint64, n+i)[i:]
			for j := range n {
				p[i][j] = rng.Uint64() | rng.Uint64()
				want[j] &= p[i][j]
			}
		}
		wantAlive := slices.ContainsFunc(want, func(w uint64) bool { return w != 0 })
		dst := append(make([]uint64, n), guard)
		if alive := kernel(dst[:n], src, &p); alive != wantAlive || !slices.Equal(dst[:n], want) || dst[n] != guard {
			t.Fatalf("trial %d: got %x, %v; want %x, %v", trial, dst, alive, want, wantAlive)
		}
		if alive := kernel(src, src, &p); alive != wantAlive || !slices.Equal(src, want) {
			t.Fatalf("trial %d in place: got %x, %v; want %x, %v", trial, src, alive, want, wantAlive)
		}
	}
}

func TestPureGo(t *testing.T) {
	testKernel(t, 1, func(dst, src []uint64, p *pass) bool { return andFrom(0, dst, src, p) })
}

func TestChosenKernel(t *testing.T) { testKernel(t, 1, and) }

func TestIntersectStopsWhenNothingIsLeft(t *testing.T) {
	read, err := Intersect(make([]uint64, 1), 100, func(i int) ([]uint64, error) { return []uint64{1 << (i % 2)}, nil })
	if err != nil || read != 1+passSlices {
		t.Errorf("read %d slices, %v; want only the first pass", read, err)
	}
}
