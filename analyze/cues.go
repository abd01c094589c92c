package analyze

import (
	"encoding/binary"
	"math/bits"
)

// A cue is a byte near which the text may have a second reading: a capital inside a
// word, the start of an escape, a group of digits, a hyphen before white space, or
// any byte beyond ASCII. Cues are found from bit masks, so other text costs little.

// cueClasses has a bit for each of 64 bytes. The vector kernel relies on its layout.
type cueClasses struct {
	lower, upper, digit uint64
	hex                 uint64 // a 0 before an x
	grouping            uint64 // comma, point and apostrophe
	certain             uint64 // cues whatever stands round them
}

// A cueScanner finds the cues of a text in order, a stripe at a time.
type cueScanner struct {
	base, end int // of the stripe
	cues      [stripeSize / 64]uint64

	// What the stripe before left: the classes of its last bytes, and whether they
	// are digits that follow a small letter.
	previous        cueClasses
	digitsFollowing uint64

	classes [stripeSize / 64]cueClasses
	camel   [stripeSize / 64]uint64
	marked  [stripeSize / 8]byte
	padded  [stripeSize + maxGap]byte
}

func (s *cueScanner) reset() { s.base, s.end, s.previous, s.digitsFollowing = 0, 0, cueClasses{}, 0 }

// next returns the offset of the first cue at or after from, or the length of text.
// With a sieve, it passes over the camelCase names of which no part can get through.
func (s *cueScanner) next(text []byte, from int, sieve *Sieve) int {
	for {
		for from < s.end {
			at := from - s.base
			if found := s.cues[at/64] >> (at % 64); found != 0 {
				return from + bits.TrailingZeros64(found)
			}
			from += 64 - at%64
		}
		if s.end >= len(text) {
			return len(text)
		}
		s.base, s.end = s.end, min(s.end+stripeSize, len(text))
		s.fill(text[s.base:], sieve)
	}
}

func (s *cueScanner) fill(text []byte, sieve *Sieve) {
	groups := (s.end - s.base + 63) / 64
	text = padded(text, groups, &s.padded)
	classifyCues(text, s.classes[:groups])
	p, carry, anyCamel := &s.previous, s.digitsFollowing, uint64(0)
	for i := range groups {
		c := &s.classes[i]
		afterLower := behind(c.lower, p.lower, 1) &^ behind(c.hex, p.hex, 2)
		// The addition carries a bit through the digits that follow a small letter.
		var afterDigits uint64
		afterDigits, carry = bits.Add64(c.digit, afterLower&c.digit, carry)
		camel := c.upper & (afterLower | afterDigits)
		if afterCapital := c.lower & behind(c.upper, p.upper, 1); afterCapital != 0 {
			camel |= afterCapital & behind(c.upper|c.digit, p.upper|p.digit, 2)
		}
		cues := c.certain
		if lastOfGroup := c.digit & behind(c.grouping, p.grouping, 3) & behind(c.digit, p.digit, 4); lastOfGroup != 0 {
			cues |= lastOfGroup & behind(c.digit, p.digit, 1) & behind(c.digit, p.digit, 2)
		}
		s.cues[i], s.camel[i], p, anyCamel = cues, camel, c, anyCamel|camel
	}
	s.previous, s.digitsFollowing = *p, carry
	if anyCamel != 0 {
		s.addCamel(text, groups, sieve)
	}
}

// behind returns the bits of the bytes that have a mask's bit n bytes before them.
func behind(mask, previous uint64, n uint) uint64 { return mask<<n | previous>>(64-n) }

// addCamel adds the cues of camelCase. With a sieve, it adds those that come after
// one of the sieve's marks in their word.
func (s *cueScanner) addCamel(text []byte, groups int, sieve *Sieve) {
	if sieve == nil || sieve.inner {
		for i := range groups {
			s.cues[i] |= s.camel[i]
		}
		return
	}
	sieve.mark(text, s.marked[:groups*8])
	carry := uint64(1) // the stripe may start inside a marked word
	for i := range groups {
		c := &s.classes[i]
		word := c.lower | c.upper | c.digit
		marked := binary.LittleEndian.Uint64(s.marked[8*i:]) & word
		var sum uint64
		sum, carry = bits.Add64(word, marked, carry)
		s.cues[i] |= s.camel[i] & (sum ^ word | marked)
	}
}

func classifyCuesPortable(text []byte, classes []cueClasses) {
	for i := range classes {
		var c cueClasses
		for shift := 0; shift < 64; shift += 8 {
			x, next := binary.LittleEndian.Uint64(text[64*i+shift:]), binary.LittleEndian.Uint64(text[64*i+shift+1:])
			// Bytes beyond ASCII become 0x7f, which is in no class.
			high := x & topBits
			x, next = x&^topBits|(high-high>>7), next&^topBits|(next&topBits-next&topBits>>7)
			hyphen := equal(x, '-') & (between(next, '\t', '\n') | equal(next, '\r') | equal(next, ' '))
			c.lower |= uint64(gather(between(x, 'a', 'z'))) << shift
			c.upper |= uint64(gather(between(x, 'A', 'Z'))) << shift
			c.digit |= uint64(gather(between(x, '0', '9'))) << shift
			c.hex |= uint64(gather(equal(x, '0')&equal(next, 'x'))) << shift
			c.grouping |= uint64(gather(equal(x|2*eachByte, '.')|equal(x, '\''))) << shift
			c.certain |= uint64(gather(high|hyphen|equal(x, '\\')|equal(x, '%')|equal(x, esc))) << shift
		}
		classes[i] = c
	}
}

// equal marks the bytes of x, all below 0x80, that are c.
func equal(x uint64, c byte) uint64 { return ^((x ^ uint64(c)*eachByte) + 0x7f*eachByte) & topBits }
