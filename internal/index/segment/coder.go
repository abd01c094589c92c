package segment

import (
	"runtime"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/cpu/hugepage"
	"github.com/sigsearch/sigsearch/internal/text/cutter"
	"github.com/sigsearch/sigsearch/signature"
)

// A Coder makes the signatures of blocks. It caches the bit positions of each term.
type Coder struct {
	layout     Layout
	vocabulary *analyze.Vocabulary
	bits       []uint16 // Weight for each term, ascending; all zero until needed
	scratch    signature.Signature
	marks      bitset.Marks
	marked     []byte // a word between WordStart and WordEnd
}

// maxCachedWeight is the most bits a term for which positions are cached. With more, the cache would outgrow the
// vocabulary.
const maxCachedWeight = 24

// NewCoder returns a Coder for the blocks that are cut with a vocabulary.
func NewCoder(layout Layout, vocabulary *analyze.Vocabulary) *Coder {
	scratch := signature.New(layout.Code.Width)
	return &Coder{layout: layout, vocabulary: vocabulary, scratch: scratch, marks: bitset.NewMarks(len(scratch))}
}

func (c *Coder) size() int { return 2 * cap(c.bits) }

// Add superimposes a block on its signature.
func (c *Coder) Add(row signature.Signature, block *cutter.Block) {
	if c.layout.Code.Weight <= maxCachedWeight {
		c.addCached(row, block.Terms)
	} else {
		for _, term := range block.Terms {
			c.layout.Code.Add(row, signature.Hash(c.vocabulary.Spelling(term)))
		}
	}
	for i := 0; c.layout.Triplets && i < len(block.Words); i++ {
		word := c.vocabulary.Spelling(block.Words[i].Word)
		c.marked = append(append(append(c.marked[:0], WordStart...), word...), WordEnd...)
		c.layout.Code.AddTriplets(row, c.marked)
	}
}

func (c *Coder) addCached(row signature.Signature, terms []analyze.WordID) {
	weight := c.layout.Code.Weight
	c.bits = hugepage.Extend(c.bits, weight*c.vocabulary.Len())
	// Touching every term's entry first lets the processor overlap the cache misses.
	var touched uint16
	for _, term := range terms {
		touched += c.bits[int(term)*weight]
	}
	runtime.KeepAlive(touched)
	for _, term := range terms {
		if bits := c.bits[int(term)*weight:][:weight]; bits[weight-1] == 0 {
			c.computeBits(bits[:0], term)
		}
	}
	markBits(c.marks, c.bits, weight, terms)
	c.marks.MoveTo(row)
}

// markBits stays out of line so that its loop has the registers to itself.
//
//go:noinline
func markBits(marks bitset.Marks, cached []uint16, weight int, terms []analyze.WordID) {
	for _, term := range terms {
		bits := cached[int(term)*weight:][:weight]
		for ; len(bits) >= 4; bits = bits[4:] {
			marks[bits[0]], marks[bits[1]], marks[bits[2]], marks[bits[3]] = 1, 1, 1, 1
		}
		for _, bit := range bits {
			marks[bit] = 1
		}
	}
}

func (c *Coder) computeBits(bits []uint16, term analyze.WordID) {
	clear(c.scratch)
	c.layout.Code.Add(c.scratch, signature.Hash(c.vocabulary.Spelling(term)))
	for bit := range c.scratch.Bits() {
		bits = append(bits, uint16(bit))
	}
}
