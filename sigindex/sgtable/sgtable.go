// Package sgtable holds the SG-tree's two baselines for Hamming distance: the
// signature table, as section 2.2.1 of Mamoulis, Cheung and Lian's "Similarity
// search in sets and categorical data using the signature tree" describes it, and
// the linear scan.
//
// The table divides the items into groups that occur together, and files a set
// under the groups that it activates. A query reads the buckets in the order of
// their least possible distance. The scan is a table with one bucket.
package sgtable

import (
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/internal/popcount"
	"github.com/sigsearch/sigsearch/sigindex/stree"
	"github.com/sigsearch/sigsearch/signature"
)

// The paper's tuned K and r. Its r is 1.5, which it takes 2 items to reach.
const (
	groupCount = 15
	activation = 2
)

// A Table holds sets, numbered from 0 as they are added.
type Table struct {
	groups  []signature.Signature // the paper's vertical signatures
	buckets []bucket
	byCode  map[int]int
	count   uint32
}

type bucket struct {
	code       int // has a bit for each group that its sets activate
	ids, areas []uint32
	rows       []uint64
}

// New returns an empty table whose groups suit the sets of a sample.
func New(sample signature.File) *Table {
	return &Table{groups: groupItems(sample, groupCount), byCode: map[int]int{}}
}

// NewScan returns an empty table that compares a query with every set.
func NewScan() *Table { return &Table{byCode: map[int]int{}} }

// Add files sets, which must be as wide as all the others.
func (t *Table) Add(sets signature.File) {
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
		b.ids, b.areas, b.rows = append(b.ids, t.count), append(b.areas, uint32(set.Weight())), append(b.rows, set...)
		t.count++
	}
}

// Nearest answers as [stree.Tree.Nearest] does, and counts a bucket as a page.
func (t *Table) Nearest(query signature.Signature, k int, radius float64) ([]stree.Neighbour, stree.Stats) {
	s := search{query: query, area: uint32(query.Weight()), k: k, limit: rank(uint32(min(radius, math.MaxUint32)), math.MaxUint32)}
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
	return neighbours, stats
}

// byBound chains together the buckets of each least distance from a query. A link
// is a bucket's place plus 1.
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

type search struct {
	query    signature.Signature
	area     uint32
	k        int
	limit    uint64 // the last rank that can be in the answer
	found    []uint64
	overlaps [256]uint32
}

func (s *search) read(b *bucket) {
	for start := 0; start < len(b.ids); start += len(s.overlaps) {
		overlaps := s.overlaps[:min(len(s.overlaps), len(b.ids)-start)]
		popcount.Overlaps(overlaps, b.rows[start*len(s.query):], s.query)
		for i, overlap := range overlaps {
			if r := rank(s.area+b.areas[start+i]-2*overlap, b.ids[start+i]); r <= s.limit {
				if s.found = append(s.found, r); len(s.found) == s.k || len(s.found)-s.k > s.k/4 {
					s.trim()
				}
			}
		}
	}
}

func (s *search) trim() {
	slices.Sort(s.found)
	if len(s.found) >= s.k {
		s.found, s.limit = s.found[:s.k], s.found[s.k-1]
	}
}
