package plan

import (
	"math/bits"

	"github.com/sigsearch/sigsearch/internal/bitset"
	"github.com/sigsearch/sigsearch/inverted"
)

// Hits are the files that hold an atom, and how often.
type Hits struct {
	Files bitset.Set // in scope

	// A pattern has its counts by file, and a term by rank among all its files.
	byFile     []uint32
	all        bitset.Set
	counts     inverted.Counts
	word, rank int // how many of all come before some word
}

// Gather sets the counts of some of the 64 files of a word of Files, and returns
// those whose count is below least. It is fastest for words in ascending order.
func (h *Hits) Gather(word int, files uint64, least uint32, counts *[64]uint32) (few uint64) {
	if h.byFile != nil {
		for ; files != 0; files &= files - 1 {
			bit := bits.TrailingZeros64(files) % 64
			if counts[bit] = h.byFile[64*word+bit]; counts[bit] < least {
				few |= files & -files
			}
		}
		return few
	}
	if word < h.word {
		h.word, h.rank = 0, 0
	}
	for ; h.word < word; h.word++ {
		h.rank += bits.OnesCount64(h.all[h.word])
	}
	for all, first := h.all[word], h.rank; files != 0; files &= files - 1 {
		lowest := files & -files
		count := h.counts.At(first + bits.OnesCount64(all&(lowest-1)))
		counts[bits.TrailingZeros64(files)%64] = count
		few |= lowest & uint64((int64(count)-int64(least))>>63)
	}
	return few
}
