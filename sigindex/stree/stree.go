// Package stree is Deppisch's S-tree, which Mamoulis, Cheung and Lian use as the
// SG-tree in "Similarity search in sets and categorical data using the signature
// tree": a height-balanced tree of pages, in which each entry of a directory
// page is the OR of all the signatures below it.
//
// It answers containment ([Tree.Search]), nearest-neighbour and range queries
// ([Tree.Nearest]), and joins and closest pairs ([Tree.Pairs]), all exactly. It
// prunes well where sets are sparse and fall into clusters, as baskets and
// categorical rows do. It prunes little where signatures are half full, as those
// of text blocks are, because the OR of a few of them has every bit set.
//
// A stored set costs 12 bytes and the smaller of its bitmap and two bytes a set
// bit. The directory adds about a tenth of a bitmap.
//
// Beyond the paper, each entry keeps the least and greatest size of the sets
// below it. That tightens every bound, and for rows of fixed length gives the
// bound that the paper's last section proposes.
package stree

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
	"github.com/sigsearch/sigsearch/sigindex/internal/pace"
	"github.com/sigsearch/sigsearch/signature"
)

// Organisation returns the S-tree over the signatures of blocks. Its stored form is bulk loaded.
func Organisation() sigindex.Organisation {
	return sigindex.Organisation{
		Name: "stree", Input: sigindex.OwnCopy, Build: build, Open: open,
		New: func(width int) (sigindex.Dynamic, error) { return New(width, Options{}) },
	}
}

func build(w io.Writer, src sigindex.Source) error {
	if err := src.CheckSignatures(); err != nil {
		return err
	}
	t, err := load(pace.New(src), src.Signatures, nil, Options{})
	if err == nil {
		_, err = t.WriteTo(w)
	}
	return err
}

func open(own, _ sigindex.Data) (sigindex.Index, error) {
	t, err := Open(own)
	if err != nil {
		return nil, err
	}
	return t, nil
}

const (
	defaultCapacity = 24
	minCapacity     = 4
	maxCapacity     = 256
)

// Options shape a tree. The zero value works.
type Options struct {
	// Capacity is the most entries in a page, from 4 to 256; 0 means 24. Every
	// page but the root is at least a third full.
	Capacity int
	Split    Split
}

// A Set is a set of items as a signature in which each item sets one bit.
type Set struct {
	Signature signature.Signature

	// Size is the number of items, where several may have been hashed to one bit.
	// Zero means as many as there are bits set.
	Size int
}

// A Tree is an SG-tree. Any number of queries may run at once, but an update
// must run alone.
type Tree struct {
	width, words int
	opts         Options
	count        int
	root         uint32
	rootLevel    int

	// A reference is an offset in stored while that is set, else an index in pages.
	stored sigindex.Data
	pages  []*page
	free   []uint32
}

// New returns an empty tree for signatures of width bits.
func New(width int, opts Options) (*Tree, error) {
	if err := arguments.CheckWidth(width); err != nil {
		return nil, err
	}
	opts.Capacity = cmp.Or(opts.Capacity, defaultCapacity)
	if opts.Capacity < minCapacity || opts.Capacity > maxCapacity {
		return nil, fmt.Errorf("a page cannot have a capacity of %d entries: choose %d to %d",
			opts.Capacity, minCapacity, maxCapacity)
	}
	if opts.Split < GroupAverage || opts.Split > Quadratic {
		return nil, fmt.Errorf("there is no split policy %d", opts.Split)
	}
	return &Tree{width: width, words: signature.Words(width), opts: opts, pages: []*page{{}}}, nil
}

// Len returns the number of sets.
func (t *Tree) Len() int { return t.count }

// MeanAreas returns the mean number of bits set in the entries of each level,
// leaves first: the paper's measure of a tree's quality. Smaller is better.
func (t *Tree) MeanAreas() ([]float64, error) {
	areas, entries := make([]float64, t.rootLevel+1), make([]int, t.rootLevel+1)
	err := t.walk(func(p *page, _ []step) error {
		entries[p.level] += p.len()
		for _, area := range p.areas {
			areas[p.level] += float64(area)
		}
		return nil
	})
	for level, n := range entries {
		areas[level] /= float64(max(n, 1))
	}
	return areas, err
}

// minFill is the fewest entries in a page other than the root.
func (t *Tree) minFill() int { return max(2, (t.opts.Capacity+1)/3) }

func (t *Tree) checkWidth(s signature.Signature) error {
	if len(s) != t.words || t.width%64 != 0 && s[t.words-1]>>(t.width%64) != 0 {
		return fmt.Errorf("the signature is not %d bits wide, as those of the tree are", t.width)
	}
	return nil
}

// leafEntry checks a set and returns its entry, which shares its signature.
func (t *Tree) leafEntry(id uint32, s Set) (entry, error) {
	if err := t.checkWidth(s.Signature); err != nil {
		return entry{}, err
	}
	area := s.Signature.Weight()
	size := cmp.Or(s.Size, area)
	if size < area || size > math.MaxInt32 || area == 0 && size > 0 {
		return entry{}, fmt.Errorf("%d items cannot set %d bits: each item must set one", size, area)
	}
	n := uint32(size)
	return entry{sig: s.Signature, ref: id, firstID: id, area: uint32(area), minSize: n, maxSize: n}, nil
}
