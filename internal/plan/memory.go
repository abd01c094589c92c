package plan

import (
	"sync"

	"github.com/sigsearch/sigsearch/internal/bitset"
	"github.com/sigsearch/sigsearch/signature"
)

// A memory holds a plan's sets, and serves the next plan once that is closed.
// Without it a busy server would spend more time collecting than searching.
type memory struct {
	words []uint64
	used  int // may be more than there are
	atoms []atom
}

// What a memory keeps at most.
const (
	keptWords = 1 << 18
	keptAtoms = 64
)

var memories = sync.Pool{New: func() any { return new(memory) }}

func newMemory(atoms int) *memory {
	m := memories.Get().(*memory)
	if wanted := min(m.used, keptWords); wanted > len(m.words) {
		m.words = make([]uint64, wanted)
	}
	m.used, m.atoms = 0, append(m.atoms[:0], make([]atom, atoms)...)
	return m
}

// Close gives up the plan's sets.
func (p *Plan) Close() {
	if clear(p.atoms); len(p.atoms) <= keptAtoms {
		memories.Put(p.memory)
	}
}

// newSet returns an empty set for the numbers below n.
func (m *memory) newSet(n int) bitset.Set {
	start := m.used
	if m.used += signature.Words(n); m.used > len(m.words) {
		return signature.New(n)
	}
	clear(m.words[start:m.used])
	return m.words[start:m.used:m.used]
}

func (m *memory) clone(set bitset.Set) bitset.Set {
	return append(m.newSet(64 * len(set))[:0], set...)
}
