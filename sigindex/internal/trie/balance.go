package trie

import (
	"slices"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/pace"
	"github.com/sigsearch/sigsearch/sigindex/internal/probe"
	"github.com/sigsearch/sigsearch/signature"
)

// Balance builds the tree from the top: each node tests the l adjacent columns
// that divide its signatures most evenly.
//
// If the signatures do not fit in src.Resident, the upper nodes are made in passes
// over the file, and each subtree that fits is made from a copy of its rows.
func Balance(src sigindex.Source, l int) (Shape, error) {
	file, n := src.Signatures, src.Signatures.Len()
	b := &balancer{
		chooser: chooser{file: file, stride: signature.Words(file.Width), l: l, pacer: pace.New(src)},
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
	return Shape{slices.Concat(b.levels...), b.duplicates}, b.pacer.Err()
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

	copied    []uint64 // rows
	originals []uint32 // the block of each, while the chooser's file is that copy
}

type group struct {
	label uint8
	size  int
}

// divide builds the subtree of some blocks, which are in ascending order.
func (b *balancer) divide(blocks []uint32, depth int, label uint8) {
	if !b.pacer.Step(len(blocks)) {
		return
	}
	if len(blocks) <= b.pacer.ResidentRows && !b.inMemory {
		b.divideCopy(blocks, depth, label)
		return
	}
	if depth == len(b.levels) {
		b.levels = append(b.levels, nil)
	}
	column, differ := b.choose(blocks)
	if !differ {
		b.levels[depth] = append(b.levels[depth], Flat{Value: b.original(blocks[0]), Label: label})
		for _, block := range blocks[1:] {
			b.duplicates = append(b.duplicates, probe.Duplicate(b.original(blocks[0]), b.original(block)))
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

// divideCopy is divide on a copy of the blocks' rows.
func (b *balancer) divideCopy(blocks []uint32, depth int, label uint8) {
	if b.copied == nil {
		b.copied = make([]uint64, 0, min(b.pacer.ResidentRows, b.file.Len())*b.stride)
	}
	b.copied, b.originals = b.copied[:0], append(b.originals, blocks...)
	for i, block := range b.originals {
		b.copied, blocks[i] = append(b.copied, b.row(block)...), uint32(i)
	}
	whole := b.file
	b.file.Words, b.inMemory = b.copied, true
	b.divide(blocks, depth, label)
	b.file, b.inMemory, b.originals = whole, false, b.originals[:0]
}

// original returns the block that a row of the chooser's file belongs to.
func (b *balancer) original(row uint32) uint32 {
	if b.inMemory {
		return b.originals[row]
	}
	return row
}

// partition sorts blocks by label, stably, and pushes a group for each label.
func (b *balancer) partition(blocks []uint32, column int) {
	var present [1 << MaxBits / 64]uint64
	words, shift, mask := b.file.Words[column/64:], uint(column)%64, uint8(1<<b.l-1)
	labels, paced := b.labels[:len(blocks)], b.paced()
	for i, block := range blocks {
		if paced {
			b.pacer.Read(block)
		}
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
