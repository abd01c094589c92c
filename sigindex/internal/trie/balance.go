package trie

import (
	"slices"

	"github.com/sigsearch/sigsearch/sigindex/internal/probe"
	"github.com/sigsearch/sigsearch/signature"
)

// Balance builds the tree from the top: each node tests the l adjacent columns
// that divide its signatures most evenly.
func Balance(file signature.File, l int) Shape {
	n := file.Len()
	b := &balancer{
		chooser: chooser{file: file, stride: signature.Words(file.Width), l: l},
		labels:  make([]uint8, n),
		sorted:  make([]uint32, n),
	}
	blocks := make([]uint32, n)
	for i := range blocks {
		blocks[i] = uint32(i)
	}
	if n > 0 {
		b.divide(blocks, 0, 0)
	}
	return Shape{slices.Concat(b.levels...), b.duplicates}
}

// A balancer works depth first, which keeps a subtree's rows in the cache, and
// still meets the nodes of each level from left to right.
type balancer struct {
	chooser
	levels     [][]Flat
	duplicates []uint64

	labels []uint8  // scratch for partition
	sorted []uint32 // scratch for partition
	groups []group  // a stack of the groups that wait to be divided
}

type group struct {
	label uint8
	size  int
}

// divide adds the subtree of some blocks, which ascend.
func (b *balancer) divide(blocks []uint32, depth int, label uint8) {
	if depth == len(b.levels) {
		b.levels = append(b.levels, nil)
	}
	column, differ := b.choose(blocks)
	if !differ {
		b.levels[depth] = append(b.levels[depth], Flat{Value: blocks[0], Label: label})
		for _, block := range blocks[1:] {
			b.duplicates = append(b.duplicates, probe.Duplicate(blocks[0], block))
		}
		return
	}
	base := len(b.groups)
	b.partition(blocks, column)
	groups := b.groups[base:]
	b.levels[depth] = append(b.levels[depth], Flat{uint32(column), uint16(len(groups)), label})
	for _, g := range groups {
		b.divide(blocks[:g.size], depth+1, g.label)
		blocks = blocks[g.size:]
	}
	b.groups = b.groups[:base]
}

// partition sorts blocks by label, stably, and pushes a group for each label.
func (b *balancer) partition(blocks []uint32, column int) {
	var present [1 << MaxBits / 64]uint64
	words, shift, mask := b.file.Words[column/64:], uint(column)%64, uint8(1<<b.l-1)
	labels := b.labels[:len(blocks)]
	for i, block := range blocks {
		labels[i] = uint8(words[int(block)*b.stride]>>shift) & mask
	}
	for _, label := range labels {
		b.counts[label]++
		present[label/64] |= 1 << (label % 64)
	}
	start := uint32(0)
	for label := range signature.Signature(present[:]).Bits() {
		size := b.counts[label]
		b.groups = append(b.groups, group{uint8(label), int(size)})
		b.counts[label] = start
		start += size
	}
	for i, label := range labels {
		b.sorted[b.counts[label]] = blocks[i]
		b.counts[label]++
	}
	copy(blocks, b.sorted)
	clear(b.counts[:1<<b.l])
}
