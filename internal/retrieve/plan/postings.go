package plan

import (
	"math/bits"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/text/evidence"
	"github.com/sigsearch/sigsearch/inverted"
)

// Postings are the files that hold an atom, and how often.
type Postings struct {
	Files bitset.Set // in scope

	byFile []uint32 // a pattern's counts, summed over its words

	// A term's counts are stored in the order of its files, so a file's count is
	// found by its rank in that set.
	all    bitset.Set // also those out of scope
	counts inverted.Counts
	kinds  []evidence.Kinds // in place of counts, for definitions
	// For each word of all: the number of members before it, shifted left by 8 bits, and its stored bound.
	// It is nil until needed.
	ranges []uint64
}

// Prepare must be called before [Postings.Count] and [Postings.Bound].
func (p *Plan) Prepare(postings *Postings) {
	if postings.ranges != nil {
		return
	}
	ranges, bounds := p.newSet(64*len(postings.Files)), postings.counts.Bounds()
	postings.ranges = ranges
	members := postings.all
	if postings.byFile != nil {
		members, bounds = postings.Files, nil
	}
	rank := 0
	for i, word := range members {
		if word == 0 {
			continue
		}
		bound := byte(segment.NoBound)
		if len(bounds) > 0 {
			bound, bounds = bounds[0], bounds[1:]
		}
		ranges[i] = uint64(rank)<<8 | uint64(bound)
		rank += bits.OnesCount64(word)
	}
}

// Bound returns the bound, as in package segment, of the 64 files of a word of Files. It is 0 if none holds the atom.
func (p *Postings) Bound(word int) byte { return byte(p.ranges[word]) }

// AddBounds adds to the sum of each word of Files the weighted value of its bound.
func (p *Postings) AddBounds(sums []float64, weight float64, values *[256]float64) {
	sums = sums[:len(p.ranges)]
	for i, r := range p.ranges {
		sums[i] += float64(weight * values[byte(r)])
	}
}

// Count returns the count of one file.
func (p *Postings) Count(file int) uint32 {
	switch word, bit := file/64, uint64(1)<<(file%64); {
	case p.Files[word]&bit == 0:
		return 0
	case p.byFile != nil:
		return p.byFile[file]
	default:
		rank := int(p.ranges[word]>>8) + bits.OnesCount64(p.all[word]&(bit-1))
		if p.kinds != nil {
			return uint32(p.kinds[rank])
		}
		return p.counts.At(rank)
	}
}
