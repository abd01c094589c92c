package stree

import (
	"github.com/sigsearch/sigsearch/internal/cpu/popcount"
	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// A probe is a query set, ready to be compared with pages.
type probe struct {
	entry
	has *[signature.MaxWidth]uint8 // 1 for each bit of sig; made for the first compressed page
}

// reset makes p the probe of another set, reusing its table.
func (p *probe) reset(e entry) {
	p.mark(0)
	p.entry = e
	p.mark(1)
}

func (p *probe) mark(value uint8) {
	if p.has != nil {
		for bit := range p.sig.Bits() {
			p.has[bit] = value
		}
	}
}

// overlaps sets counts[i] to the number of bits that entry i shares with p.
func (p *probe) overlaps(counts []uint32, pg *page) {
	if !pg.sparse {
		popcount.Overlaps(counts, pg.rows, p.sig)
		return
	}
	if p.has == nil {
		p.has = new([signature.MaxWidth]uint8)
		p.mark(1)
	}
	has, positions := p.has, pg.positions
	for i, area := range pg.areas {
		bits, n := positions[:area], uint32(0)
		for ; len(bits) >= 4; bits = bits[4:] {
			n += uint32(has[bits[0]] + has[bits[1]] + has[bits[2]] + has[bits[3]])
		}
		for _, bit := range bits {
			n += uint32(has[bit])
		}
		counts[i], positions = n, positions[area:]
	}
}

// bound returns the least distance from p of any set under entry i, with which
// it shares overlap bits. For a set in a leaf it is the distance itself, unless
// both sets have items that were hashed together.
//
// Each bit that only one side has stands for at least one item that the other
// lacks, which limits what they share. For every metric, the nearest set that
// shares so much has no other items, or as few as the entry's sizes allow.
func (p *probe) bound(m Metric, pg *page, i int, overlap uint32) float64 {
	shared := overlap + min(p.minSize-p.area, pg.slack(i))
	size := min(max(shared, pg.minSizes[i]), pg.maxSizes[i])
	return m.unrounded(int(p.minSize), int(size), int(min(shared, size)))
}

// slack is the most by which the items of a set under entry i outnumber its bits.
func (p *page) slack(i int) uint32 {
	if p.level > 0 {
		return p.maxSizes[i]
	}
	return p.minSizes[i] - p.areas[i]
}

// Search sets in drops the ID of every signature that covers q.Signature.
func (t *Tree) Search(q sigindex.Query, drops signature.Signature) (sigindex.Work, error) {
	var work sigindex.Work
	if len(q.Signature) == 0 {
		q.Signature = signature.New(t.width)
	}
	query, err := t.leafEntry(0, Set{Signature: q.Signature})
	if err != nil {
		return work, err
	}
	var view page
	var buffer [maxCapacity]uint32
	probe := probe{entry: query}
	for stack := []step{{ref: t.root, level: t.rootLevel}}; len(stack) > 0; {
		next := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		p, err := t.page(next.ref, next.level, &view)
		if err != nil {
			return work, err
		}
		work.Add(sigindex.Work{SignaturesChecked: p.len(), NodesVisited: 1, PagesRead: 1})
		overlaps := buffer[:p.len()]
		probe.overlaps(overlaps, p)
		for i, ref := range p.refs {
			switch {
			case overlaps[i] != query.area:
			case p.level > 0:
				stack = append(stack, step{ref: ref, level: p.level - 1})
			case int(ref) >= 64*len(drops):
				return work, section.Corrupt("the S-tree holds block %d, which has no bit among the drops", ref)
			default:
				drops.Set(int(ref))
			}
		}
	}
	return work, nil
}
