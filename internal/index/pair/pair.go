// Package pair finds the blocks in which one word may directly follow another. It gives false drops but never a
// miss. It is the filter for phrases: there are too many pairs for a dictionary, and a signature needs none.
//
// A block's signature superimposes its distinct pairs. A word is known only by a fingerprint of 16 bits.
//
// A pair's weight, the number of bits that it sets, depends on how common its words are. Two common words share many
// blocks, so their pair must pass few of them falsely. A pair with a rare word sets no bit, since few blocks hold
// that word at all. The [Builder] counts words as it goes, and gives each a level of commonness. It stores the blocks
// at which a word's level changes, so a search knows the weight that a pair had in any block, also after a [Merge].
//
// A frequent pair has many true drops, beside which a few more false ones cost little. So it gets a discount on its
// weight, which is stored in the same way.
//
// A signature's width is the one of 15 at which it is nearest to half full. The signatures of one width form a
// class, which is stored bit-sliced. [Index.Narrow] tests only the blocks that it is given, as a rule those that
// hold both words, and reads one slice of each class for each bit of the pair.
//
// Weights by frequency and classes by size both come from "BitFunnel: revisiting signatures for search" by Goodwin
// and others.
//
// The stored form is little-endian:
//
//	header   the number of signatures in each class, then the number of steps (4 bytes each)
//	steps    in ascending order, 8 bytes each: a key (the top 32 bits), a block (27), and its level from that
//	         block on (5). Before its first step a key has level 0. The key of a word is its fingerprint. A pair is
//	         its own key, and its level is its discount. The level of key 0 is the least weight before any discount
//	places   for each block, 4 bytes: its number within its class (the top 28 bits), and its class. Class 15 has
//	         no signatures, and its blocks pass every test. All from block 2²⁷ − 1 on are in it
//	classes  for each, from the narrowest, its slices, with no padding between them
//	padding  16 zero bytes
//
// The functions weight and discounted and the type pairBits in pair.go define a pair's bits.
package pair

import "math/bits"

// A Pair is the fingerprint of a word in its high 16 bits, and that of the next word in the others. No fingerprint
// may be 0.
type Pair = uint32

const (
	classes   = 15
	unsigned  = classes // the class of the blocks that have no signature
	classBits = 4
	placeSize = 4
)

// classWords lists the widths of the classes in 64-bit words.
var classWords = [classes]int{1, 3, 5, 8, 11, 15, 20, 26, 34, 45, 60, 82, 120, 200, 512}

// A word that is in every block has maxLevel, and one in half as many blocks as another is two levels lower.
const (
	maxLevel    = 20
	maxWeight   = 16
	leastWeight = 2 // of a pair that sets any bit
)

// weight returns how many bits a pair sets, given the levels of its words. It grows with the logarithm of the number
// of blocks that can be expected to hold both, so that about as many of those pass falsely for any pair. The commoner
// word counts half, because words that are asked for together are seldom independent.
func weight(first, second uint8) uint8 {
	rarer, commoner := int(min(first, second)), int(max(first, second))
	const offset = 8
	if w := (2*rarer + commoner - offset) / 4; rarer > 0 && w >= leastWeight {
		return uint8(min(w, maxWeight))
	}
	return 0
}

// discounted returns a weight less a discount. That never takes it below leastWeight.
func discounted(weight, discount uint8) uint8 {
	return max(weight-min(weight, discount), min(weight, leastWeight))
}

// pairBits stands for one of the bits of a pair in a class, and those after it. A pair of weight m sets the first m.
type pairBits uint64

// newBits takes the class into account so that two pairs which share a bit in one class do not in all.
func newBits(p Pair, class int) pairBits {
	high, low := bits.Mul64(uint64(class+1)<<32|uint64(p), 0x9E3779B97F4A7C15)
	return pairBits(high ^ low | 1).next()
}

func (b pairBits) next() pairBits { return b * 0xD1342543DE82EF95 }

// position returns the first of the bits, in a signature of some width.
func (b pairBits) position(width int) int { return int(uint64(b) >> 32 * uint64(width) >> 32) }
