// Package bitslice intersects and transposes bit slices: columns of a
// signature file, with a bit for each block.
package bitslice

import "github.com/sigsearch/sigsearch/signature"

const (
	// lineWords is the words in a cache line. An empty line is skipped as a whole.
	lineWords = 8
	// passSlices is how many slices one pass reads: few enough for the
	// processor to prefetch them all, and to keep their addresses in registers.
	passSlices = 8
)

// A pass holds the slices that are read side by side.
type pass [passSlices][]uint64

// A Reader returns the ith slice of an intersection.
type Reader func(i int) ([]uint64, error)

// Intersect sets dst, which must be zero, to the AND of count slices, each at least
// as long as dst. count must be at least 1. It stops as soon as no bit is left, so the
// sparsest slice should come first. It returns the number of slices read.
func Intersect(dst signature.Signature, count int, slice Reader) (int, error) {
	first, err := slice(0)
	if err != nil {
		return 0, err
	}
	if count == 1 {
		copy(dst, first)
		return 1, nil
	}
	return intersect(dst, first, 1, count, slice)
}

// Narrow is like [Intersect], but keeps only bits that dst has already.
func Narrow(dst signature.Signature, count int, slice Reader) (int, error) {
	return intersect(dst, dst, 0, count, slice)
}

func intersect(dst, src []uint64, read, count int, slice Reader) (int, error) {
	for alive := true; alive && read < count; src = dst {
		var p pass
		for i := range p {
			if read == count {
				p[i] = p[0] // a repeat changes nothing, and is in the cache
				continue
			}
			s, err := slice(read)
			if err != nil {
				return read, err
			}
			p[i] = s[:len(dst)]
			read++
		}
		alive = and(dst, src[:len(dst)], &p)
	}
	return read, nil
}

// and sets dst to the AND of src and the slices, and reports whether any bit
// is left. Wherever src is zero, dst must be zero already.
func and(dst, src []uint64, p *pass) bool {
	done, alive := andVector(dst, src, p)
	return andFrom(done, dst, src, p) || alive
}

// andFrom is and in pure Go, from a given word on.
func andFrom(start int, dst, src []uint64, p *pass) bool {
	n := len(dst)
	src = src[:n]
	a, b, c, d, e, f, g, h := p[0][:n], p[1][:n], p[2][:n], p[3][:n], p[4][:n], p[5][:n], p[6][:n], p[7][:n]
	var left uint64
	for i := start; i < n; i++ {
		if word := src[i]; word != 0 {
			word &= a[i] & b[i] & c[i] & d[i] & e[i] & f[i] & g[i] & h[i]
			dst[i] = word
			left |= word
		}
	}
	return left != 0
}
