package inverted

import (
	"encoding/binary"
	"math"
)

// A group reads the terms of a group as they are stored, without spelling them out. It keeps positions rather than
// slices, as it is the inner loop of every search of the dictionary.
type group struct {
	data   []byte
	at     int // of the next term
	failed bool

	// The current term is kept bytes of the one before, and then data[start:end].
	kept, start, end int
	forms            int // where its forms start; they end where the next term starts
	offset, length   int // of its postings
}

// open moves to before the first term of the nth group.
func (g *group) open(x *Index, n int) error {
	data, err := x.groupBytes(n)
	if *g = (group{data: data}); err != nil {
		return err
	}
	if g.offset, g.at = g.number(0); g.at > len(data) {
		return ErrCorrupt
	}
	return nil
}

// number reads a uvarint, and returns where it ends: past the data if it is malformed.
func (g *group) number(at int) (value, end int) {
	if at < len(g.data) {
		if value, size := binary.Uvarint(g.data[at:]); size > 0 && value <= math.MaxInt/4 {
			return int(value), at + size
		}
	}
	return 0, len(g.data) + 1
}

// next moves to the next term. It returns false at the end, or after setting failed.
func (g *group) next() bool {
	data, at := g.data, g.at
	if at+2 < len(data) {
		// Most terms have three numbers of one byte each, and no forms.
		kept, added := int(data[at]), int(data[at+1])
		if end := at + 2 + added; kept|added < 0x80 && end < len(data) && data[end]&0x81 == 0 {
			g.kept, g.start, g.end, g.forms, g.at = kept, at+2, end, end+1, end+1
			g.offset, g.length = g.offset+g.length, int(data[end]/2)
			return true
		}
	}
	if at >= len(data) {
		return false
	}
	var added, size, formsSize int
	g.kept, at = g.number(at)
	added, g.start = g.number(at)
	g.end = g.start + added
	if size, g.forms = g.number(g.end); size%2 == 1 {
		formsSize, g.forms = g.number(g.forms)
	}
	g.at, g.offset, g.length = g.forms+formsSize, g.offset+g.length, size/2
	g.failed = g.at > len(data)
	return !g.failed
}

// added returns what follows the kept bytes in the current term.
func (g *group) added() []byte { return g.data[g.start:g.end] }

// describe sets all of t that is stored, except its text.
func (g *group) describe(t *Term) {
	t.offset, t.length, t.forms = g.offset, g.length, g.data[g.forms:g.at]
}

func (g *group) err() error {
	if g.failed {
		return ErrCorrupt
	}
	return nil
}

// find moves to a term, and reports whether the group has it.
func (g *group) find(term string) bool {
	// Each term passed is less than the one sought, and starts with so many of its bytes.
	for matched := 0; g.next() && g.kept >= matched; {
		if g.kept > matched {
			continue
		}
		added := g.added()
		for len(added) > 0 && matched < len(term) && added[0] == term[matched] {
			added, matched = added[1:], matched+1
		}
		if matched == len(term) {
			return len(added) == 0
		}
		if len(added) > 0 && added[0] > term[matched] {
			break
		}
	}
	return false
}
