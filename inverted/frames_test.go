package inverted

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sigsearch/sigsearch/internal/store"
)

func TestFramesOfEveryLengthAndWidth(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var frames frameReader
	for n := 1; n <= frameSize; n++ {
		for width := range 33 {
			values := make([]uint32, n)
			for i := range values {
				if values[i] = r.Uint32() >> (32 - width); r.IntN(10) == 0 {
					values[i] >>= r.IntN(32)
				} else if n%2 == 0 && r.IntN(20) == 0 {
					values[i] = r.Uint32() >> r.IntN(32)
				}
			}
			d := store.NewDecoder(appendFrame(nil, values, 0))
			if got := frames.read(&d, n); !slices.Equal(got, values) || d.More() {
				t.Fatalf("got %v, want %v", got, values)
			}
		}
	}
}

func TestPatchedFrameLayout(t *testing.T) {
	values := append(slices.Repeat([]uint32{1, 0}, 8), 0x1ff)
	if got, want := appendFrame(nil, values, 0), "\x41\x55\x55\x01"+"\x01\x08\x10\xff"; string(got) != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
