package inverted

import (
	"bytes"
	"iter"
	"sync"

	"github.com/sigsearch/sigsearch/internal/store"
)

// An Index is a stored index. It is safe for concurrent use.
type Index struct {
	data                  Data
	groups, blocks, files int
	version1              bool     // the stored form is the first one
	table                 int      // where it starts
	summary               []byte   // of the table
	validated             sync.Map // offsets of the postings whose bitmap has been checked
}

// Open reads the footer of what [Write] wrote, and checks that the index has the
// given numbers of blocks and files.
func Open(data Data, blocks, files int) (*Index, error) {
	end := data.Len() - footerSize
	footer, err := data.Bytes(end, footerSize)
	if err != nil {
		return nil, err
	}
	d := store.NewDecoder(footer)
	groups := d.Uint32()
	x := &Index{data: data, groups: int(groups &^ version2), blocks: int(d.Uint32()), files: int(d.Uint32())}
	summarySize := (x.groups + runLength - 1) / runLength * keySize
	x.table = end - summarySize - x.groups*recordSize
	if x.version1 = groups&version2 == 0; x.version1 {
		x.table, summarySize = end-x.groups*8, 0
	}
	if x.table < 0 || x.blocks != blocks || x.files != files {
		return nil, ErrCorrupt
	}
	if x.summary, err = data.Bytes(end-summarySize, summarySize); err != nil {
		return nil, err
	}
	return x, nil
}

// Lookup finds a term. It allocates nothing but the Text of a term that it finds.
func (x *Index) Lookup(term string) (t Term, found bool, err error) {
	n, err := x.findGroup(term)
	if err != nil || x.groups == 0 {
		return Term{}, false, err
	}
	var g group
	if err := g.open(x, n); err != nil {
		return Term{}, false, err
	}
	if !g.find(term) {
		return Term{}, false, g.err()
	}
	t = Term{Text: []byte(term), index: x}
	g.describe(&t)
	return t, true, nil
}

// Terms yields the terms with a prefix, in order, each valid until the next.
func (x *Index) Terms(prefix string) iter.Seq2[*Term, error] {
	return func(yield func(*Term, error) bool) {
		wanted := []byte(prefix)
		c := x.seek(prefix)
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
	group     group
	term      Term
	err       error
}

// seek returns a cursor at the start of the group where term would be.
func (x *Index) seek(term string) *cursor {
	c := &cursor{term: Term{index: x}}
	if term != "" {
		c.nextGroup, c.err = x.findGroup(term)
	}
	return c
}

// next moves to the next term. It returns false at the end, or after setting err.
func (c *cursor) next() bool {
	t, g := &c.term, &c.group
	for c.err == nil && !g.next() {
		if c.err = g.err(); c.err != nil || c.nextGroup >= t.index.groups {
			return false
		}
		c.err, t.Text = g.open(t.index, c.nextGroup), t.Text[:0]
		c.nextGroup++
	}
	if c.err == nil && !g.spell(t) {
		c.err = ErrCorrupt
	}
	if c.err != nil {
		return false
	}
	g.describe(t)
	return true
}
