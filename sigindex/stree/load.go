package stree

// Bulk loading, which the paper leaves open, has two steps. The sets are put in
// an order that keeps similar ones together; then each level is cut into the
// pages that are cheapest to search.
//
// The order comes from dividing the sets by their commonest bits, counted afresh
// within each part. Sorting by any fixed order of the bits, such as a Gray code,
// does worse on sparse sets: the bits that tell a cluster apart are rare overall
// and common only inside it.

import (
	"fmt"
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
	"github.com/sigsearch/sigsearch/sigindex/internal/pace"
	"github.com/sigsearch/sigsearch/signature"
)

// Load builds a tree of all the signatures at once, which is faster than
// inserting them. Their IDs are their row numbers. sizes holds the [Set.Size]
// of each, or is nil if no items were hashed.
func Load(sigs signature.File, sizes []int, opts Options) (*Tree, error) {
	return load(pace.New(sigindex.Source{}), sigs, sizes, opts)
}

func load(pacer *pace.Pacer, sigs signature.File, sizes []int, opts Options) (*Tree, error) {
	t, err := New(sigs.Width, opts)
	if err != nil {
		return nil, err
	}
	t.count = sigs.Len()
	if err := arguments.CheckFile(sigs); err != nil {
		return nil, err
	}
	if sizes != nil && len(sizes) != t.count {
		return nil, fmt.Errorf("%d sizes were given for %d signatures: give one each, or nil", len(sizes), t.count)
	}
	entries := make([]entry, t.count)
	for i := range entries {
		if !pacer.Step(1) {
			return nil, pacer.Err()
		}
		s := Set{Signature: sigs.At(i)}
		if sizes != nil {
			s.Size = sizes[i]
		}
		if entries[i], err = t.leafEntry(uint32(i), s); err != nil {
			return nil, err
		}
	}
	entries = t.ordered(pacer, entries)
	for ; len(entries) > t.opts.Capacity; t.rootLevel++ {
		var parents []entry
		for _, n := range t.cut(pacer, entries) {
			if !pacer.Step(n) {
				break
			}
			parents = append(parents, t.summary(t.addPage(t.pageOf(entries[:n]))))
			entries = entries[n:]
		}
		if entries = parents; pacer.Err() != nil {
			return nil, pacer.Err()
		}
	}
	t.pages[t.root] = t.pageOf(entries)
	return t, nil
}

func (t *Tree) pageOf(entries []entry) *page {
	p := &page{level: t.rootLevel, rows: make([]uint64, 0, len(entries)*t.words)}
	for _, column := range p.columns() {
		*column = make([]uint32, 0, len(entries))
	}
	for _, e := range entries {
		p.add(e)
	}
	return p
}

// cut returns the lengths of the runs of entries that make the best pages, by
// dynamic programming. A page costs one comparison in its parent and, with a
// chance of about its area ÷ the width, one for each of its entries.
func (t *Tree) cut(pacer *pace.Pacer, entries []entry) []int {
	cost, length := make([]float64, len(entries)+1), make([]int, len(entries))
	union := signature.New(t.width)
	for start := len(entries) - 1; start >= 0; start-- {
		if !pacer.Step(1) {
			return nil
		}
		cost[start] = math.Inf(1)
		clear(union)
		for i, e := range entries[start:min(start+t.opts.Capacity, len(entries))] {
			union.Or(e.sig)
			if n := i + 1; n >= t.minFill() {
				if c := cost[start+n] + float64(union.Weight()*n+t.width); c <= cost[start] {
					cost[start], length[start] = c, n
				}
			}
		}
	}
	var lengths []int
	for start := 0; start < len(entries); start += length[start] {
		lengths = append(lengths, length[start])
	}
	return lengths
}

const (
	bitsPerRound = 64      // a round divides by this many bits, and leaves the rest to the next
	sampleBits   = 1 << 15 // counting about so many set bits shows which are common
)

// A sorter orders the entries of a bulk load.
type sorter struct {
	entries []entry
	counts  []int // of each bit; all zero between rounds
	parts   []uint8
	spare   []uint32
	small   int
	pacer   *pace.Pacer
}

func (t *Tree) ordered(pacer *pace.Pacer, entries []entry) []entry {
	order := make([]uint32, len(entries))
	for i := range order {
		order[i] = uint32(i)
	}
	n := len(entries)
	s := sorter{entries, make([]int, t.width), make([]uint8, n), make([]uint32, n), t.minFill(), pacer}
	s.sort(order)
	sorted := make([]entry, len(entries))
	for i, from := range order {
		sorted[i] = entries[from]
	}
	return sorted
}

// sort puts each entry in the part of the first dividing bit that it has, and
// then sorts each part.
func (s *sorter) sort(order []uint32) {
	if len(order) <= s.small || !s.pacer.Step(len(order)) {
		return
	}
	bits := s.dividingBits(order)
	if len(bits) == 0 {
		return
	}
	var ends [bitsPerRound + 2]int
	for i, id := range order {
		if !s.pacer.Step(1) {
			return
		}
		part := slices.IndexFunc(bits, s.entries[id].sig.Has)
		if part < 0 {
			part = len(bits)
		}
		s.parts[i] = uint8(part)
		ends[part+1]++
	}
	for part := range bits {
		ends[part+1] += ends[part]
	}
	for i, id := range order {
		s.spare[ends[s.parts[i]]] = id
		ends[s.parts[i]]++
	}
	copy(order, s.spare)
	start := 0
	for _, end := range ends[:len(bits)+1] {
		s.sort(order[start:end])
		start = end
	}
}

// dividingBits returns the bits that divide a sample of the entries most evenly,
// best first. Some of the entries have each, and some do not.
func (s *sorter) dividingBits(order []uint32) []int {
	stride := 1 + len(order)*int(s.entries[order[len(order)/2]].area)/sampleBits
	var bits []int
	sampled := 0
	for i := 0; i < len(order); i += min(stride, max(1, len(order)/bitsPerRound)) {
		sampled++
		for bit := range s.entries[order[i]].sig.Bits() {
			if s.counts[bit]++; s.counts[bit] == 1 {
				bits = append(bits, bit)
			}
		}
	}
	// Sorting plain integers is several times faster than sorting by a function.
	var ranked []int
	for _, bit := range bits {
		if smaller := min(s.counts[bit], sampled-s.counts[bit]); smaller > 0 {
			ranked = append(ranked, (sampled-smaller)*signature.MaxWidth+bit)
		}
		s.counts[bit] = 0
	}
	slices.Sort(ranked)
	ranked = ranked[:min(len(ranked), bitsPerRound)]
	for i := range ranked {
		ranked[i] %= signature.MaxWidth
	}
	return ranked
}
