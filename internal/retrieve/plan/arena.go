package plan

import (
	"sync"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/signature"
)

// An arena is the memory for a plan's bit sets. The next plan uses it again.
// Without it a busy server would spend more time collecting than searching.
type arena struct {
	words []uint64
	used  int // the words asked for, which may be more than there are
	atoms []atom
}

// What an arena keeps at most between plans.
const (
	keptWords = 1 << 18
	keptAtoms = 64
)

var arenas = sync.Pool{New: func() any { return new(arena) }}

func newArena(atoms int) *arena {
	a := arenas.Get().(*arena)
	if wanted := min(a.used, keptWords); wanted > len(a.words) {
		a.words = make([]uint64, wanted)
	}
	a.used, a.atoms = 0, append(a.atoms[:0], make([]atom, atoms)...)
	return a
}

// Close returns the memory of the plan's sets, for the next plan to use.
func (p *Plan) Close() {
	if clear(p.atoms); len(p.atoms) <= keptAtoms {
		arenas.Put(p.arena)
	}
}

// newSet returns an empty set for the numbers below n.
func (a *arena) newSet(n int) bitset.Set {
	start := a.used
	if a.used += signature.Words(n); a.used > len(a.words) {
		return signature.New(n)
	}
	clear(a.words[start:a.used])
	return a.words[start:a.used:a.used]
}

func (a *arena) clone(set bitset.Set) bitset.Set {
	return append(a.newSet(64 * len(set))[:0], set...)
}
