package pair

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/cpu/hugepage"
	"github.com/sigsearch/sigsearch/internal/cpu/prefetch"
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

	blocks     int            // all so far, flushed or not
	words      *wordTable     // nil before the first block
	frequent   *frequentTable // likewise
	weights    *[32][32]uint8 // the function weight as a table, by levels
	discounted *[32][32]uint8 // and the function discounted

	waiting      []Pair // of the blocks that are not yet coded
	waitingSizes []int32

	// Of the block in hand.
	indexes []uint32 // to prefetch
	weighed []uint8
	sorted  []Pair
	marks   bitset.Marks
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

// Blocks wait until they and their pairs are so many, and are then coded together. So the builder's tables stay in the
// cache from one block to the next, where reading the text in between would push them out.
const mostWaiting = 1 << 17

// Add takes the next block, given its distinct pairs.
func (b *Builder) Add(pairs []Pair) {
	b.waiting, b.waitingSizes = append(b.waiting, pairs...), append(b.waitingSizes, int32(len(pairs)))
	if len(b.waiting)+len(b.waitingSizes) >= mostWaiting {
		b.codeWaiting()
	}
}

func (b *Builder) codeWaiting() {
	rest := b.waiting
	for _, size := range b.waitingSizes {
		b.code(rest[:size])
		rest = rest[size:]
	}
	b.waiting, b.waitingSizes = b.waiting[:0], b.waitingSizes[:0]
}

// code makes the signature of the next block.
func (b *Builder) code(pairs []Pair) {
	b.startBlock()
	if b.blocks%sampleEvery == 0 {
		b.countWords(pairs)
	}
	byWeight, load := b.weigh(pairs)
	class := b.places.add(chooseClass(load))
	if b.blocks%pairsEvery == 0 {
		b.countPairs(byWeight[leastWeight+1:]) // for the blocks after this one
	}
	if class == unsigned {
		return
	}
	if b.marks == nil {
		b.marks = bitset.NewMarks(classWords[classes-1])
	}
	words := classWords[class]
	for weight := 1; weight <= maxWeight; weight++ {
		superimpose(b.marks[:64*words], class, byWeight[weight], weight)
	}
	end := len(b.signatures[class])
	b.signatures[class] = hugepage.Extend(b.signatures[class], end+words)
	b.marks.MoveTo(b.signatures[class][end:])
}

// superimpose sets the bits of some pairs of one weight in a signature of a class. It stays out of line so that its
// loop has the registers to itself.
//
//go:noinline
func superimpose(marks bitset.Marks, class int, pairs []Pair, weight int) {
	// Each bit depends on the one before, so four pairs are coded at once. The last may be repeated.
	for i, last, width := 0, len(pairs)-1, len(marks); i <= last; i += 4 {
		a, b := newBits(pairs[i], class), newBits(pairs[min(i+1, last)], class)
		c, d := newBits(pairs[min(i+2, last)], class), newBits(pairs[min(i+3, last)], class)
		for range weight {
			marks[a.position(width)], marks[b.position(width)] = 1, 1
			marks[c.position(width)], marks[d.position(width)] = 1, 1
			a, b, c, d = a.next(), b.next(), c.next(), d.next()
		}
	}
}

// AddUnknown adds a block whose pairs are not known. It passes every test.
func (b *Builder) AddUnknown() {
	b.codeWaiting()
	b.startBlock()
	b.places.add(unsigned)
}

func (b *Builder) startBlock() {
	switch b.blocks++; b.blocks {
	case 1:
		b.words, b.frequent = new(wordTable), &frequentTable{given: map[Pair]uint8{}}
		b.discounted = tableOf(discounted)
		b.setLeastWeight(earlyWeight)
	case earlyBlocks + 1:
		b.setLeastWeight(0)
	}
}

// addStep gives a word a level from the block in hand on.
func (b *Builder) addStep(fingerprint uint16, level uint8) {
	b.words.levels[fingerprint] = level
	b.steps = append(b.steps, newStep(uint32(fingerprint), len(b.places.places), level))
}

func (b *Builder) setLeastWeight(least uint8) {
	b.addStep(anyWord, least)
	b.weights = tableOf(func(first, second uint8) uint8 { return max(least, weight(first, second)) })
}

func tableOf(f func(a, b uint8) uint8) *[32][32]uint8 {
	table := new([32][32]uint8)
	for a := range table {
		for b := range table[a] {
			table[a][b] = f(uint8(a), uint8(b))
		}
	}
	return table
}

// countWords counts the block in hand for each of its words, and brings their levels up to date.
func (b *Builder) countWords(pairs []Pair) {
	counts, sample := &b.words.counts, uint16(b.blocks/sampleEvery)
	b.indexes = b.indexes[:0]
	for _, p := range pairs {
		b.indexes = append(b.indexes, p&math.MaxUint16)
	}
	prefetch.Elements(counts[:], b.indexes)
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

// weigh returns the pairs of each weight, and the sum of their weights. Sorted so, they are coded in loops whose
// length the processor can predict.
func (b *Builder) weigh(pairs []Pair) (byWeight [maxWeight + 1][]Pair, load int) {
	b.sorted, b.weighed = slices.Grow(b.sorted[:0], len(byWeight)*len(pairs)), slices.Grow(b.weighed[:0], len(pairs))
	sorted, weighed := b.sorted[:cap(b.sorted)], b.weighed[:len(pairs)]
	// No store in this loop waits for a table to give its address, so that the cache misses overlap.
	levels, weights, discounted, frequent := &b.words.levels, b.weights, b.discounted, b.frequent
	for i, p := range pairs {
		weighed[i] = discounted[weights[levels[p>>16]%32][levels[uint16(p)]%32]%32][frequent.discount(p)%32]
	}
	var ends [32]int
	for w := range byWeight {
		ends[w] = w * len(pairs)
	}
	for i, w := range weighed {
		p, end := pairs[i], ends[w%32]
		ends[w%32], sorted[end] = end+1, p
	}
	for w := range byWeight {
		byWeight[w] = sorted[w*len(pairs) : ends[w]]
		load += w * len(byWeight[w])
	}
	return byWeight, load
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
	b.codeWaiting()
	out := b.places.startSection(w, b.steps)
	for class, words := range b.signatures {
		if err := out.PutFile(ctx, signature.File{Width: 64 * classWords[class], Words: words}); err != nil {
			return err
		}
	}
	b.places, b.signatures, b.steps = placeList{}, [classes][]uint64{}, nil
	if b.blocks > 0 {
		b.repeatSteps()
	}
	return out.Close()
}

// repeatSteps starts the blocks after a Flush with the levels and discounts that hold.
func (b *Builder) repeatSteps() {
	for word, level := range &b.words.levels {
		if level > 0 {
			b.addStep(uint16(word), level)
		}
	}
	for p, discount := range b.frequent.given {
		b.steps = append(b.steps, newStep(p, 0, discount))
	}
}

// A placeList says where the signature of each block is.
type placeList struct {
	places []uint32
	counts [classes]int
}

// add gives the next block the next place in a class. It returns that class, or unsigned after too many blocks.
func (l *placeList) add(class int) int {
	if class == unsigned || len(l.places) >= maxBlocks {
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
