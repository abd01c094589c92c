package plan

import (
	"math/bits"
	"sync"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/inverted"
)

// A tally joins many lists of postings into one. Its memory serves one segment after another, since in a short
// process the first touch of a page costs more than all the additions on it.
type tally struct {
	files  bitset.Set
	byFile []uint32 // all zero between uses

	// Memory for the lists of the term in hand.
	entry    inverted.Entry
	matching []inverted.Form
}

var tallies = sync.Pool{New: func() any { return new(tally) }}

// newTally returns a tally that adds its files to a set.
func (p *Plan) newTally(files bitset.Set) *tally {
	t := tallies.Get().(*tally)
	if t.files = files; len(t.byFile) < p.Files() {
		t.byFile = make([]uint32, p.Files())
		clear(t.byFile) // a new page that is read before it is written faults twice
	}
	return t
}

func (t *tally) add(file int, count uint32) {
	t.byFile[file] += count
	t.files[uint(file)/64] |= 1 << (uint(file) % 64)
}

// addAll adds up counts.
func (t *tally) addAll(list inverted.Postings) {
	for i, file := range list.Files {
		t.add(int(file), list.Counts[i])
	}
}

// uniteAll joins values that are sets of bits.
func (t *tally) uniteAll(list inverted.Postings) {
	for i, file := range list.Files {
		t.byFile[file] |= list.Counts[i]
		t.files[file/64] |= 1 << (file % 64)
	}
}

// finish returns the value of each of the files, in their order. The tally must not be used again.
func (t *tally) finish() []uint32 {
	values := make([]uint32, 0, t.files.Weight())
	for i, word := range t.files {
		for ; word != 0; word &= word - 1 {
			value := &t.byFile[64*i+bits.TrailingZeros64(word)]
			values, *value = append(values, *value), 0
		}
	}
	t.files = nil
	tallies.Put(t)
	return values
}
