package inverted

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/sigsearch/sigsearch/internal/store"
)

const (
	frameSize    = 128
	shortestPack = 8
)

// appendGaps encodes ascending numbers.
func appendGaps(dst []byte, values []uint32) []byte {
	var gaps [frameSize]uint32
	next := uint32(0)
	for frame := range slices.Chunk(values, frameSize) {
		for i, value := range frame {
			gaps[i], next = value-next, value+1
		}
		dst = appendFrame(dst, gaps[:len(frame)], 0)
	}
	return dst
}

func appendPostings(dst []byte, p Postings) []byte {
	dst = appendGaps(store.AppendInt(dst, len(p.Files)), p.Files)
	for frame := range slices.Chunk(p.Counts, frameSize) {
		dst = appendFrame(dst, frame, 1)
	}
	return dst
}

// appendFrame encodes each value less floor.
func appendFrame(dst []byte, values []uint32, floor uint32) []byte {
	if len(values) < shortestPack {
		for _, value := range values {
			dst = binary.AppendUvarint(dst, uint64(value-floor))
		}
		return dst
	}
	var all uint32
	for _, value := range values {
		all |= value - floor
	}
	width := uint(bits.Len32(all))
	dst = append(dst, byte(width))
	var pending uint64
	var used uint
	for _, value := range values {
		pending |= uint64(value-floor) << (used & 63)
		if used += width; used >= 32 {
			dst = binary.LittleEndian.AppendUint32(dst, uint32(pending))
			pending, used = pending>>32, used-32
		}
	}
	return binary.LittleEndian.AppendUint32(dst, uint32(pending))[:len(dst)+int(used+7)/8]
}

// readList fills out with a list's numbers, each plus one, and reports whether
// the list is well formed.
func readList(d *store.Decoder, out []uint32) bool {
	// A copy lets every number be read with one load, whatever follows the frame.
	var packed [1024 + 8]byte
	for frame := range slices.Chunk(out, frameSize) {
		if len(frame) < shortestPack {
			for i := range frame {
				frame[i] = uint32(d.Int()) + 1
			}
			break
		}
		width := uint(d.Int())
		if width > 32 {
			return false
		}
		copy(packed[:], d.Take((len(frame)*int(width)+7)/8))
		mask, at := uint64(1)<<width-1, uint(0)
		for i := range frame {
			frame[i] = uint32(binary.LittleEndian.Uint64(packed[at>>3&1023:])>>(at&7)&mask) + 1
			at += width
		}
	}
	return !d.Failed()
}

// readGaps decodes n ascending numbers, all below limit, into the memory of buffer.
func readGaps(d *store.Decoder, buffer []uint32, n, limit int) ([]uint32, bool) {
	if n > limit {
		return buffer[:0], false
	}
	values := slices.Grow(buffer[:0], n)[:n]
	ok := readList(d, values)
	next := uint64(0)
	for i, step := range values {
		next += uint64(step-1) + 1
		values[i] = uint32(next - 1)
	}
	return values, ok && next <= uint64(limit)
}

func (p *Postings) read(d *store.Decoder, files int) (ok bool) {
	p.Files, ok = readGaps(d, p.Files, d.Int(), files)
	p.Counts = slices.Grow(p.Counts[:0], len(p.Files))[:len(p.Files)]
	return ok && readList(d, p.Counts)
}
