// Package probe compares a query with stored signatures. The sequential file
// and the leaves of every tree use the same comparison.
package probe

import (
	"math/bits"
	"slices"

	"github.com/sigsearch/sigsearch/signature"
)

// A Probe is a query prepared for comparison: its non-zero words, the one with most
// bits first. That word rejects the most rows, so the others are seldom read.
type Probe []part

type part struct {
	word int
	mask uint64
}

// New prepares a query.
func New(query signature.Signature) Probe {
	p := make(Probe, 0, len(query))
	for word, mask := range query {
		if mask != 0 {
			p = append(p, part{word, mask})
		}
	}
	slices.SortStableFunc(p, func(a, b part) int { return bits.OnesCount64(b.mask) - bits.OnesCount64(a.mask) })
	return p
}

// Sweep clears the bit of each candidate whose row does not cover the query.
// Every candidate must be a row of the file.
func (p Probe) Sweep(file signature.File, candidates signature.Signature) {
	stride := signature.Words(file.Width)
	for i, alive := range candidates[:signature.Words(file.Len())] {
		rows := file.Words[i*64*stride:]
		for _, part := range p {
			if alive == 0 {
				break
			}
			if alive == ^uint64(0) {
				alive = coverAll(rows[part.word:], stride, part.mask)
			} else {
				alive = coverSome(rows[part.word:], stride, part.mask, alive)
			}
		}
		candidates[i] = alive
	}
}

// coverAll tests one word in each of 64 rows. It does not branch on the
// result, which is unpredictable for a query with few bits.
func coverAll(words []uint64, stride int, mask uint64) (alive uint64) {
	if stride == 1 {
		return coverAdjacent((*[64]uint64)(words), mask)
	}
	for at := 0; at < 64*stride; at += stride {
		alive = alive>>1 | covers(words[at], mask)<<63
	}
	return alive
}

func coverAdjacent(words *[64]uint64, mask uint64) (alive uint64) {
	at := 0
	// For a heavy query nearly every row fails, and then branches are faster.
	for ; at <= 56; at += 8 {
		w := (*[8]uint64)(words[at:])
		if w[0]&mask == mask || w[1]&mask == mask || w[2]&mask == mask || w[3]&mask == mask ||
			w[4]&mask == mask || w[5]&mask == mask || w[6]&mask == mask || w[7]&mask == mask {
			break
		}
	}
	for ; at <= 56; at += 8 {
		w := (*[8]uint64)(words[at:])
		eight := covers(w[0], mask) + 2*covers(w[1], mask) + 4*(covers(w[2], mask)+2*covers(w[3], mask)) +
			16*(covers(w[4], mask)+2*covers(w[5], mask)+4*(covers(w[6], mask)+2*covers(w[7], mask)))
		alive |= eight << at
	}
	return alive
}

func coverSome(words []uint64, stride int, mask, candidates uint64) (alive uint64) {
	for ; candidates != 0; candidates &= candidates - 1 {
		row := bits.TrailingZeros64(candidates)
		alive |= covers(words[row*stride], mask) << row
	}
	return alive
}

// covers returns 1 if word has every bit of mask, else 0. It compiles without a branch.
func covers(word, mask uint64) uint64 {
	if word&mask == mask {
		return 1
	}
	return 0
}

// keep returns the candidates whose rows cover the query, in the same slice.
// Every candidate must be a row of the file.
func (p Probe) keep(file signature.File, candidates []uint32) []uint32 {
	stride := signature.Words(file.Width)
	for _, part := range p {
		candidates = keepCovering(file.Words[part.word:], stride, part.mask, candidates)
	}
	return candidates
}

// keepCovering stays out of line so that its loop has the registers to itself.
//
//go:noinline
func keepCovering(words []uint64, stride int, mask uint64, rows []uint32) []uint32 {
	kept := 0
	for _, row := range rows {
		if words[int(row)*stride]&mask == mask {
			rows[kept] = row
			kept++
		}
	}
	return rows[:kept]
}
