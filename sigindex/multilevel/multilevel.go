// Package multilevel is the multilevel signature file, as surveyed in Shanthi
// and Nadarajan's paper on the SD-tree: above the signatures of the blocks are
// those of groups of 16 blocks, of 256, and so on.
//
// Unlike an S-tree's, a group's signature is not the OR of its members', which
// would have every bit set. It is coded afresh from the group's terms, and each
// level is as wide as its mean number of terms needs. A search descends only
// into the groups that are drops, so a rare word meets few signatures, and a
// false drop has to be one on every level. A common word meets them all.
//
// The blocks' level has the width and weight of the source's code. On text the
// levels above add about a third to its size.
//
// # Stored form
//
//	header   blocks, the weight of the blocks' level, and the width of each level
//	         from that one up, 32 bits each, padded to 64 bytes
//	levels   from the blocks' up to one of at most 16 signatures: a node for each
//	         16 signatures, which has for each bit of the width 16 bits, one from
//	         each signature
package multilevel

import (
	"io"
	"math"
	"math/bits"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/terms"
)

// Organisation returns the multilevel signature file.
func Organisation() sigindex.Organisation {
	return sigindex.Organisation{Name: "multilevel", Input: sigindex.Terms, Build: build, Open: open}
}

const (
	fanOutBits = 4
	fanOut     = 1 << fanOutBits
	maxLevels  = 32 / fanOutBits

	// groupWeight lets through one group in fanOut that lacks a word, so that
	// false drops do not multiply on the way down.
	groupWeight = fanOutBits
)

type level struct {
	number, signatures int
	width, weight      int
	offset             int
}

func (l level) nodes() int { return (l.signatures + fanOut - 1) / fanOut }

// appendBits appends the bits that a term sets on this level.
func (l level) appendBits(bits []int, hash uint64) []int {
	for i := range l.weight {
		bits = append(bits, terms.Draw(hash, i*maxLevels+l.number, l.width))
	}
	return bits
}

// levelsFor returns the levels of so many blocks, without widths or offsets.
func levelsFor(blocks, weight int) []level {
	levels := []level{{signatures: blocks, weight: weight}}
	for top := levels[0]; top.nodes() > 1; levels = append(levels, top) {
		top = level{number: top.number + 1, signatures: top.nodes(), weight: groupWeight}
	}
	return levels
}

func build(w io.Writer, src sigindex.Source) error {
	p, err := terms.Collect(src)
	if err != nil {
		return err
	}
	levels := levelsFor(src.Blocks, src.Code.Weight)
	levels[0].width = src.Code.Width
	fields := []int{src.Blocks, src.Code.Weight, src.Code.Width}
	for i, held := range termsHeld(p)[1:len(levels)] {
		l := &levels[i+1]
		l.width = 1 + int(min(float64(held)/float64(l.signatures)*groupWeight/math.Ln2, math.MaxInt32-1))
		fields = append(fields, l.width)
	}
	out := section.NewWriter(w)
	out.Header(fields...)
	for _, l := range levels {
		nodes := l.code(p)
		if err := p.Pacer.Err(); err != nil {
			return err
		}
		section.Put(out, nodes)
	}
	return out.Flush()
}

// termsHeld returns for each level the sum of its groups' numbers of terms.
func termsHeld(p *terms.Postings) []int {
	held := make([]int, maxLevels+1)
	for _, blocks := range p.Each(p.Terms) {
		held[maxLevels]++
		for i, block := range blocks[1:] {
			// Two blocks are in different groups up to this level.
			held[(bits.Len32(block^blocks[i])-1)/fanOutBits]++
		}
	}
	for i := maxLevels; i > 0; i-- {
		held[i-1] += held[i]
	}
	return held
}

// code returns the nodes of a level.
func (l level) code(p *terms.Postings) []uint16 {
	nodes, shift := make([]uint16, l.nodes()*l.width), l.number*fanOutBits
	var bits []int
	for t, blocks := range p.Each(p.Terms) {
		bits = l.appendBits(bits[:0], p.Terms[t].Hash)
		for len(blocks) > 0 {
			node, members := blocks[0]>>shift/fanOut, uint16(0)
			for ; len(blocks) > 0 && blocks[0]>>shift/fanOut == node; blocks = blocks[1:] {
				members |= 1 << (blocks[0] >> shift % fanOut)
			}
			for _, bit := range bits {
				nodes[int(node)*l.width+bit] |= members
			}
		}
	}
	return nodes
}
