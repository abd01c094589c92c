package inverted

// A common term's blocks are a bit vector without its zero bytes. A term comes in clusters, so up to a third of the
// blocks that is about as small as gaps are, and it is read a word at a time.

import (
	"encoding/binary"
	"math/bits"
	"sync"

	"github.com/sigsearch/sigsearch/signature"
)

// appendSetBytes encodes ascending numbers, all below limit.
func appendSetBytes(dst []byte, values []uint32, limit int) []byte {
	start, words := len(dst), signature.Words(limit)
	dst = append(dst, make([]byte, words+len(values))...)
	masks, kept := dst[start:start+words], dst[start+words:]
	last, previous := -1, ^uint32(0)
	for _, value := range values {
		last += int(min(value/8^previous, 1))
		masks[value/64] |= 1 << (value / 8 % 8)
		kept[last], previous = kept[last]|1<<(value%8), value/8
	}
	return dst[:start+words+last+1]
}

// A spread moves the first bytes of a word to the places that a mask names: some of them by 4 places, then some
// by 2, then by 1. Each field has the bits at which bytes arrive. See "expand" in Warren's "Hacker's Delight".
type spread struct{ by4, by2, by1, all uint64 }

var spreads = sync.OnceValue(func() *[256]spread {
	var table [256]spread
	for mask := range table {
		s := &table[mask]
		for from, rest := 0, uint8(mask); rest != 0; from, rest = from+1, rest&(rest-1) {
			to := bits.TrailingZeros8(rest)
			distance := uint64(to - from)
			s.by4 |= distance >> 2 * 0xff << (8 * (uint64(to) - distance&3))
			s.by2 |= distance >> 1 & 1 * 0xff << (8 * (uint64(to) - distance&1))
			s.by1 |= distance & 1 * 0xff << (8 * to)
			s.all |= 0xff << (8 * to)
		}
	}
	return &table
})

func (s *spread) apply(word uint64) uint64 {
	word ^= (word ^ word<<32) & s.by4
	word ^= (word ^ word<<16) & s.by2
	word ^= (word ^ word<<8) & s.by1
	return word & s.all
}

// markSetBytes decodes numbers, all below limit, and adds them to a set.
func markSetBytes(data []byte, set signature.Signature, limit int) bool {
	words := signature.Words(limit)
	if words == 0 || len(data) < words {
		return false
	}
	table, masks, kept := spreads(), data[:words], data[words:]
	i, at := 0, 0
	for set = set[:words]; i < len(masks)-1 && at+8 <= len(kept); i++ {
		set[i] |= table[masks[i]].apply(binary.LittleEndian.Uint64(kept[at : at+8]))
		at += bits.OnesCount8(masks[i])
	}
	// The last bytes are copied, so that whole words can be loaded.
	var tail [16]byte
	rest := copy(tail[:8], kept[at:])
	used := 0
	for ; i < len(masks) && used <= rest; i++ {
		word := table[masks[i]].apply(binary.LittleEndian.Uint64(tail[used:]))
		if i == words-1 && word>>1>>((limit-1)%64) != 0 {
			return false
		}
		set[i] |= word
		used += bits.OnesCount8(masks[i])
	}
	return i == words && at+used == len(kept)
}

// readSetBytes decodes numbers, all below limit, into the memory of buffer.
func readSetBytes(data []byte, buffer []uint32, limit int) ([]uint32, bool) {
	words, values := signature.Words(limit), buffer[:0]
	if len(data) < words {
		return nil, false
	}
	kept := data[words:]
	for i, mask := range data[:words] {
		if bits.OnesCount8(mask) > len(kept) {
			return nil, false
		}
		var word uint64
		for ; mask != 0; mask, kept = mask&(mask-1), kept[1:] {
			word |= uint64(kept[0]) << (8 * bits.TrailingZeros8(mask))
		}
		for ; word != 0; word &= word - 1 {
			values = append(values, uint32(64*i+bits.TrailingZeros64(word)))
		}
	}
	return values, len(kept) == 0 && (len(values) == 0 || int(values[len(values)-1]) < limit)
}
