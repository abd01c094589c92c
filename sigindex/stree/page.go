package stree

import (
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/signature"
)

// An entry stands for one set in a leaf, or for all the sets under a child page.
type entry struct {
	sig              signature.Signature
	ref              uint32 // the set's ID, or the child
	firstID          uint32 // the lowest ID: ties go to it, so most tied pages need no visit
	area             uint32 // bits set in sig
	minSize, maxSize uint32
}

// A page holds its entries column by column, so that one call compares them all.
type page struct {
	level int // 0 for a leaf

	refs, firstIDs, areas, minSizes, maxSizes []uint32

	rows      []uint64 // the signatures as bitmaps
	positions []uint16 // or, in a compressed page, their set bits
	sparse    bool
}

func (p *page) len() int { return len(p.refs) }

func (p *page) columns() [5]*[]uint32 {
	return [...]*[]uint32{&p.refs, &p.areas, &p.minSizes, &p.maxSizes, &p.firstIDs}
}

// row returns signature i of a page that is not compressed.
func (p *page) row(i int) signature.Signature {
	words := len(p.rows) / p.len()
	return p.rows[i*words : (i+1)*words]
}

func (p *page) at(i int) entry {
	return entry{p.row(i), p.refs[i], p.firstIDs[i], p.areas[i], p.minSizes[i], p.maxSizes[i]}
}

func (p *page) set(i int, e entry) {
	copy(p.row(i), e.sig)
	p.refs[i], p.firstIDs[i], p.areas[i], p.minSizes[i], p.maxSizes[i] = e.ref, e.firstID, e.area, e.minSize, e.maxSize
}

func (p *page) add(e entry) {
	p.rows = append(p.rows, e.sig...)
	for _, column := range p.columns() {
		*column = append(*column, 0)
	}
	p.set(p.len()-1, e)
}

func (p *page) remove(i int) {
	last := p.len() - 1
	e := p.at(last)
	p.set(i, e)
	p.rows = p.rows[:len(p.rows)-len(e.sig)]
	for _, column := range p.columns() {
		*column = (*column)[:last]
	}
}

// include widens e to cover other as well.
func (e *entry) include(other entry) {
	e.sig.Or(other.sig)
	e.area = uint32(e.sig.Weight())
	e.firstID = min(e.firstID, other.firstID)
	e.minSize, e.maxSize = min(e.minSize, other.minSize), max(e.maxSize, other.maxSize)
}

// summary returns the directory entry for a page in memory.
func (t *Tree) summary(ref uint32) entry {
	e := entry{sig: signature.New(t.width), ref: ref, firstID: math.MaxUint32, minSize: math.MaxUint32}
	for p, i := t.pages[ref], 0; i < p.len(); i++ {
		e.include(p.at(i))
	}
	return e
}

// addPage adds p to a tree in memory and returns its reference.
func (t *Tree) addPage(p *page) uint32 {
	if n := len(t.free); n > 0 {
		ref := t.free[n-1]
		t.free, t.pages[ref] = t.free[:n-1], p
		return ref
	}
	t.pages = append(t.pages, p)
	return uint32(len(t.pages) - 1)
}

func (t *Tree) release(ref uint32) {
	t.pages[ref], t.free = nil, append(t.free, ref)
}

// expanded returns a copy of p that owns its memory and is not compressed.
func (t *Tree) expanded(p *page) (*page, error) {
	c := &page{level: p.level, rows: slices.Clone(p.rows)}
	for i, column := range p.columns() {
		*c.columns()[i] = slices.Clone(*column)
	}
	if p.sparse {
		c.rows = make([]uint64, p.len()*t.words)
		positions := p.positions
		for i, area := range p.areas {
			for _, bit := range positions[:area] {
				if int(bit) >= t.width {
					return nil, section.Corrupt("a page sets bit %d of %d", bit, t.width)
				}
				c.row(i).Set(int(bit))
			}
			positions = positions[area:]
		}
	}
	return c, nil
}

// A step names one entry on a path down the tree.
type step struct {
	ref   uint32
	level int
	entry int
}

// walk visits each page after those below it, with the path that ends in it.
// Both arguments of visit are valid only until it returns.
func (t *Tree) walk(visit func(p *page, path []step) error) error {
	return t.walkFrom(t.root, t.rootLevel, nil, visit)
}

func (t *Tree) walkFrom(ref uint32, level int, path []step, visit func(*page, []step) error) error {
	p, err := t.page(ref, level, new(page))
	if err != nil {
		return err
	}
	for i := 0; level > 0 && i < p.len(); i++ {
		if err := t.walkFrom(p.refs[i], level-1, append(path, step{ref, level, i}), visit); err != nil {
			return err
		}
	}
	return visit(p, append(path, step{ref, level, 0}))
}

// rewrite passes a copy of each page to put, children first, with the references
// that put gave those children. It returns the root's.
func (t *Tree) rewrite(put func(*page) (uint32, error)) (uint32, error) {
	var pending []uint32
	err := t.walk(func(p *page, _ []step) error {
		c, err := t.expanded(p)
		if err != nil {
			return err
		}
		if c.level > 0 {
			rest := len(pending) - c.len()
			copy(c.refs, pending[rest:])
			pending = pending[:rest]
		}
		ref, err := put(c)
		pending = append(pending, ref)
		return err
	})
	if err != nil {
		return 0, err
	}
	return pending[0], nil
}
