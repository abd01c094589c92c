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
	used  int // may be more than there are
	atoms []atom
}

// What an arena keeps at most between plans.
const (
	keptWords = 1 << 18
	keptAtoms = 64
)

var arenas = sync.Pool{New: func() any { return new(arena) }}

func newArena(atoms int) *arena {
	m := arenas.Get().(*arena)
	if wanted := min(m.used, keptWords); wanted > len(m.words) {
		m.words = make([]uint64, wanted)
	}
	m.used, m.atoms = 0, append(m.atoms[:0], make([]atom, atoms)...)
	return m
}

// Close gives up the plan's sets.
func (p *Plan) Close() {
	if clear(p.atoms); len(p.atoms) <= keptAtoms {
		arenas.Put(p.arena)
	}
}

// newSet returns an empty set for the numbers below n.
func (m *arena) newSet(n int) bitset.Set {
	start := m.used
	if m.used += signature.Words(n); m.used > len(m.words) {
		return signature.New(n)
	}
	clear(m.words[start:m.used])
	return m.words[start:m.used:m.used]
}

func (m *arena) clone(set bitset.Set) bitset.Set {
	return append(m.newSet(64 * len(set))[:0], set...)
}
