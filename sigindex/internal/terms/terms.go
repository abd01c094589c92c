// Package terms helps the organisations that are built from terms, not signatures:
// it holds a source's postings compactly, and derives bit positions from a term's hash.
package terms

import (
	"encoding/binary"
	"errors"
	"fmt"
	"iter"
	"math/bits"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/pace"
)

// Draw returns the ith pseudo-random number below n for a term's hash. Stored
// indexes depend on these numbers, so they must never change.
func Draw(hash uint64, i, n int) int {
	state := hash + uint64(i+1)*0xa0761d6478bd642f
	hi, lo := bits.Mul64(state, state^0xe7037ed1a0b428db)
	scaled, _ := bits.Mul64(hi^lo, uint64(n))
	return int(scaled)
}

// A Term is a term that some block holds.
type Term struct {
	Hash   uint64
	Count  int // of blocks
	offset int
}

// Postings is all the terms of a source, which the caller may reorder.
type Postings struct {
	Terms []Term
	Total int // the sum of the counts
	// Pacer counts the postings that are read. After its error Each yields nothing,
	// so the caller must check it before writing anything built from them.
	Pacer *pace.Pacer

	gaps []byte // as uvarints
}

// Collect checks a source and reads its terms.
func Collect(src sigindex.Source) (*Postings, error) {
	if err := src.Code.Validate(); err != nil {
		return nil, err
	}
	if src.Blocks < 0 || src.Blocks > sigindex.MaxBlocks {
		return nil, fmt.Errorf("an index cannot have %d blocks: give 0 to %d", src.Blocks, sigindex.MaxBlocks)
	}
	if src.Terms == nil {
		return nil, errors.New("this organisation is built from terms, not signatures: set Source.Terms")
	}
	p := &Postings{Pacer: pace.New(src)}
	for hash, blocks := range src.Terms {
		if !p.Pacer.Step(1 + len(blocks)) {
			return nil, p.Pacer.Err()
		}
		if len(blocks) > 0 {
			p.Terms = append(p.Terms, Term{hash, len(blocks), len(p.gaps)})
		}
		p.Total += len(blocks)
		gaps, next := p.gaps, uint32(0)
		for _, block := range blocks {
			if block < next || int(block) >= src.Blocks {
				return nil, fmt.Errorf("a term lists block %d out of place: give ascending numbers below %d",
					block, src.Blocks)
			}
			gaps, next = binary.AppendUvarint(gaps, uint64(block-next)), block+1
		}
		p.gaps = gaps
	}
	return p, nil
}

// AppendBlocks appends the blocks of a term in ascending order.
func (p *Postings) AppendBlocks(blocks []uint32, t Term) []uint32 {
	gaps, next := p.gaps[t.offset:], uint32(0)
	for range t.Count {
		gap, size := uint64(gaps[0]), 1
		if gap >= 0x80 {
			gap, size = binary.Uvarint(gaps)
		}
		next += uint32(gap) + 1
		blocks, gaps = append(blocks, next-1), gaps[size:]
	}
	return blocks
}

// Each yields the index in terms of each term, with its blocks, which the caller
// may change and must not keep.
func (p *Postings) Each(terms []Term) iter.Seq2[int, []uint32] {
	return func(yield func(int, []uint32) bool) {
		var blocks []uint32
		for i, t := range terms {
			if blocks = p.AppendBlocks(blocks[:0], t); !p.Pacer.Step(t.Count) || !yield(i, blocks) {
				return
			}
		}
	}
}
