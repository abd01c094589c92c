package pair

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/sigindex/internal/bitslice"
	"github.com/sigsearch/sigsearch/sigindex/internal/section"
	"github.com/sigsearch/sigsearch/signature"
)

// In a builder's first blocks nothing is known yet of which words are common, so every pair has at least this
// weight. An index that grows by small updates has no other blocks.
const (
	earlyBlocks = 256
	earlyWeight = 5
)

// A word's level is worked out once it has been in firstCount blocks, and again each time that number has doubled.
// Below leastLevel it counts as 0, which spares the steps of all rare words.
const (
	firstCount = 16
	leastLevel = 2
)

// A Builder makes the signatures of consecutive blocks, and holds them until Flush. The zero value is ready for use.
type Builder struct {
	places     placeList
	signatures [classes][]uint64
	steps      []step

	blocks  int                 // all so far, flushed or not
	words   *[1 << 16]wordState // by fingerprint; nil before the first block
	weights *[32][32]uint8      // the function weight as a table, by levels
	coded   []weightedPair
}

type wordState struct {
	blocks    uint32 // that have it as the second of a pair
	lastBlock uint16 // the low bits of the last of those, counting from 1
	doublings uint8  // how often its level has been worked out
	level     uint8
}

type weightedPair struct {
	pair   Pair
	weight uint32
}

// Add codes the next block, given its distinct pairs.
func (b *Builder) Add(pairs []Pair) {
	b.startBlock()
	b.countWords(pairs)
	coded, load := b.weigh(pairs)
	class := b.places.add(chooseClass(load))
	if class == unsigned {
		return
	}
	b.signatures[class] = append(b.signatures[class], make([]uint64, classWords[class])...)
	all, width := b.signatures[class], 64*classWords[class]
	row := signature.Signature(all[len(all)-classWords[class]:])
	for _, p := range coded {
		bits := newBits(p.pair, class)
		for range p.weight {
			row.Set(bits.next(width))
		}
	}
}

// AddUnknown adds a block whose pairs are not known. It passes every test.
func (b *Builder) AddUnknown() {
	b.startBlock()
	b.places.add(unsigned)
}

func (b *Builder) startBlock() {
	switch b.blocks++; b.blocks {
	case 1:
		b.words = new([1 << 16]wordState)
		b.setLeastWeight(earlyWeight)
	case earlyBlocks + 1:
		b.setLeastWeight(0)
	}
}

// addStep gives a word a level from the block in hand on.
func (b *Builder) addStep(fingerprint uint16, level uint8) {
	b.words[fingerprint].level = level
	b.steps = append(b.steps, newStep(fingerprint, len(b.places.places), level))
}

func (b *Builder) setLeastWeight(least uint8) {
	b.addStep(anyWord, least)
	b.weights = new([32][32]uint8)
	for first := range uint8(maxLevel + 1) {
		for second := range uint8(maxLevel + 1) {
			b.weights[first][second] = max(least, weight(first, second))
		}
	}
}

// countWords counts the next block for each of its words, and brings their levels up to date.
func (b *Builder) countWords(pairs []Pair) {
	words, block := b.words, uint16(b.blocks)
	for _, p := range pairs {
		word := &words[uint16(p)]
		// Whether the word is new to the block is unpredictable, so this does not branch on it.
		word.blocks += (uint32(word.lastBlock^block) + math.MaxUint16) >> 16
		if word.lastBlock = block; word.blocks>>(word.doublings%32) >= firstCount {
			b.setLevel(uint16(p))
		}
	}
}

func (b *Builder) setLevel(fingerprint uint16) {
	word := &b.words[fingerprint]
	word.doublings++
	level := maxLevel + math.Round(2*math.Log2(float64(word.blocks)/float64(b.blocks)))
	if level < leastLevel {
		level = 0
	}
	if uint8(level) != word.level {
		b.addStep(fingerprint, uint8(level))
	}
}

// weigh returns the pairs that set any bits, and the sum of their weights.
func (b *Builder) weigh(pairs []Pair) (coded []weightedPair, load int) {
	b.coded = slices.Grow(b.coded[:0], len(pairs))
	coded, words, weights, n := b.coded[:len(pairs)], b.words, b.weights, 0
	for _, p := range pairs {
		w := weights[words[p>>16].level%32][words[uint16(p)].level%32]
		coded[n] = weightedPair{p, uint32(w)}
		n, load = n+(int(w)+math.MaxUint8)>>8, load+int(w)
	}
	return coded[:n], load
}

// chooseClass returns the class that is nearest to half full after so many bits are set at random. There is none
// for a block that would all but fill the widest.
func chooseClass(load int) int {
	words := float64(load) / math.Ln2 / 64
	for class := range classes - 1 {
		if words*words < float64(classWords[class]*classWords[class+1]) {
			return class
		}
	}
	const tooFull = 4
	if words > tooFull*float64(classWords[classes-1]) {
		return unsigned
	}
	return classes - 1
}

// Size returns the bytes of memory that the blocks since the last Flush take.
func (b *Builder) Size() int {
	size := placeSize * cap(b.places.places)
	for _, words := range b.signatures {
		size += 8 * cap(words)
	}
	return size
}

// Flush writes the stored form of the blocks since the last Flush, and forgets them. [Merge] joins the results into
// what one Flush at the end would have written.
func (b *Builder) Flush(ctx context.Context, w io.Writer) error {
	out := b.places.startSection(w, b.steps)
	for class, words := range b.signatures {
		if err := out.PutFile(ctx, signature.File{Width: 64 * classWords[class], Words: words}); err != nil {
			return err
		}
	}
	b.places, b.signatures, b.steps = placeList{}, [classes][]uint64{}, nil
	for i := 0; b.words != nil && i < len(b.words); i++ {
		if level := b.words[i].level; level > 0 {
			b.addStep(uint16(i), level)
		}
	}
	return out.Close()
}

// A placeList says where the signature of each block is.
type placeList struct {
	places []uint32
	counts [classes]int
}

// add gives the next block the next place in a class. It returns that class, or unsigned if it is full.
func (l *placeList) add(class int) int {
	if class == unsigned || l.counts[class] == maxCount {
		l.places = append(l.places, unsigned)
		return unsigned
	}
	l.places = append(l.places, uint32(l.counts[class])<<classBits|uint32(class))
	l.counts[class]++
	return class
}

func splitPlace(place uint32) (class, number uint) {
	return uint(place % (1 << classBits)), uint(place >> classBits)
}

// startSection writes all that comes before the slices.
func (l *placeList) startSection(w io.Writer, steps []step) *bitslice.PackedWriter {
	out := &bitslice.PackedWriter{Writer: section.NewWriter(w)}
	steps = tidySteps(steps, len(l.places))
	out.Header(append(l.counts[:], len(steps))...)
	section.Put(out.Writer, steps)
	section.Put(out.Writer, l.places)
	return out
}
