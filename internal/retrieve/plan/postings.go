package plan

import (
	"math/bits"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/inverted"
)

// Postings are the files that hold an atom, and how often.
type Postings struct {
	Files bitset.Set // in scope

	byFile []uint32 // a pattern's counts, summed over its words

	// A term's counts are stored in the order of its files, so a file's count is
	// found by its rank in that set.
	all        bitset.Set // also those out of scope
	counts     inverted.Counts
	word, rank int // a cursor: rank is the number of members of all before all[word]
}

// ReadCounts reads the counts of up to 64 files, given as bits of Files[word]. It returns
// the bits of those whose count is below least. It is fastest for words in ascending order.
func (p *Postings) ReadCounts(word int, files uint64, least uint32, counts *[64]uint32) (few uint64) {
	if p.byFile != nil {
		for ; files != 0; files &= files - 1 {
			bit := bits.TrailingZeros64(files) % 64
			if counts[bit] = p.byFile[64*word+bit]; counts[bit] < least {
				few |= files & -files
			}
		}
		return few
	}
	if word < p.word {
		p.word, p.rank = 0, 0
	}
	for ; p.word < word; p.word++ {
		p.rank += bits.OnesCount64(p.all[p.word])
	}
	for all, first := p.all[word], p.rank; files != 0; files &= files - 1 {
		lowest := files & -files
		count := p.counts.At(first + bits.OnesCount64(all&(lowest-1)))
		counts[bits.TrailingZeros64(files)%64] = count
		few |= lowest & uint64((int64(count)-int64(least))>>63)
	}
	return few
}

// Count returns the count of one file. It is fastest for files in ascending order.
func (p *Postings) Count(file int) uint32 {
	if !p.Files.Has(file) {
		return 0
	}
	var counts [64]uint32
	p.ReadCounts(file/64, 1<<(file%64), 0, &counts)
	return counts[file%64]
}
