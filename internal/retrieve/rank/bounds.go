package rank

import (
	"sync"

	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/text/evidence"
)

// boundShares is, for each bound that a segment may store for 64 files, the largest
// part of a list's weight that one of them can get. The bound 0 stands for no file.
type boundShares = [256]float64

// textShares are the shares of a word in the text.
type textShares struct {
	shares boundShares
	scale  float64 // for which they hold, unless it is 0
}

// set makes them those of a segment with some padding.
func (t *textShares) set(s *Scorer, padding int) {
	// A count gets 1 / (1 + (base + slope × size) / count), and base + slope × size is at least
	// scale × (padding + size). Any scope's statistics thus give a true bound, and the whole index's a close one.
	scale := min(s.slope, s.base/float64(max(padding, 1)))
	if scale == t.scale && scale != 0 {
		return
	}
	for bound := 1; bound < len(t.shares); bound++ {
		t.shares[bound] = 1 / (1 + float64(scale*segment.LeastSpacing(byte(bound))))
	}
	t.scale = scale
}

// fieldBoundShares returns the shares of a word in the evidence. They also bound what fields add to those
// that a file inherits, since a share grows ever more slowly.
var fieldBoundShares = sync.OnceValue(func() *boundShares {
	shares := new(boundShares)
	for bound := range shares {
		shares[bound] = fieldShares()[segment.BestFields(byte(bound))&evidence.AllFields]
	}
	return shares
})

// definitionBoundShares returns the shares of a name's definitions: any of them may get the whole weight.
var definitionBoundShares = sync.OnceValue(func() *boundShares {
	shares := new(boundShares)
	for bound := 1; bound < len(shares); bound++ {
		shares[bound] = 1
	}
	return shares
})
