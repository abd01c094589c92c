package pair

import (
	"context"
	"encoding/binary"
	"io"
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/internal/index/packed"
	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/signature"
)

// In a builder's first blocks nothing is known yet of which words are common, so every pair has at least this
// weight. An index that grows by small updates has no other blocks.
const (
	earlyBlocks = 256
	earlyWeight = 5
)

// Words are counted in one block out of sampleEvery. A word's level is worked out once it has been in firstCount of
// those, and again each time that number has doubled. Below leastLevel it counts as 0, which spares the steps of
// rare words.
const (
	sampleEvery = 4
	firstCount  = 4
	leastLevel  = 2
)

// A Builder makes the signatures of consecutive blocks, and holds them until Flush. The zero value is ready for use.
type Builder struct {
	places     placeList
	signatures [classes][]uint64
	steps      []step

	blocks  int            // all so far, flushed or not
	words   *wordTable     // nil before the first block
	weights *[32][32]uint8 // the function weight as a table, by levels

	// Of the block in hand.
	coded []weightedPair
	row   []byte
}

// A wordTable is what a builder knows of each fingerprint. The levels are apart, so that they stay in the cache.
type wordTable struct {
	levels [1 << 16]uint8
	counts [1 << 16]wordCount
}

type wordCount struct {
	samples    uint32 // the blocks counted that have it as the second of a pair
	lastSample uint16 // the low bits of the number of the last of those
	doublings  uint8  // how often its level has been worked out
}

type weightedPair struct {
	pair   Pair
	weight uint32
}

// Add codes the next block, given its distinct pairs.
func (b *Builder) Add(pairs []Pair) {
	if b.startBlock(); b.blocks%sampleEvery == 0 {
		b.countWords(pairs)
	}
	coded, load := b.weigh(pairs)
	class := b.places.add(chooseClass(load))
	if class == unsigned {
		return
	}
	width := 64 * classWords[class]
	b.row = append(b.row[:0], make([]byte, width)...)
	superimpose(b.row, class, coded)
	b.signatures[class] = appendPacked(b.signatures[class], b.row)
}

// superimpose sets the bits of some pairs in a signature of a class. That has a byte for each bit, since a store
// that needs no load is faster.
func superimpose(row []byte, class int, coded []weightedPair) {
	for _, p := range coded {
		bits := newBits(p.pair, class)
		for range p.weight {
			row[bits.position(len(row))] = 1
			bits = bits.next()
		}
	}
}

// appendPacked appends the signature that has a bit for each byte of row.
func appendPacked(dst []uint64, row []byte) []uint64 {
	const gather = 0x0102040810204080 // moves the low bit of each byte into the top byte
	for ; len(row) >= 64; row = row[64:] {
		var word uint64
		for i := 0; i < 64; i += 8 {
			word = word>>8 | binary.LittleEndian.Uint64(row[i:i+8])*gather&(0xff<<56)
		}
		dst = append(dst, word)
	}
	return dst
}

// AddUnknown adds a block whose pairs are not known. It passes every test.
func (b *Builder) AddUnknown() {
	b.startBlock()
	b.places.add(unsigned)
}

func (b *Builder) startBlock() {
	switch b.blocks++; b.blocks {
	case 1:
		b.words = new(wordTable)
		b.setLeastWeight(earlyWeight)
	case earlyBlocks + 1:
		b.setLeastWeight(0)
	}
}

// addStep gives a word a level from the block in hand on.
func (b *Builder) addStep(fingerprint uint16, level uint8) {
	b.words.levels[fingerprint] = level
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

// countWords counts the block in hand for each of its words, and brings their levels up to date.
func (b *Builder) countWords(pairs []Pair) {
	counts, sample := &b.words.counts, uint16(b.blocks/sampleEvery)
	for _, p := range pairs {
		word := &counts[uint16(p)]
		// Whether the word is new to the block is unpredictable, so this does not branch on it.
		word.samples += (uint32(word.lastSample^sample) + math.MaxUint16) >> 16
		if word.lastSample = sample; word.samples>>(word.doublings%32) >= firstCount {
			word.doublings++
			b.setShare(uint16(p), float64(word.samples)*sampleEvery/float64(b.blocks))
		}
	}
}

// setShare gives a word the level of one that is in a share of the blocks.
func (b *Builder) setShare(fingerprint uint16, share float64) {
	level := maxLevel + math.Round(2*math.Log2(share))
	if level < leastLevel {
		level = 0
	}
	if uint8(level) != b.words.levels[fingerprint] {
		b.addStep(fingerprint, uint8(level))
	}
}

// weigh returns the pairs that set any bits, and the sum of their weights.
func (b *Builder) weigh(pairs []Pair) (coded []weightedPair, load int) {
	b.coded = slices.Grow(b.coded[:0], len(pairs))
	coded, levels, weights, n := b.coded[:len(pairs)], &b.words.levels, b.weights, 0
	for _, p := range pairs {
		w := weights[levels[p>>16]%32][levels[uint16(p)]%32]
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
	for i := 0; b.words != nil && i < len(b.words.levels); i++ {
		if level := b.words.levels[i]; level > 0 {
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
func (l *placeList) startSection(w io.Writer, steps []step) *packed.Writer {
	out := &packed.Writer{Writer: section.NewWriter(w)}
	steps = tidySteps(steps, len(l.places))
	out.Header(append(l.counts[:], len(steps))...)
	section.Put(out.Writer, steps)
	section.Put(out.Writer, l.places)
	return out
}
