package sgtable

import (
	"cmp"
	"slices"

	"github.com/sigsearch/sigsearch/signature"
)

// groupItems divides all items into at most k groups, by single-linkage clustering: it merges
// the groups of the items that occur together most often. A group's mass is how often its items
// occur. It is closed at the paper's critical mass, here an equal share of what the open groups have.
func groupItems(sample signature.File, k int) []signature.Signature {
	type group struct {
		items  signature.Signature
		mass   int
		closed bool
	}
	support, pairs := countPairs(sample)
	groupOf, openMass := make([]*group, sample.Width), 0
	for item := range groupOf {
		groupOf[item] = &group{items: signature.New(sample.Width), mass: support[item]}
		groupOf[item].items.Set(item)
		openMass += support[item]
	}
	var groups []signature.Signature
	rest := signature.New(sample.Width)
	rest.SetFirst(sample.Width)
	for _, p := range pairs {
		a, b := groupOf[p.a], groupOf[p.b]
		if a == b || a.closed || b.closed || len(groups) == k-1 {
			continue
		}
		a.items.Or(b.items)
		a.mass += b.mass
		for item := range b.items.Bits() {
			groupOf[item] = a
		}
		if a.closed = a.mass*(k-len(groups)) >= openMass; a.closed {
			groups, openMass = append(groups, a.items), openMass-a.mass
			for item := range a.items.Bits() {
				rest.Clear(item)
			}
		}
	}
	return append(groups, rest)
}

type pair struct{ a, b, count int }

// countPairs returns how many sets have each item, and the pairs of items that
// some set has, commonest first.
func countPairs(sample signature.File) (support []int, pairs []pair) {
	width := sample.Width
	support, counts := make([]int, width), make([]int32, width*width)
	var items []int
	for i := range sample.Len() {
		items = slices.AppendSeq(items[:0], sample.At(i).Bits())
		for j, a := range items {
			support[a]++
			for _, b := range items[:j] {
				counts[a*width+b]++
			}
		}
	}
	for at, count := range counts {
		if count > 0 {
			pairs = append(pairs, pair{at / width, at % width, int(count)})
		}
	}
	slices.SortFunc(pairs, func(p, q pair) int { return cmp.Or(q.count-p.count, p.a-q.a, p.b-q.b) })
	return support, pairs
}
