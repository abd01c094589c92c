package inverted

import (
	"bytes"
	"encoding/binary"
	"iter"
	"math"
	"sync"

	"github.com/sigsearch/sigsearch/internal/store"
)

// An Index is a stored index. It is safe for concurrent use.
type Index struct {
	data                  Data
	groups, blocks, files int
	validated             sync.Map // offsets of the postings whose bitmap has been checked
}

// Open reads the footer of what [Write] wrote, and checks that the index has the
// given numbers of blocks and files.
func Open(data Data, blocks, files int) (*Index, error) {
	footer, err := data.Bytes(data.Len()-footerSize, footerSize)
	if err != nil {
		return nil, err
	}
	d := store.NewDecoder(footer)
	x := &Index{data: data, groups: int(d.Uint32()), blocks: int(d.Uint32()), files: int(d.Uint32())}
	if x.groups*8 > data.Len()-footerSize || x.blocks != blocks || x.files != files {
		return nil, ErrCorrupt
	}
	return x, nil
}

// Lookup finds a term.
func (x *Index) Lookup(term string) (t Term, found bool, err error) {
	c := x.seek([]byte(term))
	for c.next() {
		if string(c.term.Text) >= term {
			return c.term, string(c.term.Text) == term, nil
		}
	}
	return Term{}, false, c.err
}

// Terms yields the terms with a prefix, in order, each valid until the next.
func (x *Index) Terms(prefix string) iter.Seq2[*Term, error] {
	return func(yield func(*Term, error) bool) {
		wanted := []byte(prefix)
		c := x.seek(wanted)
		for c.next() {
			if bytes.HasPrefix(c.term.Text, wanted) {
				if !yield(&c.term, nil) {
					return
				}
			} else if string(c.term.Text) > prefix {
				return
			}
		}
		if c.err != nil {
			yield(nil, c.err)
		}
	}
}

// A cursor reads the dictionary from the start of some group on.
type cursor struct {
	nextGroup int
	group     store.Decoder
	term      Term
	err       error
}

// seek returns a cursor at the start of the group where term would be.
func (x *Index) seek(term []byte) *cursor {
	c := &cursor{term: Term{index: x}}
	low, high := 0, x.groups
	for high-low > 1 && c.err == nil {
		c.nextGroup, c.group = (low+high)/2, store.Decoder{}
		if c.next() && bytes.Compare(c.term.Text, term) <= 0 {
			low = (low + high) / 2
		} else {
			high = (low + high) / 2
		}
	}
	c.nextGroup, c.group = low, store.Decoder{}
	return c
}

// next moves to the next term. It returns false at the end, or after setting err.
func (c *cursor) next() bool {
	t := &c.term
	if !c.group.More() {
		if c.nextGroup >= t.index.groups || c.err != nil {
			return false
		}
		if c.group, c.err = t.index.group(c.nextGroup); c.err != nil {
			return false
		}
		c.nextGroup++
		t.Text, t.offset, t.length = t.Text[:0], c.group.Int(), 0
	}
	kept, added, size := c.group.Int(), c.group.Field(), c.group.Int()
	t.offset, t.length, t.forms = t.offset+t.length, size/2, nil
	if size%2 == 1 {
		t.forms = c.group.Field()
	}
	if c.group.Failed() || kept > len(t.Text) {
		c.group, c.err = store.Decoder{}, ErrCorrupt
		return false
	}
	t.Text = append(t.Text[:kept], added...)
	return true
}

// group returns a decoder for the dictionary's nth group of terms.
func (x *Index) group(n int) (store.Decoder, error) {
	entry, err := x.data.Bytes(x.data.Len()-footerSize-8*(x.groups-n), 8)
	if err != nil {
		return store.Decoder{}, err
	}
	offset := int(binary.LittleEndian.Uint64(entry) & (math.MaxInt64 / 2))
	// The offsets and the footer follow, so these bytes are always there.
	head, err := x.data.Bytes(offset, binary.MaxVarintLen64)
	if err != nil {
		return store.Decoder{}, err
	}
	d := store.NewDecoder(head)
	length := d.Int()
	group, err := x.data.Bytes(offset+len(head)-len(d.Rest()), length)
	return store.NewDecoder(group), err
}
