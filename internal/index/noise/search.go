package noise

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"math/bits"
	"sort"
	"unicode/utf8"
)

// A Pattern describes the folded words that a search is for.
type Pattern struct {
	Term  []byte // the term of them all, if they have just one
	Start []byte // what they all start with
	// Text is what they all hold or, if Edits is positive, are within so many edits of.
	Text  []byte
	Edits int
	// Matches has the last word.
	Matches func(word, term []byte) bool
}

// lengths returns the bits of the lengths that a matching word may have.
func (p *Pattern) lengths() uint32 {
	if p.Edits == 0 {
		return -lengthBit(len(p.Text))
	}
	length := utf8.RuneCount(p.Text)
	return lengthBit(length+p.Edits)<<1 - lengthBit(max(length-p.Edits, 0))
}

// fits reports whether a run has the characters for a matching word.
func (p *Pattern) fits(alphabet uint64) bool {
	missing := 0
	for _, c := range p.Text {
		if utf8.RuneStart(c) && characterBits[c]&alphabet == 0 {
			missing++
		}
	}
	return missing <= p.Edits
}

// Search returns the runs that may hold a word of a pattern, in the order of the text.
func (s Stored) Search(ctx context.Context, p *Pattern) (runs []Run, err error) {
	if p.Term != nil && !mayBeNoise(p.Term) || !p.fits(^uint64(foreign)) {
		return nil, nil
	}
	wanted, lengths := appendBits(nil, p.Start, p.Term), p.lengths()
	keep := func(run Run) {
		if run.lengths&lengths != 0 && p.fits(run.alphabet) {
			runs = append(runs, run)
		}
	}
	for g, err := range s.groups() {
		if err == nil {
			err = g.eachDrop(wanted, keep)
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return nil, err
		}
	}
	return runs, nil
}

// eachDrop visits the runs whose signatures have some bits.
func (g storedGroup) eachDrop(wanted []uint16, visit func(Run)) error {
	drops := bytes.Repeat([]byte{0xff}, g.sliceSize())
	for _, bit := range wanted {
		slice, err := g.Data.Bytes(g.sliceOffset(int(bit)), len(drops))
		if err != nil {
			return err
		}
		if !intersect(drops, slice) {
			return nil
		}
	}
	next := 0 // the first run that has not been passed
	for i, rest := range drops {
		for ; rest != 0; rest &= rest - 1 {
			var err error
			if next, err = g.eachRunOf(8*i+bits.TrailingZeros8(rest), next, visit); err != nil {
				return err
			}
		}
	}
	return nil
}

// eachRunOf visits the runs of one signature, which are not before a given run, and returns the one after them.
func (g storedGroup) eachRunOf(row, from int, visit func(Run)) (next int, err error) {
	// Every signature has a run, which leaves little to search.
	from = max(from, row)
	last := min(row+g.runs-g.rows, g.runs)
	next = from + sort.Search(max(last-from, 0), func(i int) bool {
		run, runErr := g.run(from + i)
		err = cmp.Or(err, runErr)
		return run.row >= row
	})
	for ; next < g.runs && err == nil; next++ {
		var run Run
		if run, err = g.run(next); err != nil || run.row != row {
			break
		}
		visit(run)
	}
	return next, err
}

// intersect clears the bits of a set that another lacks, and reports whether any is left.
func intersect(set, other []byte) bool {
	var left uint64
	for ; len(set) >= 8; set, other = set[8:], other[8:] {
		both := binary.LittleEndian.Uint64(set) & binary.LittleEndian.Uint64(other)
		binary.LittleEndian.PutUint64(set, both)
		left |= both
	}
	for i := range set {
		set[i] &= other[i]
		left |= uint64(set[i])
	}
	return left != 0
}
