// Package sgtable is the signature table of Aggarwal, Wolf and Yu, which finds the sets
// nearest to a query by Hamming distance, exactly. It follows section 2.2.1 of Mamoulis,
// Cheung and Lian's "Similarity search in sets and categorical data using the signature
// tree", where it is the SG-table and the baseline for [stree.Tree].
//
// The table divides the items into 15 groups of those that often occur together. A set
// activates a group if it has two of its items, and goes in the bucket of the sets that
// activate the same groups. A query reads the buckets in the order of their least possible
// distance from it, until none can hold a nearer set. The groups are chosen once, from
// a sample, so the table prunes less if later sets are unlike the sample.
//
// A table is held in memory, where a set costs its bitmap and 8 bytes. Choosing the groups
// takes 4 bytes for each possible pair of items, and 24 more for each pair in the sample.
package sgtable

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/popcount"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
	"github.com/sigsearch/sigsearch/sigindex/stree"
	"github.com/sigsearch/sigsearch/signature"
)

const (
	groupCount = 15 // the paper's K
	activation = 2  // the paper's threshold r is 1.5, which it takes 2 items to reach
	maxWidth   = 8192
)

// A Table holds sets, numbered from 0 as they are added. Any number of queries may run at
// once, but Add must run alone. The zero Table has one bucket, and so is a linear scan.
type Table struct {
	width   int                   // 0 until it is known
	groups  []signature.Signature // the paper's vertical signatures
	buckets []bucket
	byCode  map[int]int // the index of each bucket
	count   uint32
}

// A bucket holds the sets that activate the same groups.
type bucket struct {
	code       int      // has a bit for each of those groups
	ids, sizes []uint32 // of its sets
	rows       []uint64 // their bitmaps
}

// New returns an empty table whose groups suit the sets of a sample. A set has a bit
// for each of at most 8,192 items.
func New(sample signature.File) (*Table, error) {
	if err := arguments.CheckFile(sample); err != nil {
		return nil, err
	} else if sample.Width > maxWidth {
		return nil, fmt.Errorf("%d items are too many for a signature table, which takes %d: use an SG-tree",
			sample.Width, maxWidth)
	}
	return &Table{width: sample.Width, groups: groupItems(sample, groupCount)}, nil
}

// Add copies sets into the table. They must be as wide as the sample and all earlier sets.
func (t *Table) Add(sets signature.File) error {
	if err := arguments.CheckFile(sets); err != nil {
		return err
	}
	if t.width = cmp.Or(t.width, sets.Width); sets.Width != t.width {
		return fmt.Errorf("sets of %d bits do not fit a table of %d", sets.Width, t.width)
	}
	if t.byCode == nil {
		t.byCode = map[int]int{}
	}
	for i := range sets.Len() {
		set, code := sets.At(i), 0
		for j, group := range t.groups {
			if group.Overlap(set) >= activation {
				code |= 1 << j
			}
		}
		if _, ok := t.byCode[code]; !ok {
			t.byCode[code], t.buckets = len(t.buckets), append(t.buckets, bucket{code: code})
		}
		b := &t.buckets[t.byCode[code]]
		b.ids, b.sizes = append(b.ids, t.count), append(b.sizes, uint32(set.Weight()))
		b.rows = append(b.rows, set...)
		t.count++
	}
	return nil
}

// Nearest returns the k sets nearest to a query that are at most radius away, nearest first and
// ties by ID. Either limit may be [stree.Unlimited]. The statistics count a bucket as a page.
func (t *Table) Nearest(query signature.Signature, k int, radius float64) ([]stree.Neighbour, stree.Stats, error) {
	if k < 1 || radius < 0 || math.IsNaN(radius) {
		return nil, stree.Stats{}, fmt.Errorf("k is %d and the radius %v: they must be at least 1 and 0", k, radius)
	} else if t.width > 0 && len(query) != signature.Words(t.width) {
		return nil, stree.Stats{}, fmt.Errorf("the query does not fit the table: make it %d bits wide", t.width)
	}
	s := search{query: query, size: uint32(query.Weight()), k: k}
	s.limit = rank(uint32(min(radius, math.MaxUint32)), math.MaxUint32)
	stats := stree.Stats{Entries: len(t.buckets)}
	first, next := t.byBound(query)
	for bound := 0; bound < len(first) && rank(uint32(bound), 0) <= s.limit; bound++ {
		for i := first[bound]; i > 0; i = next[i-1] {
			if b := &t.buckets[i-1]; rank(uint32(bound), b.ids[0]) <= s.limit {
				stats.Pages++
				stats.Sets += len(b.ids)
				s.read(b)
			}
		}
	}
	s.trim()
	neighbours := make([]stree.Neighbour, len(s.found))
	for i, r := range s.found {
		neighbours[i] = stree.Neighbour{ID: uint32(r), Distance: float64(r >> 32)}
	}
	return neighbours, stats, nil
}

// byBound returns a linked list of the buckets for each lower bound on the distance from a query:
// first holds the heads, by bound. A link is a bucket's index plus 1, or 0 at the end.
func (t *Table) byBound(query signature.Signature) (first, next []int32) {
	// The bound is a sum over the groups, so it is tabulated for each byte of a code.
	var sums [2][256]int
	greatest := 0
	for j, group := range t.groups {
		overlap := group.Overlap(query)
		costs := [2]int{max(0, overlap-(activation-1)), max(0, activation-overlap)}
		greatest += costs[0] + costs[1]
		for code := range sums[j/8] {
			sums[j/8][code] += costs[code>>(j%8)&1]
		}
	}
	first, next = make([]int32, greatest+1), make([]int32, len(t.buckets))
	for i := len(t.buckets) - 1; i >= 0; i-- {
		code := t.buckets[i].code
		bound := sums[0][uint8(code)] + sums[1][uint8(code>>8)]
		next[i], first[bound] = first[bound], int32(i+1)
	}
	return first, next
}

// rank orders sets by distance, and ties by ID.
func rank(distance, id uint32) uint64 { return uint64(distance)<<32 | uint64(id) }

// A search collects the k nearest sets of the buckets that it reads.
type search struct {
	query    signature.Signature
	size     uint32 // of the query
	k        int
	limit    uint64   // the last rank that can be in the answer
	found    []uint64 // ranks
	overlaps [256]uint32
}

func (s *search) read(b *bucket) {
	for start := 0; start < len(b.ids); start += len(s.overlaps) {
		overlaps := s.overlaps[:min(len(s.overlaps), len(b.ids)-start)]
		popcount.Overlaps(overlaps, b.rows[start*len(s.query):], s.query)
		for i, overlap := range overlaps {
			if r := rank(s.size+b.sizes[start+i]-2*overlap, b.ids[start+i]); r <= s.limit {
				if s.found = append(s.found, r); len(s.found) == s.k || len(s.found)-s.k > s.k/4 {
					s.trim()
				}
			}
		}
	}
}

// trim keeps the k nearest, and tightens the limit.
func (s *search) trim() {
	slices.Sort(s.found)
	if len(s.found) >= s.k {
		s.found, s.limit = s.found[:s.k], s.found[s.k-1]
	}
}
