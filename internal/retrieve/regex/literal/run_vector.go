//go:build (amd64 || arm64) && !purego

package literal

import (
	"math/bits"
	"unicode/utf8"
)

// A vectorRunFinder turns each 64 bytes into a mask of those in the set, and looks for enough ones in a row.
type vectorRunFinder struct {
	// The assembly reads these two fields.
	rows     [16]byte // by the low half of an ASCII byte: a bit for each high half with which it is in the set
	nonASCII byte     // 0x80 if the other bytes are in the set

	run
	shifts []uint // shifting and intersecting a mask by each leaves the bits at which a run starts
}

func newRunFinder(r run) Finder {
	if !hasVectors() {
		return &r
	}
	f := &vectorRunFinder{run: r}
	for b := range byte(utf8.RuneSelf) {
		if r.bytes.Has(b) {
			f.rows[b&15] |= 1 << (b >> 4)
		}
	}
	if r.bytes.nonASCII {
		f.nonASCII = 0x80
	}
	for covered := 1; covered < r.length; covered *= 2 {
		f.shifts = append(f.shifts, uint(min(covered, r.length-covered)))
	}
	return f
}

func (f *vectorRunFinder) Index(text []byte) (at int, gaveUp bool) {
	var masks [4]uint64
	i, pending := 0, 0 // the pending bytes before i are in the set
	for len(text)-i >= 64 {
		n := min(len(masks), (len(text)-i)/64)
		classify(f, &text[i], &masks[0], n)
		for _, mask := range masks[:n] {
			if pending+bits.TrailingZeros64(^mask) >= f.length {
				return i - pending, false
			}
			starts := mask
			for _, shift := range f.shifts {
				starts &= starts >> shift
			}
			if starts != 0 {
				return i + bits.TrailingZeros64(starts), false
			}
			if ^mask != 0 {
				pending = 0
			}
			i, pending = i+64, pending+bits.LeadingZeros64(^mask)
		}
	}
	if n, _ := f.run.Index(text[i-pending:]); n >= 0 {
		return i - pending + n, false
	}
	return -1, false
}

// classify fills n masks, at least one, from 64 bytes of text each.
//
//go:noescape
func classify(f *vectorRunFinder, text *byte, masks *uint64, n int)
