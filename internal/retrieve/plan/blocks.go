package plan

import (
	"math/bits"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/internal/text/cutter"
	"github.com/sigsearch/sigsearch/signature"
)

// A Purpose is why a file is verified, which decides the blocks to read.
type Purpose int

// Each purpose includes deciding whether the file matches.
const (
	Decide Purpose = iota
	FindLines
	Count    // the words that score
	purposes // their number
)

// CandidateBlocks returns the blocks to read for a purpose, in any file. It may be
// called concurrently.
func (p *Plan) CandidateBlocks(purpose Purpose) (bitset.Set, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.candidates[purpose] != nil {
		return p.candidates[purpose], nil
	}
	wanted := p.newSet(p.Blocks())
	for i, l := range p.leaves {
		if !l.exact || p.Query.OneLine || purpose == FindLines && !p.Query.Leaves[i].Negated {
			blocks, err := p.leafBlocks(i)
			if err != nil {
				return nil, err
			}
			wanted.Or(blocks)
		}
	}
	for i, parsed := range p.Query.Atoms {
		if purpose == Count && parsed.QueryFrequency > 0 {
			blocks, err := p.atomBlocks(i)
			if err != nil {
				return nil, err
			}
			wanted.Or(blocks)
		}
	}
	p.candidates[purpose] = wanted
	return wanted, nil
}

// AppendCandidates appends the extents of a file's blocks that are in a set.
func (p *Plan) AppendCandidates(extents []segment.Extent, file int, blocks bitset.Set) []segment.Extent {
	first, _ := p.BlockRange(file)
	kept := len(extents)
	extents = p.AppendExtents(extents, file)
	for i, extent := range extents[kept:] {
		if blocks.Has(first + i) {
			extents[kept] = extent
			kept++
		}
	}
	return extents[:kept]
}

// KeepFilesWith takes out of files those that have none of the blocks. Either set may be the sparser, so it
// skips in both.
func (p *Plan) KeepFilesWith(files, blocks bitset.Set) {
	ranges, block := p.BlockRanges(), -1
	for file := bitset.NextMember(files, 0); file < p.Files(); file = bitset.NextMember(files, file) {
		first, end := ranges.Of(file)
		if block < first {
			block = bitset.NextMember(blocks, first)
		}
		if block < end {
			file++
			continue
		}
		owner := ranges.FileOf(block, file+1)
		bitset.ClearRange(files, file, owner)
		file = owner
	}
}

// CountCandidates returns how many of the blocks to read for a purpose lie in some files.
func (p *Plan) CountCandidates(files bitset.Set, purpose Purpose) (int, error) {
	blocks, err := p.CandidateBlocks(purpose)
	if err != nil {
		return 0, err
	}
	// For a word, or any of several, it is quicker to count those that lie in other files: mostly there are none.
	if others := p.candidateOwners(); others != nil {
		if bitset.AndNot(others, files); others.Weight() < files.Weight() {
			return blocks.Weight() - p.countBlocksIn(others, blocks), nil
		}
	}
	return p.countBlocksIn(files, blocks), nil
}

// candidateOwners returns a new set with every file that has a candidate block, or nil if the postings do not tell.
func (p *Plan) candidateOwners() bitset.Set {
	if slices.ContainsFunc(p.leaves, func(l leaf) bool { return !l.exact }) {
		return nil
	}
	owners := p.newSet(p.Files())
	for i := range p.atoms {
		// The blocks of a form or a pattern are those of whole terms.
		if p.Query.Atoms[i].Kind != query.Term || p.noiseOf(i) != nil {
			return nil
		}
		owners.Or(p.atoms[i].postings.all)
	}
	return owners
}

func (p *Plan) countBlocksIn(files, blocks bitset.Set) (count int) {
	ranges := p.BlockRanges()
	for file := range files.Bits() {
		first, end := ranges.Of(file)
		for i := first / 64; i*64 < end; i++ {
			count += bits.OnesCount64(blocks[i] & bitset.RangeMask(i, first, end))
		}
	}
	return count
}

// leafBlocks returns a set with all the blocks that any match of a leaf spans.
func (p *Plan) leafBlocks(i int) (blocks bitset.Set, err error) {
	if parsed := p.Query.Leaves[i]; p.leaves[i].blocks != nil {
		return p.leaves[i].blocks, nil
	} else if len(parsed.Sequences) == 1 {
		blocks, err = p.sequenceBlocks(parsed.Sequences[0])
	} else {
		blocks, err = p.proximityBlocks(parsed)
	}
	p.leaves[i].blocks = blocks
	return blocks, err
}

