// Package quest generates market baskets as section 5.1 of Mamoulis, Cheung and
// Lian's "Similarity search in sets and categorical data using the signature
// tree" describes, after Agrawal and Srikant's generator.
package quest

import (
	"math/rand/v2"
	"slices"

	"github.com/sigsearch/sigsearch/signature"
)

// Items is the number of items on sale, and so the width of a basket's signature.
const Items = 1000

const itemsets = 2000

// A Generator makes baskets from one collection of frequent itemsets.
type Generator struct {
	rng        *rand.Rand
	basketSize int
	itemsets   [][]int
	cumulative []float64 // running sum of the itemsets' weights
}

// New returns a generator of baskets of mean size basketSize (the paper's T),
// filled from itemsets of mean size itemsetSize (its I).
func New(basketSize, itemsetSize int, seed uint64) *Generator {
	g := &Generator{rng: rand.New(rand.NewPCG(seed, 0)), basketSize: basketSize}
	var previous []int
	total := 0.0
	for range itemsets {
		size := g.poisson(itemsetSize)
		itemset := g.shuffled(previous)[:min(size/2, len(previous))]
		for len(itemset) < size {
			if item := g.rng.IntN(Items); !slices.Contains(itemset, item) {
				itemset = append(itemset, item)
			}
		}
		total += g.rng.ExpFloat64()
		g.itemsets, g.cumulative = append(g.itemsets, itemset), append(g.cumulative, total)
		previous = itemset
	}
	return g
}

// Baskets returns the next n baskets, with a bit for each item.
func (g *Generator) Baskets(n int) signature.File {
	f := signature.File{Width: Items, Words: make([]uint64, n*signature.Words(Items))}
	for i := range n {
		g.fill(f.At(i))
	}
	return f
}

func (g *Generator) fill(basket signature.Signature) {
	size := g.poisson(g.basketSize)
	for held := 0; held < size; held = basket.Weight() {
		chosen, _ := slices.BinarySearch(g.cumulative, g.rng.Float64()*g.cumulative[itemsets-1])
		items := g.shuffled(g.itemsets[chosen])
		for len(items) > 0 && g.rng.Float64() < 0.5 {
			items = items[1:]
		}
		// An itemset that does not fit ends the basket, and goes in half the time.
		if held > 0 && held+len(items) > size && g.rng.Float64() < 0.5 {
			return
		}
		for _, item := range items {
			basket.Set(item)
		}
	}
}

func (g *Generator) shuffled(items []int) []int {
	items = slices.Clone(items)
	g.rng.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
	return items
}

// poisson draws a size from 1 to Items by counting arrivals in a span of time.
func (g *Generator) poisson(mean int) int {
	n := 0
	for t := g.rng.ExpFloat64(); t < float64(mean); t += g.rng.ExpFloat64() {
		n++
	}
	return min(max(n, 1), Items)
}
