package inverted

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/signature"
)

// isDense reports whether n of the index's files are stored as a bit vector. That
// takes little more room than their gaps, and needs no decoding.
func isDense(n, files int) bool { return n > frameSize && 12*n >= files }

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

func appendPostings(dst []byte, p Postings, files int) []byte {
	dst = appendFiles(store.AppendInt(dst, len(p.Files)), p.Files, files)
	for frame := range slices.Chunk(p.Counts, frameSize) {
		dst = appendFrame(dst, frame, 1)
	}
	return dst
}

// appendFiles encodes some of an index's files.
func appendFiles(dst []byte, some []uint32, files int) []byte {
	if !isDense(len(some), files) {
		return appendGaps(dst, some)
	}
	start := len(dst)
	dst = append(dst, make([]byte, 8*signature.Words(files))...)
	for _, file := range some {
		dst[start+int(file/8)] |= 1 << (file % 8)
	}
	return dst
}

// readGaps decodes n ascending numbers, all below limit, into the memory of buffer.
func readGaps(d *store.Decoder, buffer []uint32, n, limit int) ([]uint32, bool) {
	if n > limit {
		return buffer[:0], false
	}
	var frames frameReader
	values, next := slices.Grow(buffer[:0], n)[:n], uint64(0)
	for first := 0; first < n; first += frameSize { // slices.Chunk would move the buffer to the heap
		out := values[first:min(first+frameSize, n)]
		gaps := frames.read(d, len(out))
		if gaps == nil {
			return buffer[:0], false
		}
		for i, gap := range gaps {
			out[i] = uint32(next) + gap
			next += uint64(gap) + 1
		}
	}
	return values, next <= uint64(limit)
}

// markGaps decodes n ascending numbers, all below limit, and adds them to a set.
func markGaps(d *store.Decoder, set signature.Signature, n, limit int) bool {
	var frames frameReader
	next := uint64(0)
	for ; n > 0; n -= frameSize {
		gaps := frames.read(d, min(n, frameSize))
		for _, gap := range gaps {
			value := next + uint64(gap)
			if value >= uint64(limit) {
				return false
			}
			set[value/64] |= 1 << (value % 64)
			next = value + 1
		}
		if gaps == nil {
			return false
		}
	}
	return true
}

// denseWords reads a stored bit vector, and checks that it has n members, all below limit.
func denseWords(d *store.Decoder, n, limit int) (data []byte, ok bool) {
	data = d.Take(8 * signature.Words(limit))
	var word uint64
	for rest := data; len(rest) >= 8; rest = rest[8:] {
		word = binary.LittleEndian.Uint64(rest)
		n -= bits.OnesCount64(word)
	}
	return data, n == 0 && (limit%64 == 0 || word>>(limit%64) == 0)
}

func (p *Postings) read(d *store.Decoder, files int) (ok bool) {
	if n, _ := readSkips(d, files); n < shortestPack {
		return p.readFew(d, n, files)
	} else if isDense(n, files) {
		var data []byte
		data, ok = denseWords(d, n, files)
		p.Files = slices.Grow(p.Files[:0], min(n, files))
		for i := 0; i < len(data); i += 8 {
			for word := binary.LittleEndian.Uint64(data[i:]); word != 0; word &= word - 1 {
				p.Files = append(p.Files, uint32(8*i+bits.TrailingZeros64(word)))
			}
		}
	} else {
		p.Files, ok = readGaps(d, p.Files, n, files)
	}
	var frames frameReader
	p.Counts = slices.Grow(p.Counts[:0], len(p.Files))[:len(p.Files)]
	for out := range slices.Chunk(p.Counts, frameSize) {
		counts := frames.read(d, len(out))
		for i, count := range counts {
			out[i] = count + 1
		}
		ok = ok && counts != nil
	}
	return ok
}

// readFew is read for lists that are plain uvarints, as those of most terms are.
func (p *Postings) readFew(d *store.Decoder, n, files int) bool {
	p.Files, p.Counts = slices.Grow(p.Files[:0], n)[:n], slices.Grow(p.Counts[:0], n)[:n]
	next := 0
	for i := range p.Files {
		if next += d.Int() + 1; next > files {
			p.reset()
			return false
		}
		p.Files[i] = uint32(next - 1)
	}
	for i := range p.Counts {
		p.Counts[i] = uint32(d.Int()) + 1
	}
	return !d.Failed()
}
