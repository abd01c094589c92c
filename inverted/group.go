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
	length           int // of its postings

	// Short postings lie together before the group, and the others together elsewhere.
	shortEnd, longEnd int // where those up to the current term's end
	leastLong         int // a length
}

// open moves to before the first term of the nth group.
func (g *group) open(x *Index, n int) error {
	data, offset, err := x.groupBytes(n)
	if *g = (group{data: data}); err != nil {
		return err
	}
	if !x.version1 && len(data) >= distanceSize {
		g.shortEnd, g.leastLong, g.at = offset-int(binary.LittleEndian.Uint32(data)), leastLong, distanceSize
	}
	if g.longEnd, g.at = g.number(g.at); g.at > len(data) {
		return ErrCorrupt
	}
	return nil
}

// number reads a uvarint, and returns where it ends: past the data if it is malformed.
func (g *group) number(at int) (value, end int) {
	if at < len(g.data) {
		if g.data[at] < 0x80 {
			return int(g.data[at]), at + 1
		}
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
			g.pass(int(data[end] / 2))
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
	g.at = g.forms + formsSize
	g.pass(size / 2)
	g.failed = g.at > len(data)
	return !g.failed
}

// pass accounts for the postings of a term.
func (g *group) pass(length int) {
	if g.length = length; length < g.leastLong {
		g.shortEnd += length
	} else {
		g.longEnd += length
	}
}

// skip passes terms that keep so many bytes or more. It may stop early, and stops at a term with forms.
func (g *group) skip(kept int) {
	if g.leastLong == 0 {
		return
	}
	data, at, lengths := g.data, g.at, 0
	for at+2 < len(data) && int(data[at]) >= kept {
		end := at + 2 + int(data[at+1])
		if (data[at]|data[at+1]) >= 0x80 || end >= len(data) || data[end]&0x81 != 0 {
			break
		}
		at, lengths = end+1, lengths+int(data[end]/2) // a length of one byte is short
	}
	g.at, g.shortEnd = at, g.shortEnd+lengths
}

// added returns what follows the kept bytes in the current term.
func (g *group) added() []byte { return g.data[g.start:g.end] }

// spell turns the text of t from the term before into the current one. It returns false after setting failed.
func (g *group) spell(t *Term) bool {
	if g.kept > len(t.Text) {
		g.failed = true
		return false
	}
	t.Text = append(t.Text[:g.kept], g.added()...)
	return true
}

// describe sets all of t that is stored, except its text.
func (g *group) describe(t *Term) {
	t.offset, t.length, t.forms = g.longEnd-g.length, g.length, g.data[g.forms:g.at]
	if g.length < g.leastLong {
		t.offset = g.shortEnd - g.length
	}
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
			g.skip(matched + 1)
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
