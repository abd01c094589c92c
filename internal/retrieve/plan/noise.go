package plan

import (
	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
)

// Noise is where the text has those words of an atom that the index left out: see package noise.
// It is exact, and adds to what any engine says.
type Noise struct {
	Counts map[int]uint32 // by file, of those in scope
	Blocks bitset.Set
}

// noiseOf returns nil if the atom matches no noise.
func (p *Plan) noiseOf(atom int) *Noise {
	if p.InNoise == nil {
		return nil
	}
	return p.InNoise[atom]
}

// addNoise adds an atom's noise to its postings.
func (p *Plan) addNoise(atom int) {
	found, stored := p.noiseOf(atom), &p.atoms[atom].postings
	if found == nil || p.dictionary == nil {
		return
	}
	files := p.newSet(p.Files())
	t := p.newTally(files)
	p.Prepare(stored)
	for file := range stored.Files.Bits() {
		t.add(file, stored.Count(file))
	}
	for file, count := range found.Counts {
		t.add(file, count)
	}
	*stored = Postings{Files: files, all: files, values: t.finish()}
}

// addNoiseBlocks adds the blocks in which an atom matches noise.
func (p *Plan) addNoiseBlocks(atom int, blocks bitset.Set) {
	if found := p.noiseOf(atom); found != nil {
		blocks.Or(found.Blocks)
	}
}

// noisyPairs returns those of some blocks in which a word of one atom may follow a word of another although the
// pair signatures lack the pair, because either is noise. It returns nil if neither atom matches any.
func (p *Plan) noisyPairs(blocks bitset.Set, before, after int) bitset.Set {
	if p.noiseOf(before) == nil && p.noiseOf(after) == nil {
		return nil
	}
	noisy := p.newSet(p.Blocks())
	p.addNoiseBlocks(before, noisy)
	noisy.Or(bitset.Next(noisy))
	p.addNoiseBlocks(after, noisy)
	bitset.And(noisy, blocks)
	return noisy
}
