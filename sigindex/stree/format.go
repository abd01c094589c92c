package stree

// The stored form is a run of pages, children before parents, and a footer. All
// integers are little-endian, and a reference is an offset divided by 8.
//
//	page:    entries, level, compressed (0 or 1), bytes in the body: 16, 8, 8 and 32 bits
//	         body: a column of 32-bit integers each for the references, areas and least
//	         sizes and, in a directory page, the greatest sizes and first IDs; padding
//	         to 8 bytes; the signatures, as bitmaps or, if compressed, as the 16-bit
//	         positions of their set bits; padding to 8 bytes
//	footer:  width, capacity, split policy, sets, root, level of the root, "SGt1": 32 bits each

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/sigsearch/sigsearch/internal/store/le"
	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

const (
	pageHeaderSize = 8
	footerSize     = 7 * 4
	magic          = 'S' | 'G'<<8 | 't'<<16 | '1'<<24
	maxLevel       = 32 // pages have at least two entries, and IDs 32 bits
)

// storedColumns leaves out of a leaf the two columns that repeat others.
func storedColumns(level int) int {
	if level == 0 {
		return 3
	}
	return 5
}

// WriteTo writes the form that [Open] reads.
func (t *Tree) WriteTo(w io.Writer) (int64, error) {
	out := bufio.NewWriterSize(w, 1<<16)
	var offset int64
	var b []byte
	root, err := t.rewrite(func(p *page) (uint32, error) {
		ref := offset / 8
		if ref > math.MaxUint32 {
			return 0, errors.New("the tree takes more than 32 GiB: split the sets among several trees")
		}
		b = appendPage(b[:0], p)
		n, err := out.Write(b)
		offset += int64(n)
		return uint32(ref), err
	})
	if err == nil {
		footer := []uint32{
			uint32(t.width), uint32(t.opts.Capacity), uint32(t.opts.Split), uint32(t.count),
			root, uint32(t.rootLevel), magic,
		}
		n, _ := out.Write(le.Bytes(footer)) // Flush reports the error
		offset += int64(n)
		err = out.Flush()
	}
	return offset - int64(out.Buffered()), err
}

// appendPage appends the stored form of p to the empty slice b.
func appendPage(b []byte, p *page) []byte {
	b = append(binary.LittleEndian.AppendUint16(b, uint16(p.len())), byte(p.level), 0, 0, 0, 0, 0)
	columns := p.columns()
	for _, column := range columns[:storedColumns(p.level)] {
		b = append(b, le.Bytes(*column)...)
	}
	b = append(b, make([]byte, section.Align(len(b), 8)-len(b))...)
	if worthCompressing(p) {
		b[3] = 1
		for i := range p.len() {
			for bit := range p.row(i).Bits() {
				b = binary.LittleEndian.AppendUint16(b, uint16(bit))
			}
		}
		b = append(b, make([]byte, section.Align(len(b), 8)-len(b))...)
	} else {
		b = append(b, le.Bytes(p.rows)...)
	}
	binary.LittleEndian.PutUint32(b[4:], uint32(len(b)-pageHeaderSize))
	return b
}

// worthCompressing reports whether to store a page as bit positions. A leaf need only shrink.
// A directory page must shrink to a quarter, as every query reads it and bitmaps compare faster.
func worthCompressing(p *page) bool {
	compressed, bitmaps := 2*signature.Signature(p.rows).Weight(), 8*len(p.rows)
	return compressed < bitmaps && (p.level == 0 || 4*compressed <= bitmaps)
}

// Open returns the tree that [Tree.WriteTo] stored in data. Queries read only
// the pages they visit; the first update reads the whole tree into memory, and
// data is never changed.
func Open(data sigindex.Data) (*Tree, error) {
	if data == nil || data.Len() < footerSize {
		return nil, section.Corrupt("the S-tree has no footer")
	}
	b, err := data.Bytes(data.Len()-footerSize, footerSize)
	if err != nil {
		return nil, err
	}
	footer := le.View[uint32](b)
	t, err := New(int(footer[0]), Options{Capacity: int(footer[1]), Split: Split(footer[2])})
	if err != nil || footer[5] > maxLevel || footer[6] != magic {
		return nil, section.Corrupt("the S-tree's footer is damaged")
	}
	t.count, t.root, t.rootLevel, t.stored, t.pages = int(footer[3]), footer[4], int(footer[5]), data, nil
	return t, nil
}

// page returns a page of the given level. A stored one is described in view,
// without being copied.
func (t *Tree) page(ref uint32, level int, view *page) (*page, error) {
	if t.stored == nil {
		return t.pages[ref], nil
	}
	header, err := t.stored.Bytes(8*int(ref), pageHeaderSize)
	if err != nil {
		return nil, err
	}
	body, err := t.stored.Bytes(8*int(ref)+pageHeaderSize, int(binary.LittleEndian.Uint32(header[4:])))
	if err != nil {
		return nil, err
	}
	// Levels that fall at every step keep a damaged reference from making a cycle.
	entries, sparse := int(binary.LittleEndian.Uint16(header)), header[3] == 1
	if int(header[2]) != level || !t.decode(view, entries, level, sparse, body) {
		return nil, section.Corrupt("the S-tree has no page of level %d at offset %d", level, 8*int(ref))
	}
	return view, nil
}

func (t *Tree) decode(p *page, n, level int, sparse bool, body []byte) bool {
	start := section.Align(4*n*storedColumns(level), 8)
	if n > t.opts.Capacity || level > 0 && n < 2 || start > len(body) {
		return false
	}
	columns := le.View[uint32](body[:start])
	p.level, p.sparse = level, sparse
	p.refs, p.areas, p.minSizes = columns[:n], columns[n:2*n], columns[2*n:3*n]
	p.maxSizes, p.firstIDs = p.minSizes, p.refs
	if level > 0 {
		p.maxSizes, p.firstIDs = columns[3*n:4*n], columns[4*n:5*n]
	}
	if !sparse {
		p.rows, p.positions = le.View[uint64](body[start:]), nil
		return len(p.rows) == n*t.words
	}
	p.rows, p.positions = nil, le.View[uint16](body[start:])
	bits := 0
	for _, area := range p.areas {
		bits += int(area)
	}
	return bits <= len(p.positions)
}

// makeMutable reads a stored tree into memory, where it can be updated.
func (t *Tree) makeMutable() error {
	if t.stored == nil {
		return nil
	}
	var pages []*page
	root, err := t.rewrite(func(p *page) (uint32, error) {
		pages = append(pages, p)
		return uint32(len(pages) - 1), nil
	})
	if err == nil {
		t.root, t.pages, t.stored = root, pages, nil
	}
	return err
}
