package cutter

import (
	"math"
	"math/bits"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/analyze"
)

// Fingerprint returns the hash by which [Block.Pairs] knows a term. It is never 0.
func Fingerprint(term []byte) uint16 { return uint16(1 + xxh3.Hash(term)%math.MaxUint16) }

// Pair returns the element of [Block.Pairs] for two terms in a row, given their fingerprints.
func Pair(first, second uint16) uint32 { return uint32(first)<<16 | uint32(second) }

// UsePairs makes blocks list their pairs of adjacent words.
func (b *Blocker) UsePairs() { b.pairs = new(pairFinder) }

// These keep the memory for pairs bounded, and their time linear.
const (
	mostPairs      = 1 << 15 // in a block
	mostNeighbours = 64      // the words that one word can follow
)

// A pairFinder collects the distinct pairs of the open block.
type pairFinder struct {
	pairs   []uint32
	table   []uint32 // the same as a hash set: open addressing, a power of two, at most a quarter full
	unknown bool     // some of the block's pairs are missing

	// neighbours has the fingerprints of the words that the next word follows. After an ambiguity those are the last
	// word of each reading, and if one has no words, also those from before. Beyond mostNeighbours it is incomplete.
	neighbours []uint16
	spare      []uint16
}

func (f *pairFinder) startText() {
	f.neighbours = f.neighbours[:0]
	f.startBlock()
}

func (f *pairFinder) startBlock() {
	const usualSlots = 4096
	f.pairs, f.unknown = f.pairs[:0], false
	f.resize(usualSlots)
}

// resize empties the table, and gives it so many slots.
func (f *pairFinder) resize(slots int) {
	f.table = slices.Grow(f.table[:0], slots)[:slots]
	clear(f.table)
}

// reserve makes room for n more pairs. It returns false if the block has too many.
func (f *pairFinder) reserve(n int) bool {
	if f.unknown = f.unknown || len(f.pairs) > mostPairs; f.unknown {
		return false
	}
	f.pairs = slices.Grow(f.pairs, n)
	if needed := 4 * (len(f.pairs) + n); needed > len(f.table) {
		f.resize(2 << bits.Len(uint(needed)))
		for _, pair := range f.pairs {
			*findSlot(f.table, pair) = pair
		}
	}
	return true
}

// findSlot returns the slot that holds a pair, or the empty one where it belongs. Which of the two it is cannot be
// predicted, so one test covers both.
func findSlot(table []uint32, pair uint32) *uint32 {
	for i := uint64(pair) * 0x9E3779B97F4A7C15 >> 40; ; i++ {
		if slot := &table[i&uint64(len(table)-1)]; uint64(*slot)*uint64(*slot^pair) == 0 {
			return slot
		}
	}
}

// addRow adds the pairs of some words in a row, and those that the first makes with its neighbours.
func (f *pairFinder) addRow(ids []analyze.WordID, words []wordState) {
	f.unknown = f.unknown || len(f.neighbours) > mostNeighbours
	for _, neighbour := range f.neighbours {
		f.addAfter(neighbour, ids[:1], words)
	}
	const batch = 256
	for len(ids) > 1 {
		last := min(batch, len(ids)-1)
		f.addAfter(words[ids[0]].fingerprint, ids[1:last+1], words)
		ids = ids[last:]
	}
}

// addAfter adds the pairs of a row of words that follows the one with a given fingerprint.
func (f *pairFinder) addAfter(previous uint16, ids []analyze.WordID, words []wordState) {
	if !f.reserve(len(ids)) {
		return
	}
	n, pairs, table, pair := len(f.pairs), f.pairs[:cap(f.pairs)], f.table, uint32(previous)
	for _, id := range ids {
		pair = Pair(uint16(pair), words[id].fingerprint)
		slot := findSlot(table, pair)
		pairs[n] = pair
		n += int((uint64(*slot) - 1) >> 63)
		*slot = pair
	}
	f.pairs = pairs[:n]
}

// addPlain adds some words in a row that are in no ambiguity.
func (f *pairFinder) addPlain(ids []analyze.WordID, words []wordState) {
	if f != nil && len(ids) > 0 {
		f.addRow(ids, words)
		f.neighbours = append(f.neighbours[:0], words[ids[len(ids)-1]].fingerprint)
	}
}

// addAmbiguity adds each reading of an ambiguity, given the words of them all.
func (f *pairFinder) addAmbiguity(a *analyze.Ambiguity, ids []analyze.WordID, words []wordState) {
	if f == nil {
		return
	}
	next := f.spare[:0]
	if a.Shortest == 0 {
		next = append(next, f.neighbours...)
	}
	for first := 0; first < len(ids); {
		last := first + a.Words[first].After
		f.addRow(ids[first:last+1], words)
		if word := words[ids[last]].fingerprint; len(next) <= mostNeighbours && !slices.Contains(next, word) {
			next = append(next, word)
		}
		first = last + 1
	}
	f.neighbours, f.spare = next, f.neighbours
}
