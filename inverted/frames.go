package inverted

import (
	"encoding/binary"
	"math/bits"

	"github.com/sigsearch/sigsearch/internal/store"
)

// A frame packs its numbers at the width that most of them need, and patches in
// the high bits of the others, after Zukowski and others, "Super-scalar RAM-CPU
// cache compression". Gaps and counts are so skewed that the width of the
// largest would nearly double their size.
const (
	frameSize    = 128
	shortestPack = 8    // a shorter frame is plain uvarints
	patched      = 0x40 // in the byte that holds the width
)

// appendFrame encodes each value less floor.
func appendFrame(dst []byte, values []uint32, floor uint32) []byte {
	if len(values) < shortestPack {
		for _, value := range values {
			dst = binary.AppendUvarint(dst, uint64(value-floor))
		}
		return dst
	}
	width, widest := chooseWidth(values, floor)
	if width == widest {
		return pack(append(dst, byte(width)), values, floor, width)
	}
	var places [frameSize]byte
	var highs [frameSize]uint32
	n := 0
	for i, value := range values {
		high := (value - floor) >> width
		places[n%frameSize], highs[n%frameSize] = byte(i), high
		n += int(min(high, 1))
	}
	dst = pack(append(dst, byte(width)|patched), values, floor, width)
	dst = append(append(dst, byte(n), byte(widest-width)), places[:n]...)
	return pack(dst, highs[:n], 0, widest-width)
}

// chooseWidth returns the width that makes a frame smallest, and that of its largest number.
func chooseWidth(values []uint32, floor uint32) (best, widest uint) {
	var lengths [2][33]uint8 // two, so that equal neighbours do not wait for each other
	var all uint32
	for i, value := range values {
		lengths[i&1][bits.Len32(value-floor)]++
		all |= value - floor
	}
	n, widest := uint(len(values)), uint(bits.Len32(all))
	best, least, patches := widest, n*widest, uint(0)
	for above := widest; above > 0; above-- {
		width := above - 1
		patches += uint(lengths[0][above] + lengths[1][above])
		if size := n*width + 24 + patches*(8+widest-width); size < least {
			best, least = width, size
		}
	}
	return best, widest
}

// pack appends the low bits of each value less floor.
func pack(dst []byte, values []uint32, floor uint32, width uint) []byte {
	var pending uint64
	var used uint
	mask := uint64(1)<<width - 1
	for _, value := range values {
		pending |= uint64(value-floor) & mask << (used & 63)
		if used += width; used >= 32 {
			dst = binary.LittleEndian.AppendUint32(dst, uint32(pending))
			pending, used = pending>>32, used-32
		}
	}
	return binary.LittleEndian.AppendUint32(dst, uint32(pending))[:len(dst)+int(used+7)/8]
}

// A packedFrame is a frame of at least shortestPack numbers, split into its parts.
type packedFrame struct {
	lows, places, highs []byte
	width, highWidth    uint
}

// take reads the layout of a frame of n numbers from d, without unpacking them.
func (f *packedFrame) take(d *store.Decoder, n int) (ok bool) {
	head := d.Int()
	f.width, f.highWidth, f.places = uint(head&^patched), 0, nil
	if f.width > 32 {
		return false
	}
	if f.lows = d.Take((n*int(f.width) + 7) / 8); head&patched != 0 {
		sizes := d.Take(2)
		if sizes == nil || int(sizes[0]) > n || uint(sizes[1])+f.width > 32 {
			return false
		}
		f.highWidth, f.places = uint(sizes[1]), d.Take(int(sizes[0]))
		f.highs = d.Take((len(f.places)*int(f.highWidth) + 7) / 8)
	}
	return !d.Failed()
}

// A frameReader is the memory that decoding takes. Packed bits are copied into
// it, so that any number can be read with one load, whatever follows the frame.
type frameReader struct {
	packed  [4*frameSize + 8]byte
	numbers [frameSize]uint32
}

// read returns a frame's n numbers, valid until the next call, or nil if it is malformed.
func (r *frameReader) read(d *store.Decoder, n int) []uint32 {
	if n < shortestPack {
		for i := range n {
			r.numbers[i] = uint32(d.Int())
		}
		if d.Failed() {
			return nil
		}
		return r.numbers[:n]
	}
	var f packedFrame
	if !f.take(d, n) {
		return nil
	}
	if copy(r.packed[:], f.lows); f.width <= 8 {
		r.unpackNarrow(n, f.width)
	} else {
		for i := range r.numbers[:n] {
			r.numbers[i] = r.at(i, f.width)
		}
	}
	if len(f.places) > 0 {
		copy(r.packed[:], f.highs)
		for i, place := range f.places {
			r.numbers[place%frameSize] |= r.at(i, f.highWidth) << (f.width & 31)
		}
	}
	return r.numbers[:n]
}

func (r *frameReader) at(i int, width uint) uint32 {
	bit := uint(i) * width
	return uint32(binary.LittleEndian.Uint64(r.packed[bit/8%(4*frameSize):]) >> (bit % 8) & (1<<(width&63) - 1))
}

// unpackNarrow gets eight numbers from each load.
func (r *frameReader) unpackNarrow(n int, width uint) {
	width &= 15
	mask := uint32(1)<<width - 1
	for group := uint(0); int(group)*8 < n; group++ {
		word, out := binary.LittleEndian.Uint64(r.packed[group*width%frameSize:]), (*[8]uint32)(r.numbers[group%16*8:])
		low, high := uint32(word), uint32(word>>(4*width))
		out[0], out[4], low, high = low&mask, high&mask, low>>width, high>>width
		out[1], out[5], low, high = low&mask, high&mask, low>>width, high>>width
		out[2], out[6] = low&mask, high&mask
		out[3], out[7] = low>>width&mask, high>>width&mask
	}
}

// unpack returns one of some packed numbers. It reads on into what follows them, where it can.
func unpack(packed []byte, i int, width uint) uint32 {
	bit := uint(i) * width
	var word uint64
	if rest := packed[bit/8 : cap(packed)]; len(rest) >= 8 {
		word = binary.LittleEndian.Uint64(rest)
	} else {
		for j, b := range rest {
			word |= uint64(b) << (8 * j)
		}
	}
	return uint32(word >> (bit % 8) & (1<<(width&63) - 1))
}