// sequenceBlocks returns the blocks that a phrase may span. Each word of a match
// is in the block of the word before, or is the first term of the next block. A
// pass forward through the words finds the blocks where the phrase may end, and a
// pass back from those finds the blocks on the way.
func (p *Plan) sequenceBlocks(sequence []query.Element) (bitset.Set, error) {
	reached := make([]bitset.Set, len(sequence)) // for each word, the blocks where a match up to it may end
	for i, e := range sequence {
		holds, err := p.atomBlocks(e.Atom)
		if reached[i] = holds; err == nil && i > 0 {
			reached[i] = p.followingBlocks(reached[i-1], holds, e.Atom)
			err = p.keepAdjacent(reached[i], sequence[i-1].Atom, e.Atom)
		}
		if err != nil {
			return nil, err
		}
		if bitset.IsEmpty(reached[i]) {
			return p.newSet(p.Blocks()), nil
		}
	}
	onTheWay := p.clone(reached[len(sequence)-1])
	spanned := p.clone(onTheWay)
	for i := len(sequence) - 1; i > 0; i-- {
		starts, before := p.firstTermTest(&p.Query.Atoms[sequence[i].Atom]), reached[i-1]
		var carry uint64
		for word, after := range slices.Backward(onTheWay) {
			var crossed uint64
			// The first block of these 64 follows the last of the word before, which is tested in the next turn.
			if crossing := after & (before[word]<<1 | 1); crossing != 0 {
				crossed = starts.keep(word, crossing)
			}
			onTheWay[word], carry = (after|crossed>>1|carry)&before[word], crossed<<63
			spanned[word] |= onTheWay[word]
		}
	}
	return spanned, nil
}

// followingBlocks returns those of an atom's blocks in which it can follow a word that is in one of some others.
func (p *Plan) followingBlocks(before, holds bitset.Set, atom int) bitset.Set {
	following, starts := p.newSet(p.Blocks()), p.firstTermTest(&p.Query.Atoms[atom])
	var carry uint64
	for word, earlier := range before {
		following[word] = earlier & holds[word]
		if crossing := (earlier<<1 | carry) & holds[word] &^ earlier; crossing != 0 {
			following[word] |= starts.keep(word, crossing)
		}
		carry = earlier >> 63
	}
	return following
}

// keepAdjacent takes out of blocks those in which, by their pair signatures, no word of one atom is directly after
// a word of another. A pattern has no one term, and so rules out nothing.
func (p *Plan) keepAdjacent(blocks bitset.Set, before, after int) error {
	first, second := p.Query.Atoms[before].Term, p.Query.Atoms[after].Term
	if first == "" || second == "" || !p.HasPairs() {
		return nil
	}
	pairs, err := p.Pairs()
	if err != nil {
		return err
	}
	unknown := p.noisyPairs(blocks, before, after)
	p.PairsTested += blocks.Weight()
	err = pairs.Narrow(blocks, cutter.Pair(cutter.Fingerprint([]byte(first)), cutter.Fingerprint([]byte(second))))
	blocks.Or(unknown)
	p.PairsPassed += blocks.Weight()
	return err
}

// A firstTermTest tells the blocks whose first term may match an atom: those
// whose one-byte hash of that term lies in a range, and those that may start with any.
type firstTermTest struct {
	firstTerms  []byte
	least, span uint32
}

func (p *Plan) firstTermTest(parsed *query.Atom) firstTermTest {
	switch {
	case p.Layout.Language.IsStop(parsed.Term): // a stop word starts a block only in an ambiguity
		return firstTermTest{p.FirstTerms(), 0, 0}
	case parsed.Term == "":
		return firstTermTest{p.FirstTerms(), 1, 255}
	}
	return firstTermTest{p.FirstTerms(), uint32(segment.FirstTermHash(signature.Hash([]byte(parsed.Term)))), 1}
}

// keep returns those of 64 blocks that pass. They are one word of a bit set.
func (t firstTermTest) keep(word int, blocks uint64) (kept uint64) {
	for firstTerms := t.firstTerms[64*word:]; blocks != 0; blocks &= blocks - 1 {
		first := firstTerms[bits.TrailingZeros64(blocks)]
		if uint32(first)-t.least < t.span || first == segment.AnyFirstTerm {
			kept |= blocks & -blocks
		}
	}
	return kept
}

// proximityBlocks returns the blocks that have every part of a proximity group
// nearby. Each block inside a match has a least number of words, which bounds how far away that can be.
func (p *Plan) proximityBlocks(parsed query.Leaf) (bitset.Set, error) {
	distance := (parsed.Words()+parsed.Slop-2)/cutter.LeastWords(p.Layout.BlockTerms) + 1
	near := bitset.Full(p.Blocks())
	for _, sequence := range parsed.Sequences {
		blocks, err := p.sequenceBlocks(sequence)
		if err != nil {
			return nil, err
		}
		for range distance {
			next, previous := bitset.Next(blocks), bitset.Previous(blocks)
			blocks.Or(next)
			blocks.Or(previous)
		}
		bitset.And(near, blocks)
	}
	return near, nil
}
