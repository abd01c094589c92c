package pair

import (
	"math/bits"
	"sync"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/index/packed"
	"github.com/sigsearch/sigsearch/signature"
)

// Narrow takes out of a set, which has a bit for each block, blocks that do not have a pair. It keeps all that do.
func (x *Index) Narrow(blocks signature.Signature, p Pair) error {
	weights, err := x.weightsOf(p)
	if err != nil {
		return err
	}
	t := testers.Get().(*tester)
	defer t.close()
	t.index, t.pair, t.blocks = x, p, blocks
	for first := 0; first < x.blocks && err == nil; {
		weight, end := weights.advance(first)
		if end = min(end, x.blocks); weight > 0 {
			err = t.narrow(first, end, weight)
		}
		first = end
	}
	return err
}

// A tester tests blocks for one pair. Nearly all its time would go to cache misses, so it takes a batch of blocks
// through one bit after another, in loops that do not branch on what they read. Each bit halves the batch.
type tester struct {
	index  *Index
	pair   Pair
	blocks signature.Signature

	batch   [batchSize]candidate
	slices  sliceTable
	fetched [maxWeight]classSet // for each bit, the classes whose slice is in the table
	bits    [classes]pairBits   // after those fetched
	buffer  []byte              // for intersections
}

// A sliceTable has, for each class, the slice of each of a pair's bits, and then an intersection of those.
type sliceTable [1 << classBits][maxWeight + 1]packed.Slice

const intersection = maxWeight

// batchSize leaves room for a page of blocks when the batch is half full.
const batchSize = 2 * pageBlocks

type candidate struct{ block, place uint32 }

// A classSet has a bit for each class.
type classSet uint32

var testers = sync.Pool{New: func() any { return new(tester) }}

func (t *tester) close() {
	t.index, t.blocks, t.fetched = nil, nil, [maxWeight]classSet{}
	clear(t.slices[:])
	testers.Put(t)
}

// narrow tests the blocks from first up to end, in all of which the pair has the same weight.
func (t *tester) narrow(first, end, weight int) error {
	for batch := t.batch[:0]; first < end; {
		page, known := first/pageBlocks*pageBlocks, len(batch)
		pageEnd := min(page+pageBlocks, end)
		if batch = t.takeBlocks(batch, first, pageEnd); len(batch) > known {
			places, err := t.index.readPlaces(page)
			if err != nil {
				return err
			}
			for i := known; i < len(batch); i++ {
				batch[i].place = places[batch[i].block%pageBlocks]
			}
		}
		if first = pageEnd; first == end || len(batch) > batchSize-pageBlocks {
			if err := t.test(batch, weight); err != nil {
				return err
			}
			batch = batch[:0]
		}
	}
	return nil
}

// takeBlocks moves the blocks from first up to end out of the set and into a batch.
func (t *tester) takeBlocks(batch []candidate, first, end int) []candidate {
	for word := first / 64; 64*word < end; word++ {
		taken := t.blocks[word] & bitset.RangeMask(word, first, end)
		for t.blocks[word] ^= taken; taken != 0; taken &= taken - 1 {
			batch = append(batch, candidate{block: uint32(64*word + bits.TrailingZeros64(taken))})
		}
	}
	return batch
}

// test puts back in the set the blocks of a batch that have the first so many bits of the pair.
func (t *tester) test(batch []candidate, weight int) error {
	var present classSet
	signed := batch[:0]
	for _, c := range batch {
		switch class, number := splitPlace(c.place); {
		case class == unsigned:
			t.blocks.Set(int(c.block))
		case number >= uint(t.index.classes[class].Count):
			return t.index.checkPlace(class, number)
		default:
			signed, present = append(signed, c), present|1<<class
		}
	}
	for bit := 0; bit < weight && len(signed) > 0; bit++ {
		// If most of many blocks have the pair, the batch does not shrink, and whole words are faster.
		const trial, sparsest = 2, 24
		if bit == trial && len(signed)*sparsest > int(signed[len(signed)-1].block-signed[0].block) {
			if err := t.intersect(signed, present, bit, weight); err != nil {
				return err
			}
			signed, _ = keepSet(signed, &t.slices, intersection)
			break
		}
		if err := t.fetch(bit, present); err != nil {
			return err
		}
		signed, present = keepSet(signed, &t.slices, bit)
	}
	for _, c := range signed {
		t.blocks.Set(int(c.block))
	}
	return nil
}

// intersect puts in the table the intersections of the slices of the pair's bits from first up to end, as far as a
// batch needs them.
func (t *tester) intersect(batch []candidate, present classSet, first, end int) error {
	for bit := first; bit < end; bit++ {
		if err := t.fetch(bit, present); err != nil {
			return err
		}
	}
	var least, most [1 << classBits]uint
	for class := range least {
		least[class] = maxBlocks
	}
	for _, c := range batch {
		class, number := splitPlace(c.place)
		least[class], most[class] = min(least[class], number), max(most[class], number)
	}
	t.buffer = t.buffer[:0]
	for class := range classes {
		row := &t.slices[class]
		row[intersection], t.buffer = packed.Intersect(t.buffer, row[first:end], least[class], most[class])
	}
	return nil
}

// fetch reads the slices of one of the pair's bits in some classes, which have those of the bits before.
func (t *tester) fetch(bit int, wanted classSet) (err error) {
	for missing := wanted &^ t.fetched[bit]; missing != 0 && err == nil; missing &= missing - 1 {
		class := bits.TrailingZeros32(uint32(missing))
		if bit == 0 {
			t.bits[class] = newBits(t.pair, class)
		}
		file := &t.index.classes[class]
		t.slices[class][bit], err = file.Slice(t.bits[class].position(file.Width))
		t.bits[class] = t.bits[class].next()
	}
	t.fetched[bit] |= wanted
	return err
}

// keepSet returns the blocks of a batch that are set in one of their class's slices, and the classes of those.
func keepSet(batch []candidate, slices *sliceTable, bit int) (_ []candidate, present classSet) {
	n := uint(0)
	for _, c := range batch {
		class, number := splitPlace(c.place)
		set := slices[class][bit].Bit(number)
		batch[n] = c
		n, present = n+set, present|classSet(set<<class)
	}
	return batch[:n], present
}
