package stree

import (
	"cmp"
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/signature"
)

// A Split is a way to divide the entries of an overfull page in two.
type Split int

const (
	// GroupAverage merges the two clusters whose entries are nearest on average,
	// until two are left. The paper finds that it builds the best trees.
	GroupAverage Split = iota
	// SpanningTree merges the two clusters that hold the nearest pair of entries.
	SpanningTree
	// Quadratic grows two groups from the farthest pair of entries, as an R-tree
	// does. It is the fastest.
	Quadratic
)

func (t *Tree) split(p *page) (kept, moved *page) {
	var moves []bool
	if t.opts.Split == Quadratic {
		moves = splitFromSeeds(p, t.minFill())
	} else {
		moves = splitByClustering(p, t.minFill(), t.opts.Split)
	}
	kept, moved = &page{level: p.level}, &page{level: p.level}
	for i, move := range moves {
		if move {
			moved.add(p.at(i))
		} else {
			kept.add(p.at(i))
		}
	}
	return kept, moved
}

// distances returns the Hamming distance of entries i and j at i*p.len()+j.
func distances(p *page) []float64 {
	n := p.len()
	matrix := make([]float64, n*n)
	for i := range n {
		for j := range i {
			d := float64(p.row(i).Distance(p.row(j)))
			matrix[i*n+j], matrix[j*n+i] = d, d
		}
	}
	return matrix
}

func splitFromSeeds(p *page, minFill int) []bool {
	n, matrix := p.len(), distances(p)
	farthest := 1 // entries 0 and 1, in case all are equal
	for pair, d := range matrix {
		if d > matrix[farthest] {
			farthest = pair
		}
	}
	seeds := [2]int{farthest / n, farthest % n}
	groups := [2]signature.Signature{slices.Clone(p.row(seeds[0])), slices.Clone(p.row(seeds[1]))}
	sizes := [2]int{1, 1}
	moves := make([]bool, n)
	moves[seeds[1]] = true
	for i := range n {
		if i == seeds[0] || i == seeds[1] {
			continue
		}
		row, left := p.row(i), n-sizes[0]-sizes[1]
		prefersSecond := cmp.Or(
			row.Difference(groups[0])-row.Difference(groups[1]),
			groups[0].Weight()-groups[1].Weight(),
			sizes[0]-sizes[1]) > 0
		side := 0
		if sizes[1]+left <= minFill || prefersSecond && sizes[0]+left > minFill {
			side, moves[i] = 1, true
		}
		groups[side].Or(row)
		sizes[side]++
	}
	return moves
}

// splitByClustering merges clusters, but none so large that the other entries
// could not fill a page. The largest then moves. As minFill is about a third of
// the entries, it is large enough whenever no merge is left.
func splitByClustering(p *page, minFill int, policy Split) []bool {
	n, matrix := p.len(), distances(p)
	clusters := make([][]int, n)
	for i := range clusters {
		clusters[i] = []int{i}
	}
	for {
		a, b := nearestClusters(clusters, matrix, n-minFill)
		if a == b {
			break
		}
		sizeA, sizeB := float64(len(clusters[a])), float64(len(clusters[b]))
		for c := range n {
			d := min(matrix[a*n+c], matrix[b*n+c])
			if policy == GroupAverage {
				// The conversions forbid fused operations, which round differently.
				d = (float64(sizeA*matrix[a*n+c]) + float64(sizeB*matrix[b*n+c])) / (sizeA + sizeB)
			}
			matrix[a*n+c], matrix[c*n+a] = d, d
		}
		clusters[a], clusters[b] = append(clusters[a], clusters[b]...), nil
	}
	moves := make([]bool, n)
	for _, i := range slices.MaxFunc(clusters, func(a, b []int) int { return len(a) - len(b) }) {
		moves[i] = true
	}
	return moves
}

// nearestClusters returns the nearest two that hold at most limit entries
// together, or two equal numbers if there are none.
func nearestClusters(clusters [][]int, matrix []float64, limit int) (a, b int) {
	best := math.Inf(1)
	for i, first := range clusters {
		if first == nil {
			continue
		}
		for j, d := range matrix[i*len(clusters):][:i] {
			if d < best && clusters[j] != nil && len(first)+len(clusters[j]) <= limit {
				best, a, b = d, i, j
			}
		}
	}
	return a, b
}
