//go:build (amd64 || arm64) && !purego

package literal

import (
	"cmp"
	"math/bits"
	"slices"
)

const (
	vectorBytes = 32
	probes      = 4 // the bytes of a string that the vector loops test
	buckets     = 8
)

// A vectorFinder tests 32 positions at once for four of the bytes of the strings, the rarest, and compares the
// strings in full where those are found. One string is tested by comparison. Several are dealt into eight buckets,
// and the two halves of each byte index tables of the buckets that allow them: the Teddy algorithm of Wang and
// others, "Hyperscan: A Fast Multi-pattern Regex Matcher for Modern CPUs".
type vectorFinder struct {
	// The assembly reads these two fields.
	offsets [probes]int
	tables  [probes][2][16]byte // for one string, [0][0] is the byte and [1][0] the case bit to set first

	set
	reach int // the bytes that one step of the loop reads
}

func newVectorFinder(s set) Finder {
	if !hasVectors() || len(s.strs) > maxVectorStrings {
		return nil
	}
	f := &vectorFinder{set: s, offsets: rarestOffsets(s)}
	f.reach = slices.Max(f.offsets[:]) + vectorBytes
	for p, offset := range f.offsets {
		table := &f.tables[p]
		for i, str := range s.strs {
			b, ignored := str[offset], byte(0)
			if s.fold && isLetter(b) {
				ignored = caseBit
			}
			if len(s.strs) == 1 {
				table[0][0], table[1][0] = b, ignored
				continue
			}
			bucket := byte(1) << (i * buckets / len(s.strs)) // neighbours in order are alike, so they share one
			table[0][b&15] |= bucket
			table[1][b>>4] |= bucket
			table[1][(b&^ignored)>>4] |= bucket
		}
	}
	return f
}

// rarestOffsets returns the offsets at which the strings have their rarest bytes, some twice if they are short.
func rarestOffsets(s set) (rarest [probes]int) {
	shares := make([]float64, min(s.shortest, vectorBytes))
	offsets := make([]int, len(shares))
	for offset := range offsets {
		offsets[offset] = offset
		for _, str := range s.strs {
			shares[offset] += frequency(str[offset], s.fold)
		}
	}
	slices.SortStableFunc(offsets, func(a, b int) int { return cmp.Compare(shares[a], shares[b]) })
	for p := range rarest {
		rarest[p] = offsets[p%len(offsets)]
	}
	return rarest
}

func (f *vectorFinder) Index(text []byte) (at int, gaveUp bool) {
	s := search{text: text, fold: f.fold}
	for i, last := 0, len(text)-f.reach; i+f.shortest <= len(text); i += vectorBytes {
		var candidates uint32
		if i <= last {
			i, candidates = f.scan(&text[0], i, last)
		}
		if i > last && i < len(text) {
			var padded [2 * vectorBytes]byte
			copy(padded[:], text[i:])
			_, candidates = f.scan(&padded[0], 0, 0)
		}
		for ; candidates != 0; candidates &= candidates - 1 {
			switch at := i + bits.TrailingZeros32(candidates); {
			case at >= len(text):
				return -1, false
			case s.exhausted(at):
				return s.giveUp(at)
			case s.hasAny(at, f.strs):
				return at, false
			}
		}
	}
	return -1, false
}

// scan steps from text[from] while it is not past last, and returns the first step with candidates and a bit for
// each of them. If there is none, it returns the step after the last.
func (f *vectorFinder) scan(text *byte, from, last int) (at int, candidates uint32) {
	if len(f.strs) == 1 {
		return scanOne(f, text, from, last)
	}
	return scanSeveral(f, text, from, last)
}

//go:noescape
func scanOne(f *vectorFinder, text *byte, from, last int) (at int, candidates uint32)

//go:noescape
func scanSeveral(f *vectorFinder, text *byte, from, last int) (at int, candidates uint32)
