package pair

import (
	"math"

	"github.com/sigsearch/sigsearch/internal/index/packed"
	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// An Index searches a stored form in place. It is safe for concurrent use if its data is.
type Index struct {
	data          sigindex.Data
	blocks, steps int
	classes       [classes]packed.File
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
	if err := section.CheckSize(data, end+packed.PaddingSize); err != nil {
		return nil, err
	}
	return x, nil
}

func (x *Index) placesOffset() int { return section.HeaderSize + stepSize*x.steps }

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

// FalseDrops predicts how many of a set of blocks [Index.Narrow] would keep if none of them had a pair. A
// signature is about half full, so a block passes once in 2 to the power of the pair's weight there.
func (x *Index) FalseDrops(blocks signature.Signature, p Pair) (float64, error) {
	weights, err := x.weightsOf(p)
	if err != nil {
		return 0, err
	}
	places, err := section.Array[uint32](x.data, x.placesOffset(), x.blocks)
	if err != nil {
		return 0, err
	}
	sum := 0.0
	for block := range blocks.Bits() {
		w, _ := weights.advance(block)
		if class, _ := splitPlace(places[block]); class == unsigned {
			w = 0
		}
		sum += math.Ldexp(1, -w)
	}
	return sum, nil
}
