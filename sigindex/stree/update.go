package stree

import (
	"github.com/sigsearch/sigsearch/internal/cpu/popcount"
	"github.com/sigsearch/sigsearch/signature"
)

// Insert adds a signature under an ID that is not in the tree yet.
func (t *Tree) Insert(id uint32, s signature.Signature) error {
	return t.InsertSet(id, Set{Signature: s})
}

// InsertSet is [Tree.Insert] for a set whose items were hashed.
func (t *Tree) InsertSet(id uint32, s Set) error {
	e, err := t.leafEntry(id, s)
	if err != nil {
		return err
	}
	if err := t.makeMutable(); err != nil {
		return err
	}
	t.place(e, 0)
	t.count++
	return nil
}

// place puts e in a page of the given level, and grows the tree if the root splits.
func (t *Tree) place(e entry, level int) {
	if sibling, split := t.placeUnder(t.root, e, level); split {
		t.rootLevel++
		root := &page{level: t.rootLevel}
		root.add(t.summary(t.root))
		root.add(t.summary(sibling))
		t.root = t.addPage(root)
	}
}

func (t *Tree) placeUnder(ref uint32, e entry, level int) (sibling uint32, split bool) {
	p := t.pages[ref]
	if p.level == level {
		p.add(e)
	} else {
		i := chooseSubtree(p, e)
		if sibling, split := t.placeUnder(p.refs[i], e, level); split {
			p.set(i, t.summary(p.refs[i]))
			p.add(t.summary(sibling))
		} else {
			chosen := p.at(i)
			chosen.include(e)
			p.set(i, chosen)
		}
	}
	if p.len() <= t.opts.Capacity {
		return 0, false
	}
	kept, moved := t.split(p)
	t.pages[ref] = kept
	return t.addPage(moved), true
}

// chooseSubtree picks the entry that e enlarges least, and of those the one of
// least area. That is all three of the paper's cases, since an entry that covers
// e is not enlarged at all.
func chooseSubtree(p *page, e entry) int {
	var buffer [maxCapacity]uint32
	overlaps := buffer[:p.len()]
	popcount.Overlaps(overlaps, p.rows, e.sig)
	best := 0
	for i, overlap := range overlaps {
		if overlap > overlaps[best] || overlap == overlaps[best] && p.areas[i] < p.areas[best] {
			best = i
		}
	}
	return best
}

// Delete removes the set that was inserted with this ID and signature, and
// reports whether it was there. A page left too empty is dissolved, and its
// entries are inserted again.
func (t *Tree) Delete(id uint32, s signature.Signature) (bool, error) {
	if err := t.checkWidth(s); err != nil {
		return false, err
	}
	if err := t.makeMutable(); err != nil {
		return false, err
	}
	var dissolved []*page
	if !t.removeUnder(t.pages[t.root], id, s, &dissolved) {
		return false, nil
	}
	t.count--
	for _, p := range dissolved {
		for i := range p.len() {
			t.place(p.at(i), p.level)
		}
	}
	if root := t.pages[t.root]; root.level > 0 && root.len() == 1 {
		t.release(t.root)
		t.root, t.rootLevel = root.refs[0], t.rootLevel-1
	}
	return true, nil
}

func (t *Tree) removeUnder(p *page, id uint32, s signature.Signature, dissolved *[]*page) bool {
	for i, ref := range p.refs {
		if p.firstIDs[i] > id || !p.row(i).Covers(s) {
			continue
		}
		if p.level == 0 {
			if ref == id && s.Covers(p.row(i)) {
				p.remove(i)
				return true
			}
		} else if child := t.pages[ref]; t.removeUnder(child, id, s, dissolved) {
			if child.len() < t.minFill() {
				*dissolved = append(*dissolved, child)
				t.release(ref)
				p.remove(i)
			} else {
				p.set(i, t.summary(ref))
			}
			return true
		}
	}
	return false
}
