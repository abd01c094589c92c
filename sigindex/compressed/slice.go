package compressed

import (
	"math/bits"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/signature"
)

// A shape is a slice's number of set bits, at least 1, and its length. These decide how it is coded.
type shape struct{ ones, blocks int }

// lowBits is k, or zero for a plain slice.
func (s shape) lowBits() int {
	if k := bits.Len(uint(s.blocks/s.ones)) - 1; k >= 2 {
		return k
	}
	return 0
}

func (s shape) words() int {
	k := s.lowBits()
	if k == 0 {
		return signature.Words(s.blocks)
	}
	return signature.Words(s.ones*(k+1) + s.blocks>>k + 1)
}

// encode appends the slice of some ascending blocks.
func (s shape) encode(words []uint64, blocks []uint32) []uint64 {
	words = append(words, make([]uint64, s.words())...)
	out, k := signature.Signature(words[len(words)-s.words():]), s.lowBits()
	for i, block := range blocks {
		if k == 0 {
			out.Set(int(block))
			continue
		}
		low, at := uint64(block)&(1<<k-1), i*k
		out[at/64] |= low << (at % 64)
		if at%64+k > 64 {
			out[at/64+1] |= low >> (64 - at%64)
		}
		out.Set(s.ones*k + i + int(block>>k))
	}
	return words
}

// decode sets the blocks of a slice in out, which must be zero.
func (s shape) decode(out signature.Signature, words []uint64) error {
	k := uint(s.lowBits())
	if k == 0 {
		copy(out, words)
		return nil
	}
	highAt, seen := uint(s.ones)*k, uint(0)
	for i := highAt / 64; i < uint(len(words)); i++ {
		high := words[i]
		if i == highAt/64 {
			high &^= 1<<(highAt%64) - 1
		}
		for ; high != 0; high, seen = high&(high-1), seen+1 {
			at := min(seen*k, highAt)
			low := words[at/64]>>(at%64) | words[min(at/64+1, i)]<<1<<(63-at%64)
			block := (64*i+uint(bits.TrailingZeros64(high))-highAt-seen)<<(k%64) | uint(low)&(1<<(k%64)-1)
			if block >= uint(s.blocks) {
				return section.Corrupt("a slice names block %d of %d", block, s.blocks)
			}
			out.Set(int(block))
		}
	}
	return nil
}
