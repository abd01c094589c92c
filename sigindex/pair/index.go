package pair

import (
	"math"
	"math/bits"
	"sync"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/bitslice"
	"github.com/sigsearch/sigsearch/sigindex/internal/section"
	"github.com/sigsearch/sigsearch/signature"
)

// An Index searches a stored form in place. It is safe for concurrent use if its data is.
type Index struct {
	data          sigindex.Data
	blocks, steps int
	classes       [classes]bitslice.Packed
}

// Open returns the index over what [Builder.Flush] or [Merge] wrote for so many blocks. It reads only the header.
func Open(data sigindex.Data, blocks int) (*Index, error) {
	x := &Index{data: data, blocks: blocks}
	fields := [classes + 1]*int{classes: &x.steps}
	for i := range x.classes {
		fields[i] = &x.classes[i].Count
	}
	if err := section.Header(data, fields[:]...); err != nil {
		return nil, err
	}
	end := x.placesOffset() + placeSize*blocks
	for i := range x.classes {
		c := &x.classes[i]
		c.Data, c.Offset, c.Width = data, end, 64*classWords[i]
		end = c.End()
	}
	if err := section.CheckSize(data, end+bitslice.PaddingSize); err != nil {
		return nil, err
	}
	return x, nil
}

func (x *Index) placesOffset() int { return section.HeaderSize + stepSize*x.steps }

func (x *Index) readSteps() ([]step, error) {
	return section.Array[uint64](x.data, section.HeaderSize, x.steps)
}

// pageBlocks is how many places are read at a time.
const pageBlocks = 1024

// readPlaces returns the places of the page that starts at a block.
func (x *Index) readPlaces(first int) ([]uint32, error) {
	return section.Array[uint32](x.data, x.placesOffset()+placeSize*first, min(pageBlocks, x.blocks-first))
}

func (x *Index) checkPlace(class, number uint) error {
	if class != unsigned && number >= uint(x.classes[class].Count) {
		return section.Corrupt("a block has signature %d of %d", number, x.classes[class].Count)
	}
	return nil
}

// Narrow takes out of a set, which has a bit for each block, blocks that do not have a pair. It keeps all that do.
func (x *Index) Narrow(blocks signature.Signature, p Pair) error {
	steps, err := x.readSteps()
	if err != nil {
		return err
	}
	t := testers.Get().(*tester)
	defer t.close()
	t.index, t.pair, t.weights = x, p, newWeightCursor(steps, p)
	var places []uint32
	for word, page := 0, -1; word < len(blocks) && err == nil; word++ {
		if blocks[word] == 0 {
			continue
		}
		if first := 64 * word / pageBlocks * pageBlocks; first != page {
			if places, err = x.readPlaces(first); err != nil {
				return err
			}
			page = first
		}
		blocks[word], err = t.keep(blocks[word], 64*word, places[64*word-page:])
	}
	return err
}

// A tester tests blocks for one pair, in ascending order. Blocks that are near each other are so in their class
// too, so it intersects the pair's slices a window at a time, and keeps each class's last window.
type tester struct {
	index   *Index
	pair    Pair
	weights weightCursor
	weight  int // of the pair, in the blocks before end
	end     int

	windows [1 << classBits]window
	slices  [classes]pairSlices
}

// A window has a bit for each of length signatures from first on, which is set if that has all of a pair's bits.
type window struct {
	first, length uint
	passes        uint64
}

// pairSlices is the first so many slices of a pair in one class.
type pairSlices struct {
	count  int
	bits   pairBits
	slices [maxWeight]bitslice.PackedSlice
}

var testers = sync.Pool{New: func() any { return new(tester) }}

func (t *tester) close() {
	*t = tester{}
	testers.Put(t)
}

// keep returns those of 64 blocks that may have the pair. They are one word of a bit set, and count from first.
func (t *tester) keep(blocks uint64, first int, places []uint32) (uint64, error) {
	for rest := blocks; rest != 0; rest &= rest - 1 {
		bit := bits.TrailingZeros64(rest)
		if first+bit >= t.end {
			t.weight, t.end = t.weights.advance(first + bit)
			clear(t.windows[:])
		}
		class, number := splitPlace(places[bit])
		w := &t.windows[class]
		if number-w.first >= w.length {
			if err := t.moveWindow(class, number); err != nil {
				return 0, err
			}
		}
		blocks &^= ^w.passes >> ((number - w.first) % 64) & 1 << (bit % 64)
	}
	return blocks, nil
}

// moveWindow makes a class's window start at a signature.
func (t *tester) moveWindow(class, number uint) error {
	if class == unsigned || t.weight == 0 {
		t.windows[class] = window{0, maxCount, math.MaxUint64}
		return nil
	}
	if err := t.index.checkPlace(class, number); err != nil {
		return err
	}
	s, file := &t.slices[class], &t.index.classes[class]
	if s.count == 0 {
		s.bits = newBits(t.pair, int(class))
	}
	for ; s.count < t.weight; s.count++ {
		var err error
		if s.slices[s.count], err = file.Slice(s.bits.next(file.Width)); err != nil {
			return err
		}
	}
	passes := uint64(math.MaxUint64)
	for i := range s.slices[:t.weight] {
		passes &= s.slices[i].Window(number)
	}
	t.windows[class] = window{number, bitslice.WindowBits, passes}
	return nil
}

// FalseDrops predicts how many of a set of blocks [Index.Narrow] would keep if none of them had a pair. A
// signature is about half full, so a block passes once in 2 to the power of the pair's weight there.
func (x *Index) FalseDrops(blocks signature.Signature, p Pair) (float64, error) {
	steps, err := x.readSteps()
	if err != nil {
		return 0, err
	}
	places, err := section.Array[uint32](x.data, x.placesOffset(), x.blocks)
	if err != nil {
		return 0, err
	}
	weights, sum := newWeightCursor(steps, p), 0.0
	for block := range blocks.Bits() {
		w, _ := weights.advance(block)
		if class, _ := splitPlace(places[block]); class == unsigned {
			w = 0
		}
		sum += math.Ldexp(1, -w)
	}
	return sum, nil
}
