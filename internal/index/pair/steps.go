package pair

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"
	"sort"

	"github.com/sigsearch/sigsearch/internal/store/section"
)

// A step says that a key has a level from some block on. A key is a word's fingerprint, or a pair, whose level is its
// discount. Steps sort by key, and then by block.
type step = uint64

const (
	stepSize  = 8
	levelBits = 5
	maxBlocks = 1<<(32-levelBits) - 1 // that can have a signature
)

// anyWord is the key whose level is the least weight of every pair.
const anyWord = 0

// newStep moves a step at a later block to the last one that a step can name.
func newStep(key uint32, block int, level uint8) step {
	return uint64(key)<<32 | uint64(min(block, maxBlocks))<<levelBits | uint64(level)
}

func keyOf(s step) uint32  { return uint32(s >> 32) }
func blockOf(s step) int   { return int(uint32(s) >> levelBits) }
func levelOf(s step) uint8 { return uint8(s % (1 << levelBits)) }

// A levelCursor follows one key's level through the blocks.
type levelCursor struct {
	level uint8
	steps []step // those to come
}

// stepsOf returns the steps of a key. It reads few others, as all would take longer to check than a search does.
func (x *Index) stepsOf(key uint32) (_ []step, err error) {
	keyAt := func(i int) uint32 {
		stored, failure := section.Bytes(x.data, section.HeaderSize+stepSize*i, stepSize)
		if failure != nil {
			err = failure
			return 0
		}
		return keyOf(binary.LittleEndian.Uint64(stored))
	}
	first, most := sort.Search(x.steps, func(i int) bool { return keyAt(i) >= key }), 0
	for first+most < x.steps && keyAt(first+most) == key {
		most = 2*most + 8
	}
	if err != nil {
		return nil, err
	}
	steps, err := section.Array[uint64](x.data, section.HeaderSize+stepSize*first, min(most, x.steps-first))
	return steps[:sort.Search(len(steps), func(i int) bool { return keyOf(steps[i]) > key })], err
}

// advance moves forward to a block, and returns the block of the next step.
func (c *levelCursor) advance(block int) (next int) {
	for ; len(c.steps) > 0; c.steps = c.steps[1:] {
		if next = blockOf(c.steps[0]); next > block {
			return next
		}
		c.level = levelOf(c.steps[0])
	}
	return math.MaxInt
}

// A weightCursor follows one pair's weight through the blocks.
type weightCursor struct{ least, first, second, discount levelCursor }

func (x *Index) weightsOf(p Pair) (c weightCursor, _ error) {
	var errs [4]error
	c.least.steps, errs[0] = x.stepsOf(anyWord)
	c.first.steps, errs[1] = x.stepsOf(p >> 16)
	c.second.steps, errs[2] = x.stepsOf(p & math.MaxUint16)
	c.discount.steps, errs[3] = x.stepsOf(p)
	return c, cmp.Or(errs[:]...)
}

// advance moves forward to a block. It returns the pair's weight there, and the block before which that holds.
func (c *weightCursor) advance(block int) (w, end int) {
	end = min(c.least.advance(block), c.first.advance(block), c.second.advance(block), c.discount.advance(block))
	full := min(max(c.least.level, weight(c.first.level, c.second.level)), maxWeight)
	return int(discounted(full, c.discount.level)), end
}

// tidySteps sorts steps, and drops those that change nothing in so many blocks. Of a key's steps at one block, the
// one that was listed last holds.
func tidySteps(steps []step, blocks int) []step {
	keyAndBlock := func(s step) uint64 { return s >> levelBits }
	slices.SortStableFunc(steps, func(a, b step) int { return cmp.Compare(keyAndBlock(a), keyAndBlock(b)) })
	kept := steps[:0]
	for i, s := range steps {
		var before uint8
		if n := len(kept); n > 0 && keyOf(kept[n-1]) == keyOf(s) {
			before = levelOf(kept[n-1])
		}
		replaced := i+1 < len(steps) && keyAndBlock(steps[i+1]) == keyAndBlock(s)
		if !replaced && blockOf(s) < blocks && levelOf(s) != before {
			kept = append(kept, s)
		}
	}
	return kept
}
