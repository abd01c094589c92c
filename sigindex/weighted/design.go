package weighted

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
	"sort"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/bitslice"
	"github.com/sigsearch/sigsearch/sigindex/internal/terms"
	"github.com/sigsearch/sigsearch/signature"
)

const (
	// A term is rare if it is in at most one block in rareShare, or in at most
	// rareCount blocks, too few to pay for a slot in the table.
	rareShare = 1024
	rareCount = 16

	// privateShare is the part of their postings' bits that the common terms may
	// spend on private slices. The rest lowers the false drops of the others.
	privateShare = 0.6

	// More classes fit the blocks better, but each costs a rare word its slices again.
	mostClasses = 3
	classBlocks = 256 // of the index, for each class

	// From largeBlocks on, slices are long enough for coarse ones to pay, and for a
	// search to gain by reading fewer. Sparsity is a slice's length ÷ the times that
	// a bit is set in it: 1/ln 2 makes it half full, which filters best for its size.
	largeBlocks   = 8192
	largeSparsity = 2.2
	smallSparsity = 1 / math.Ln2
)

// A design is what a build decides before it sets any bit: each term's kind, the classes and the widths.
type design struct {
	layout
	*terms.Postings
	table        []uint64
	rare, listed []terms.Term
	kinds        []termKind // of listed

	members   [][]uint32 // the blocks of each class
	positions []position // by block
}

// A position is a block's class, and its number within that class.
type position struct{ class, place uint32 }

func newDesign(src sigindex.Source, p *terms.Postings) *design {
	d := &design{Postings: p}
	d.slices.Blocks = src.Blocks
	budget := 8 * src.Code.Width * bitslice.Stride(src.Blocks)
	d.assignKinds(8 * float64(budget) / float64(max(p.Total, 1)))
	d.classify()
	d.size(budget)
	return d
}

// assignKinds gives each term its kind, given the bits that a posting may cost.
func (d *design) assignKinds(postingBits float64) {
	rarest := max(rareCount, d.slices.Blocks/rareShare)
	var frequent []terms.Term
	for _, t := range d.Terms {
		if t.Count > rarest {
			frequent = append(frequent, t)
		}
	}
	slices.SortFunc(frequent, func(a, b terms.Term) int { return cmp.Or(b.Count-a.Count, cmp.Compare(a.Hash, b.Hash)) })
	d.slots = 2*len(frequent) + 1
	d.table = make([]uint64, d.slots)
	read := func(slot int) (uint64, error) { return d.table[slot], nil }

	// The commonest terms take far less than their share, and so pay for others.
	spare, sliceBits := 0.0, float64(64*bitslice.Stride(d.slices.Blocks))
	for _, term := range frequent {
		t := middling + termKind(max(0, 2-bits.Len(uint(term.Count/rarest))/2))
		if spare += float64(term.Count)*postingBits*privateShare - sliceBits; spare >= 0 && d.private < maxPrivate {
			t = firstPrivate + termKind(d.private)
			d.private++
		}
		slot, _, _ := lookUp(term.Hash, d.slots, read) // there is an empty one
		d.table[slot] = term.Hash>>kindBits<<kindBits | uint64(t)
	}
	d.rare = d.Terms[:0]
	for _, term := range d.Terms {
		if _, t, _ := lookUp(term.Hash, d.slots, read); t == rare {
			d.rare = append(d.rare, term)
		} else {
			d.listed, d.kinds = append(d.listed, term), append(d.kinds, t)
		}
	}
}

// classify divides the blocks by their number of rare terms. Classes get equal
// sums of its square root: that keeps the fullest blocks, which have most of the
// false drops, apart from the merely long.
func (d *design) classify() {
	counts := make([]uint32, d.slices.Blocks)
	for _, blocks := range d.Each(d.rare) {
		for _, block := range blocks {
			counts[block]++
		}
	}
	root := func(count uint32) int { return int(16 * math.Sqrt(float64(count))) }
	total, order := 0, slices.Sorted(slices.Values(counts))
	for _, count := range order {
		total += root(count)
	}
	classes := max(1, min(len(counts)/classBlocks, mostClasses))
	var least []uint32 // count in each class
	for sum, previous := 0, uint32(0); len(order) > 0; order = order[1:] {
		if order[0] > previous && sum*classes >= total*len(least) {
			least = append(least, order[0])
		}
		sum, previous = sum+root(order[0]), order[0]
	}
	d.members, d.positions = make([][]uint32, len(least)), make([]position, len(counts))
	for block, count := range counts {
		if above, _ := slices.BinarySearch(least, count+1); above > 0 {
			members := &d.members[above-1]
			d.positions[block] = position{uint32(above - 1), uint32(len(*members))}
			*members = append(*members, uint32(block))
		}
	}
}

// A tally counts what sets bits in a class: postings, and their groups of 64 blocks.
type tally struct{ postings, groups int }

func (d *design) tally() (middlingPostings, extraBits int, classes [mostClasses]tally) {
	for i, term := range d.listed {
		if t := d.kinds[i]; t < firstPrivate {
			middlingPostings += term.Count
			extraBits += term.Count * int(t-middling)
		}
	}
	for _, blocks := range d.Each(d.rare) {
		var next [mostClasses]uint32 // the first group not counted yet
		for _, block := range blocks {
			s := d.positions[block]
			classes[s.class].postings++
			if s.place/64 >= next[s.class] {
				classes[s.class].groups++
				next[s.class] = s.place/64 + 1
			}
		}
	}
	return middlingPostings, extraBits, classes
}

// size chooses the greatest weights that leave the slices sparse enough, and
// then widths that fill the budget and make all kinds of slice equally dense.
func (d *design) size(budget int) {
	postings, extraBits, tallies := d.tally()
	// widen sets the widths for a sparsity, and returns the size of the stored form.
	widen := func(sparsity float64) int {
		width := func(bitsSet, positions int) int {
			return 1 + int(sparsity*float64(bitsSet)/float64(max(positions, 1)))
		}
		d.slices.Width, d.classes = d.private+width(d.weights.shared*postings+extraBits, d.slices.Blocks), d.classes[:0]
		for c, blocks := range d.members {
			coarse := width(d.weights.coarse*tallies[c].groups, signature.Words(len(blocks)))
			fine := width(d.weights.fine*tallies[c].postings, len(blocks))
			d.classes = append(d.classes, newClass(len(blocks), coarse, fine))
		}
		return d.place(nil)
	}
	// Without coarse slices, rare terms need more of the fine ones.
	const smallBonus = 4
	sparsity, setWeights := smallSparsity, func(n int) { d.weights = weights{shared: n, fine: n + smallBonus} }
	if d.slices.Blocks >= largeBlocks {
		sparsity, setWeights = largeSparsity, func(n int) { d.weights = weights{shared: n, coarse: n, fine: n + 1} }
	}
	setWeights(1 + sort.Search(maxWeight-smallBonus-1, func(i int) bool {
		setWeights(i + 2)
		return widen(sparsity) > budget
	}))
	// A budget that is too small is exceeded: below a sparsity of 1 a slice would filter nothing.
	const steps = 64
	overBudget := func(i int) bool { return widen(1+float64(i+1)/steps) > budget }
	widen(1 + float64(sort.Search(maxWeight*steps, overBudget))/steps)
}
