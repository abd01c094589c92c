package plan

import (
	"math/bits"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/inverted"
)

// Postings are the files that hold an atom, and how often.
type Postings struct {
	Files bitset.Set // in scope

	// A term's counts are stored in the order of its files, so a file's count is
	// found by its rank in that set.
	all    bitset.Set // also those out of scope
	counts inverted.Counts
	values []uint32 // in place of counts, if they are not one stored list
	// These are nil until needed. Occupied lists the words of all that are not zero. For each of those, ranges has
	// the number of members before it, shifted left by 8 bits, and its stored bound.
	occupied, ranges []uint64
}

// Prepare must be called before [Postings.Count], [Postings.Bound] and [Postings.AddBounds].
func (p *Plan) Prepare(postings *Postings) {
	if postings.ranges != nil {
		return
	}
	members, bounds := postings.all, postings.counts.Bounds()
	occupied, n := p.newWords(len(members)), 0
	for i, word := range members { // without a branch, which would often be mispredicted
		occupied[n] = uint64(i)
		n += int((word | -word) >> 63)
	}
	ranges, rank := p.newWords(len(members)), 0
	for k, i := range occupied[:n] {
		bound := byte(segment.NoBound)
		if k < len(bounds) {
			bound = bounds[k]
		}
		ranges[i] = uint64(rank)<<8 | uint64(bound)
		rank += bits.OnesCount64(members[i])
	}
	postings.occupied, postings.ranges = occupied[:n], ranges
}

// Bound returns the bound, as in package segment, of the 64 files of a word of Files that is not zero.
func (p *Postings) Bound(word int) byte { return byte(p.ranges[word]) }

// AddBounds adds to the sum of each word of Files the weighted value of its bound, if it has one.
func (p *Postings) AddBounds(sums []float64, weight float64, values *[256]float64) {
	ranges := p.ranges[:len(sums)]
	for _, i := range p.occupied {
		sums[i] += float64(weight * values[byte(ranges[i])])
	}
}

// Count returns the count of one file.
func (p *Postings) Count(file int) uint32 {
	word, bit := uint(file)/64, uint64(1)<<(file&63)
	if p.Files[word]&bit == 0 {
		return 0
	}
	rank := int(p.ranges[word]>>8) + bits.OnesCount64(p.all[word]&(bit-1))
	if p.values != nil {
		return p.values[rank]
	}
	return p.counts.At(rank)
}
