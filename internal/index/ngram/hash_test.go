package ngram

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"testing"
)

func TestNgramsHaveTheBitsOfTheStoredForm(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for size := range 200 {
		text := make([]byte, size)
		for i := range text {
			text[i] = []byte{'\n', '\v', '*', 0x8a, byte(r.Uint32())}[min(r.IntN(20), 4)]
		}
		var b, want Builder
		b.setAll(text)
		for ; len(text) >= N; text = text[1:] {
			if bytes.Contains(text[:N], []byte("\n")) {
				want.marks[0] = 1
			} else {
				want.marks[uint64(binary.LittleEndian.Uint32(text)|0x20202020)*0x9E3779B97F4A7C15>>47] = 1
			}
		}
		if b.marks != want.marks {
			t.Fatalf("the marks of a text of %d bytes differ", size)
		}
	}
}
