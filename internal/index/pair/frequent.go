package pair

// A pair that is in many blocks needs fewer bits: its false drops are few beside its true ones. So a builder counts
// pairs too, and takes a bit from a pair's weight each time its count doubles.

import (
	"math/bits"

	"github.com/sigsearch/sigsearch/internal/cpu/prefetch"
)

const (
	// A pair loses its first bit once it has been in frequentBlocks blocks, and in one of frequentShare.
	frequentBlocks, frequentShare = 64, 1024
	// Pairs are counted in one block out of pairsEvery.
	pairsEvery = 8

	counterBits  = 16
	discountBits = 15
	// A counter gains hitCount when its pair is seen, and loses 1 when another is.
	hitCount = 2
)

// A frequentTable finds the frequent pairs, and holds their discounts. An entry of either array is the part of a
// pair's hash that its place does not give, and in the bits that leaves free a number.
type frequentTable struct {
	counters  [1 << counterBits]uint32
	discounts [1 << discountBits]uint32
	given     map[Pair]uint8 // the same discounts, for Flush
}

// hashPair gives no two pairs the same hash.
func hashPair(p Pair) uint32 { return p * 0x9E3779B1 }

// discount returns the bits that a pair has lost. Whether it has lost any is unpredictable, so it does not branch.
func (t *frequentTable) discount(p Pair) uint32 {
	hash := hashPair(p)
	discount := t.discounts[hash>>(32-discountBits)] ^ hash<<discountBits
	return discount & uint32((uint64(discount)-1<<discountBits)>>32)
}

// count counts a pair, and returns at most how often that was done. Pairs that share a counter compete for it, as in
// Misra and Gries's "Finding repeated elements".
func (t *frequentTable) count(p Pair) uint32 {
	const most = 1<<counterBits - 1
	hash := hashPair(p)
	counter := &t.counters[hash>>(32-counterBits)]
	// It is the pair's if it has the rest of its hash, or is empty. That is unpredictable, so this does not branch.
	old := *counter
	own := uint32((uint64(min(old>>counterBits^hash&(1<<(32-counterBits)-1), old&most)) - 1) >> 32)
	*counter = own&(hash<<counterBits|min(old&most+hitCount, most)) | (old-1)&^own
	return old & most & own / hitCount
}

// raise gives a pair a greater discount, and reports whether it could: another pair may have its place.
func (t *frequentTable) raise(p Pair, discount uint8) bool {
	hash := hashPair(p)
	entry := &t.discounts[hash>>(32-discountBits)]
	if *entry != 0 && t.discount(p) == 0 {
		return false
	}
	*entry, t.given[p] = hash<<discountBits|uint32(discount), discount
	return true
}

// countPairs counts the block in hand for each of some of its pairs, and brings their discounts up to date.
func (b *Builder) countPairs(lists [][]Pair) {
	t, least := b.frequent, uint32(max(frequentBlocks, b.blocks/frequentShare)/pairsEvery)
	b.indexes = b.indexes[:0]
	for _, pairs := range lists {
		for _, p := range pairs {
			b.indexes = append(b.indexes, hashPair(p)>>(32-counterBits))
		}
	}
	prefetch.Elements(t.counters[:], b.indexes)
	for _, pairs := range lists {
		for _, p := range pairs {
			if samples := t.count(p); samples >= least<<t.discount(p) {
				if discount := uint8(bits.Len32(samples / least)); t.raise(p, discount) {
					b.steps = append(b.steps, newStep(p, len(b.places.places), discount))
				}
			}
		}
	}
}
