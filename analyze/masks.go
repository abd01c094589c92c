package analyze

import (
	"encoding/binary"
	"math/bits"
	"sync"
)

const (
	// stripeSize is the bytes of text that are classified at a time: a stripe.
	stripeSize = 2048
	// maxGap is how far past a stripe a sieve may look.
	maxGap = 15
)

// stripeMasks holds a bit for each byte of a stripe of text. A run is a
// stretch of bytes with the word bit. One with a special byte is mixed, and
// takes the general path; any other is exactly one ASCII word.
type stripeMasks struct {
	word    [stripeSize/8 + 8]byte // ASCII letters and digits, and special bytes
	special [stripeSize / 8]byte   // apostrophes and all that is not ASCII
	marked  [stripeSize / 8]byte   // where a word that passes the sieve may start
	padded  [stripeSize + maxGap]byte
	edges   [2 * (stripeSize + 16)]byte // see listEdges
}

func isLetter(c byte) bool { return (c|lowerBit)-'a' < 26 }

func isAlphanumeric(c byte) bool { return isLetter(c) || c-'0' < 10 }

func isRunByte(c byte) bool { return isAlphanumeric(c) || c >= 0x80 || c == '\'' }

// fill computes the masks of the first stripe of text and returns its size.
func (m *stripeMasks) fill(text []byte, sieve *Sieve) int {
	size := min(len(text), stripeSize)
	groups := (size + 63) / 64
	text = padded(text, groups, &m.padded)
	classify(text, m.word[:groups*8], m.special[:groups*8])
	clear(m.word[groups*8:][:8])
	if sieve != nil {
		if sieve.mark(text, m.marked[:groups*8]); sieve.inner {
			spreadMarks(m.marked[:groups*8], m.word[:])
		}
	}
	return size
}

// padded returns text, or if it is too short for the kernels to read so many groups of
// 64 bytes, a copy in buffer that ends in zeros.
func padded(text []byte, groups int, buffer *[stripeSize + maxGap]byte) []byte {
	if size := groups*64 + maxGap; len(text) < size {
		clear(buffer[copy(buffer[:], text):size])
		return buffer[:]
	}
	return text
}

// plainPrefix returns how many ASCII letters and digits the first stripe of text
// starts with. It overwrites the masks.
func (m *stripeMasks) plainPrefix(text []byte) int {
	size := m.fill(text, nil)
	for group := 0; group < size; group += 64 {
		plain := binary.LittleEndian.Uint64(m.word[group/8:]) &^ binary.LittleEndian.Uint64(m.special[group/8:])
		if plain != ^uint64(0) {
			return group + bits.TrailingZeros64(^plain)
		}
	}
	return size
}

// wordsBetween returns the word bits of 64 bytes, without those outside a range.
func (m *stripeMasks) wordsBetween(group, from, to int) uint64 {
	inWord := binary.LittleEndian.Uint64(m.word[group/8:])
	if group < from {
		inWord &= ^uint64(0) << (from - group)
	}
	if to-group < 64 {
		inWord &= 1<<(to-group) - 1
	}
	return inWord
}

// listEdges returns the offsets at which the runs in a range start and end, in turn and in 16 bits each. How
// many runs a group has is unpredictable, so it does not loop over them: it writes eight offsets for each byte of
// the mask, and keeps as many as that has bits.
func (m *stripeMasks) listEdges(from, to int) []byte {
	const eachOffset = 0x0001000100010001
	table, n := edgeTable(), 0
	var carry uint64
	for group := from &^ 63; group <= to; group += 64 {
		inWord := m.wordsBetween(group, from, to)
		edges := inWord ^ (inWord<<1 | carry)
		carry = inWord >> 63
		at := uint64(group) * eachOffset
		for range 8 {
			e, out := &table[uint8(edges)], (*[16]byte)(m.edges[2*n:2*n+16])
			binary.LittleEndian.PutUint64(out[:], e.offsets[0]+at)
			binary.LittleEndian.PutUint64(out[8:], e.offsets[1]+at)
			n, edges, at = n+e.count, edges>>8, at+8*eachOffset
		}
	}
	return m.edges[:2*n]
}

// A bitList has the places of the set bits of a byte, in 16 bits each.
type bitList struct {
	offsets [2]uint64
	count   int
}

var edgeTable = sync.OnceValue(func() *[256]bitList {
	table := new([256]bitList)
	for value := range table {
		list := &table[value]
		for rest := uint8(value); rest != 0; rest, list.count = rest&(rest-1), list.count+1 {
			list.offsets[list.count/4] |= uint64(bits.TrailingZeros8(rest)) << (16 * (list.count % 4))
		}
	}
	return table
})

// nextSpecial returns the offset of the first special byte at or after from,
// or, if there is none before size, size or more.
func (m *stripeMasks) nextSpecial(from, size int) int {
	keep := ^uint64(0) << (from & 63)
	for group := from &^ 63; group < size; group += 64 {
		if found := binary.LittleEndian.Uint64(m.special[group/8:]) & keep; found != 0 {
			return group + bits.TrailingZeros64(found)
		}
		keep = ^uint64(0)
	}
	return size
}

// The portable kernels work on eight bytes at once, in the top bit of each.
const (
	eachByte = 0x0101010101010101
	topBits  = 0x80 * eachByte
)

// between marks the bytes of x, all below 0x80, that lie in low..high.
func between(x uint64, low, high byte) uint64 {
	return (x + uint64(0x80-low)*eachByte) &^ (x + uint64(0x7f-high)*eachByte) & topBits
}

// gather packs the top bits of eight bytes into one byte.
func gather(x uint64) byte { return byte((x >> 7) * 0x0102040810204080 >> 56) }

func classifyPortable(text, word, special []byte) {
	for i := range word {
		x := binary.LittleEndian.Uint64(text[i*8:])
		low := x &^ topBits
		odd := x&topBits | between(low, '\'', '\'')
		special[i] = gather(odd)
		word[i] = gather(odd | between(low, '0', '9') | between(low|lowerBit*eachByte, 'a', 'z'))
	}
}

func markPairsPortable(text, marked []byte, first, last byte, gap int) {
	for i := range marked {
		a := binary.LittleEndian.Uint64(text[i*8:]) | lowerBit*eachByte
		b := binary.LittleEndian.Uint64(text[i*8+gap:]) | lowerBit*eachByte
		differ := (a ^ uint64(first)*eachByte) | (b ^ uint64(last)*eachByte)
		marked[i] |= gather(between(differ&^topBits, 0, 0) &^ differ)
	}
}
