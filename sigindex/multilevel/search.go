package multilevel

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
	"github.com/sigsearch/sigsearch/signature"
)

type index struct {
	own    sigindex.Data
	levels []level
}

func open(own, _ sigindex.Data) (sigindex.Index, error) {
	var blocks, weight int
	var widths [maxLevels]int
	fields := []*int{&blocks, &weight}
	for i := range widths {
		fields = append(fields, &widths[i])
	}
	if err := section.Header(own, fields...); err != nil {
		return nil, err
	}
	levels, size := levelsFor(blocks, weight), section.HeaderSize
	code := signature.Code{Width: widths[0], Weight: weight}
	if code.Validate() != nil || slices.Contains(widths[:len(levels)], 0) {
		return nil, section.Corrupt("a multilevel file cannot have the widths %v and the weight %d", widths, weight)
	}
	for i := range levels {
		levels[i].width, levels[i].offset = widths[i], size
		size += 2 * widths[i] * levels[i].nodes()
	}
	if err := section.CheckSize(own, size); err != nil {
		return nil, err
	}
	return &index{own, levels}, nil
}

func (x *index) Search(q sigindex.Query, drops signature.Signature) (work sigindex.Work, err error) {
	if err := arguments.CheckDrops(drops, x.levels[0].signatures); err != nil || x.levels[0].signatures == 0 {
		return work, err
	}
	var wanted []int
	nodes, below := []uint32{0}, []uint32{}
	for _, l := range slices.Backward(x.levels) {
		wanted, below = wanted[:0], below[:0]
		for _, hash := range q.Terms {
			wanted = l.appendBits(wanted, hash)
		}
		for _, node := range nodes {
			first := int(node) * fanOut
			members := min(fanOut, l.signatures-first)
			work.NodesVisited++
			work.SignaturesChecked += members
			passed, err := x.test(l, int(node), wanted, uint16(1<<members-1))
			if err != nil {
				return work, err
			}
			if l.number == 0 {
				drops[first/64] |= uint64(passed) << (first % 64)
				continue
			}
			for ; passed != 0; passed &= passed - 1 {
				below = append(below, uint32(first+bits.TrailingZeros16(passed)))
			}
		}
		nodes, below = below, nodes
	}
	return work, nil
}

// wholeNode is the widest node that is read at once. Reading a range may verify its
// checksum, so of a wider node only the wanted bits are read.
const wholeNode = 4096

// test returns those of some members of a node that have all the wanted bits.
func (x *index) test(l level, node int, wanted []int, members uint16) (uint16, error) {
	offset := l.offset + 2*node*l.width
	if l.width > wholeNode {
		for i := 0; i < len(wanted) && members != 0; i++ {
			b, err := x.own.Bytes(offset+2*wanted[i], 2)
			if err != nil {
				return 0, err
			}
			members &= binary.LittleEndian.Uint16(b)
		}
		return members, nil
	}
	b, err := x.own.Bytes(offset, 2*l.width)
	if err != nil {
		return 0, err
	}
	// A term's bits are read without a branch, so that their cache misses overlap.
	for ; len(wanted) > 0 && members != 0; wanted = wanted[l.weight:] {
		for _, bit := range wanted[:l.weight] {
			members &= binary.LittleEndian.Uint16(b[2*bit:])
		}
	}
	return members, nil
}
