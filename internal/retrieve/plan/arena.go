package plan

import (
	"sync"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/signature"
)

// An arena is the memory for a plan and its bit sets. The next plan uses it again.
// Without it a busy server would spend more time collecting than searching.
type arena struct {
	words []uint64
	used  int // the words asked for, which may be more than there are

	plan     Plan
	atoms    []atom
	postings []Postings // of the evidence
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

// Close returns the memory of the plan and its sets, for the next plan to use.
func (p *Plan) Close() {
	if a := p.arena; len(a.atoms) <= keptAtoms {
		clear(a.atoms)
		clear(a.postings)
		a.plan, a.postings = Plan{}, a.postings[:0]
		arenas.Put(a)
	}
}

// newWords returns memory that may hold anything.
func (a *arena) newWords(n int) []uint64 {
	start := a.used
	if a.used += n; a.used > len(a.words) {
		return make([]uint64, n)
	}
	return a.words[start:a.used:a.used]
}

// newSet returns an empty set for the numbers below n.
func (a *arena) newSet(n int) bitset.Set {
	set := a.newWords(signature.Words(n))
	if a.used <= len(a.words) { // fresh memory is zero, and costs nothing until it is touched
		clear(set)
	}
	return set
}

func (a *arena) clone(set bitset.Set) bitset.Set { return append(a.newWords(len(set))[:0], set...) }

// newPostings returns empty postings for so many files, all of which count as in scope.
func (a *arena) newPostings(files int) *Postings {
	a.postings = append(a.postings, Postings{all: a.newSet(files)})
	postings := &a.postings[len(a.postings)-1]
	postings.Files = postings.all
	return postings
}
