package pair

import (
	"cmp"
	"math"
	"slices"
)

// A step says that a word has a level from some block on. Steps sort by word, and then by block.
type step = uint64

const stepSize = 8

// anyWord is the fingerprint whose level is the least weight of every pair.
const anyWord = 0

func newStep(word uint16, block int, level uint8) step {
	return uint64(word)<<48 | uint64(block)<<8 | uint64(level)
}

func wordOf(s step) uint16 { return uint16(s >> 48) }
func blockOf(s step) int   { return int(s << 16 >> 24) }
func levelOf(s step) uint8 { return uint8(s) }

// A levelCursor follows one word's level through the blocks.
type levelCursor struct {
	word  uint16
	level uint8
	steps []step // those to come, and then those of other words
}

func newLevelCursor(steps []step, word uint16) levelCursor {
	first, _ := slices.BinarySearch(steps, newStep(word, 0, 0))
	return levelCursor{word: word, steps: steps[first:]}
}

// advance moves forward to a block, and returns the block of the next step.
func (c *levelCursor) advance(block int) (next int) {
	for ; len(c.steps) > 0 && wordOf(c.steps[0]) == c.word; c.steps = c.steps[1:] {
		if next = blockOf(c.steps[0]); next > block {
			return next
		}
		c.level = levelOf(c.steps[0])
	}
	return math.MaxInt
}

// A weightCursor follows one pair's weight through the blocks.
type weightCursor struct{ least, first, second levelCursor }

func newWeightCursor(steps []step, p Pair) weightCursor {
	return weightCursor{
		newLevelCursor(steps, anyWord), newLevelCursor(steps, uint16(p>>16)), newLevelCursor(steps, uint16(p)),
	}
}

// advance moves forward to a block. It returns the pair's weight there, and the block before which that holds.
func (c *weightCursor) advance(block int) (w, end int) {
	end = min(c.least.advance(block), c.first.advance(block), c.second.advance(block))
	return int(min(max(c.least.level, weight(c.first.level, c.second.level)), maxWeight)), end
}

// tidySteps sorts steps, and drops those that change nothing in so many blocks. Of a word's steps at one block, the
// one that was listed last holds.
func tidySteps(steps []step, blocks int) []step {
	wordAndBlock := func(s step) uint64 { return s >> 8 }
	slices.SortStableFunc(steps, func(a, b step) int { return cmp.Compare(wordAndBlock(a), wordAndBlock(b)) })
	kept := steps[:0]
	for i, s := range steps {
		var before uint8
		if n := len(kept); n > 0 && wordOf(kept[n-1]) == wordOf(s) {
			before = levelOf(kept[n-1])
		}
		replaced := i+1 < len(steps) && wordAndBlock(steps[i+1]) == wordAndBlock(s)
		if !replaced && blockOf(s) < blocks && levelOf(s) != before {
			kept = append(kept, s)
		}
	}
	return kept
}
