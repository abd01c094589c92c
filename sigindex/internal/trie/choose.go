package trie

import (
	"math"
	"math/bits"

	"github.com/sigsearch/sigsearch/sigindex/internal/pace"
	"github.com/sigsearch/sigsearch/signature"
)

// The papers score every column over every signature at every node. These
// limits cut that to a few nanoseconds for each signature and level.
const (
	sampleSize = 1020 // signatures scored at a node
	wordsTried = 4    // most words scored, counting only those that vary in the sample
	tolerance  = 32   // a division within 1/32 of the ideal score ends the search
)

// A chooser picks the columns that a node tests.
type chooser struct {
	file      signature.File
	stride, l int
	word      int // where the next choice starts, so that the tree uses the whole width
	pacer     *pace.Pacer
	inMemory  bool // file is a copy of some of the source's rows

	sample [sampleSize]uint64
	counts [1 << MaxBits]uint32 // by label; zero between uses
}

// paced reports whether the pacer must be told of each row that is read.
func (c *chooser) paced() bool { return c.pacer.ResidentRows > 0 && !c.inMemory }

func (c *chooser) row(block uint32) signature.Signature {
	if c.paced() {
		c.pacer.Read(block)
	}
	return c.file.At(int(block))
}

// A division is a choice of column, scored by the pairs of signatures that it does not separate.
type division struct{ column, pairs int }

// choose returns the first column to test, unless the signatures are all equal.
func (c *chooser) choose(blocks []uint32) (column int, differ bool) {
	if len(blocks) == 1 {
		return 0, false
	}
	n := min(len(blocks), sampleSize)
	step, ideal := len(blocks)<<16/n, idealPairs(n, c.l)
	best := division{pairs: math.MaxInt}
	for seen, tried := 0, 0; seen < c.stride && tried < wordsTried && best.pairs > ideal+ideal/tolerance; seen++ {
		word := c.word
		if c.word++; c.word == c.stride {
			c.word = 0
		}
		sample, varying, paced := c.sample[:n], uint64(0), c.paced()
		for i := range sample {
			block := blocks[i*step>>16]
			if paced {
				c.pacer.Read(block)
			}
			sample[i] = c.file.Words[int(block)*c.stride+word]
			varying |= sample[i] ^ sample[0]
		}
		if varying == 0 {
			continue
		}
		tried++
		var d division
		if c.l == 1 {
			d = bestColumn(sample, varying)
		} else {
			d = c.bestWindow(sample, varying, min(64, c.file.Width-64*word), ideal)
		}
		if d.pairs < best.pairs {
			best = division{64*word + d.column, d.pairs}
		}
	}
	if best.pairs < math.MaxInt {
		return best.column, true
	}
	return c.anyDifference(blocks)
}

// anyDifference looks beyond a sample in which all signatures were equal.
func (c *chooser) anyDifference(blocks []uint32) (column int, differ bool) {
	first := c.row(blocks[0])
	for _, block := range blocks[1:] {
		if bit := first.FirstDifference(c.row(block)); bit >= 0 {
			return windowAt(bit, c.file.Width, c.l), true
		}
	}
	return 0, false
}

// windowAt returns the first column of l adjacent ones that include bit.
func windowAt(bit, width, l int) int {
	start := bit &^ 63
	return max(start, min(bit, min(start+64, width)-l))
}

// idealPairs is the score of the most even division of n into 2^l groups.
func idealPairs(n, l int) int {
	size, larger := n>>l, n&(1<<l-1)
	return pairs(size)<<l + larger*size
}

func pairs(n int) int { return n * (n - 1) / 2 }

// bestColumn returns the column whose ones are nearest to half of the sample.
// Of two equally near it prefers fewer ones, since a search skips only zeros.
func bestColumn(sample []uint64, varying uint64) division {
	if len(sample) == 2 {
		return division{bits.TrailingZeros64(varying), 0}
	}
	var ones [64]uint16
	countColumns(sample, &ones)
	n, column, least := len(sample), 0, math.MaxInt
	for ; varying != 0; varying &= varying - 1 {
		at := bits.TrailingZeros64(varying) % 64
		excess := 4*int(ones[at]) - 2*n + 1
		if excess = max(excess, -excess); excess < least {
			column, least = at, excess
			if excess == 1 {
				break
			}
		}
	}
	return division{column, pairs(int(ones[column])) + pairs(n-int(ones[column]))}
}

// countColumns counts eight columns at once, one in each byte of a word.
func countColumns(sample []uint64, ones *[64]uint16) {
	const lowBits = 0x0101010101010101
	for len(sample) > 0 {
		batch := sample[:min(len(sample), math.MaxUint8)]
		sample = sample[len(batch):]
		for shift := range 8 {
			var sums uint64
			for _, word := range batch {
				sums += word >> shift & lowBits
			}
			for at := shift; at < 64; at += 8 {
				ones[at] += uint16(sums & 0xff)
				sums >>= 8
			}
		}
	}
}

// bestWindow returns the best l adjacent columns among a word's width. It
// steps by half a window, since windows that nearly coincide divide alike.
func (c *chooser) bestWindow(sample []uint64, varying uint64, width, ideal int) division {
	mask := uint8(1<<c.l - 1)
	best := division{pairs: math.MaxInt}
	for bit := 0; bit < width && best.pairs > ideal; bit += c.l / 2 {
		column := uint(windowAt(bit, width, c.l)) % 64
		if uint8(varying>>column)&mask == 0 {
			continue
		}
		together := 0
		for _, word := range sample {
			label := uint8(word>>column) & mask
			together += int(c.counts[label])
			c.counts[label]++
		}
		clear(c.counts[:1<<c.l])
		if together < best.pairs {
			best = division{int(column), together}
		}
	}
	return best
}
