package hierarchy

import (
	"cmp"
	"encoding/binary"
	"slices"
	"sort"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/sliced"
	"github.com/sigsearch/sigsearch/sigindex/tree"
	"github.com/sigsearch/sigsearch/signature"
)

// A Hierarchy is a stored hierarchy, read as queries need it. It is safe for concurrent use.
type Hierarchy struct{ classes []*class }

// A class is the stored objects of one class.
type class struct {
	id      int
	parent  *class // nil for the root
	objects int
	single  bool // no parent holds two of them
	code    signature.Code

	rows, tree, slices, rowOf, parents array
}

// An array is a range of the stored form.
type array struct {
	data           sigindex.Data
	offset, length int
}

func (a array) Len() int { return a.length }

func (a array) Bytes(offset, length int) ([]byte, error) {
	if offset < 0 || length < 0 || offset > a.length || length > a.length-offset {
		return nil, section.Corrupt("an offset lies outside its array")
	}
	return a.data.Bytes(a.offset+offset, length)
}

// Open returns the hierarchy that [Builder.Write] stored in data. It reads only the list of classes.
func Open(data sigindex.Data) (*Hierarchy, error) {
	whole := array{data, 0, data.Len()}
	end, err := whole.Bytes(data.Len()-4, 4)
	if err != nil {
		return nil, err
	}
	size := int(binary.LittleEndian.Uint32(end))
	table, err := whole.Bytes(data.Len()-4-size, size)
	if err != nil {
		return nil, err
	}
	h := new(Hierarchy)
	for d := store.NewDecoder(table); d.More() || len(h.classes) == 0; {
		id, parent := len(h.classes), d.Int()
		c := &class{id: id, objects: d.Int(), single: d.Int() == 1}
		c.code = signature.Code{Width: d.Int(), Weight: d.Int()}
		valid := c.code.Validate() == nil && (id == Root || parent < id)
		for _, a := range []*array{&c.rows, &c.tree, &c.slices, &c.rowOf, &c.parents} {
			*a = array{data, d.Int(), d.Int()}
			valid = valid && a.offset+a.length <= data.Len()
		}
		if d.Failed() || !valid || c.rowOf.Len()/4 != c.objects {
			return nil, section.Corrupt("the table of classes does not fit the arrays")
		}
		if id != Root {
			c.parent = h.classes[parent]
		}
		h.classes = append(h.classes, c)
	}
	return h, nil
}

// Objects returns the number of objects in all classes, the records included.
func (h *Hierarchy) Objects() int {
	n := 0
	for _, c := range h.classes {
		n += c.objects
	}
	return n
}

// A retrieval is the state of one query. It keeps its first error, and reads that fail give nothing.
type retrieval struct {
	*Hierarchy
	rows  []sigindex.Rows // of each class, opened when first needed: most queries read few classes
	stats Stats
	err   error
}

func (r *retrieval) failed(err error) bool {
	r.err = cmp.Or(r.err, err)
	return err != nil
}

// number returns element i of an array of 32-bit numbers.
func (r *retrieval) number(s array, i int) int {
	b, err := s.Bytes(4*i, 4)
	if r.failed(err) {
		return 0
	}
	return int(binary.LittleEndian.Uint32(b))
}

// open makes the rows of c ready, and reports whether it could.
func (r *retrieval) open(c *class) bool {
	if r.rows[c.id].Width() == c.code.Width {
		return true
	}
	rows, err := sigindex.OpenRows(c.rows)
	if err == nil && (rows.Width() != c.code.Width || rows.Len() > c.objects) {
		err = section.Corrupt("the table of classes does not fit the signatures")
	}
	if r.failed(err) {
		return false
	}
	r.rows[c.id] = rows
	return true
}

// covers reports whether the signature of an object covers a query's.
func (r *retrieval) covers(c *class, object int, query signature.Signature) bool {
	if r.stats.SignaturesChecked++; !r.open(c) {
		return false
	}
	row := r.number(c.rowOf, object)
	rows, err := r.rows[c.id].Range(row, row+1)
	return !r.failed(err) && rows.At(0).Covers(query)
}

// firstChild returns the first object of c that lies in parent or in a later one.
func (r *retrieval) firstChild(c *class, parent int) int {
	return sort.Search(c.objects, func(i int) bool { return r.number(c.parents, i) >= parent })
}

// indexFor returns the tree of c, unless the query would reach too many of its leaves.
func (c *class) indexFor(query signature.Signature, leaves int) (sigindex.Index, error) {
	if float64(leaves)*signature.LeafShare(c.code.Width, float64(query.Weight()), leaves) > maxLeaves {
		return sliced.Organisation().Open(c.slices, nil)
	}
	return tree.Organisation().Open(c.tree, c.rows)
}

// search returns the objects of c whose signatures cover a query's.
func (r *retrieval) search(c *class, query signature.Signature) []int {
	if !r.open(c) {
		return nil
	}
	rows := r.rows[c.id].Len()
	index, err := c.indexFor(query, rows)
	if r.failed(err) {
		return nil
	}
	drops := signature.New(rows)
	work, err := index.Search(sigindex.Query{Signature: query}, drops)
	r.stats.SignaturesChecked += work.SignaturesChecked
	r.stats.SlicesRead += work.SlicesRead
	if r.failed(err) || drops.Weight() == 0 {
		return nil
	}
	if rows == c.objects { // no two are equal, so each has the row of its own number
		return slices.Collect(drops.Bits())
	}
	rowOf, err := c.rowOf.Bytes(0, c.rowOf.Len())
	if r.failed(err) {
		return nil
	}
	var objects []int
	for object := range c.objects {
		row := int(binary.LittleEndian.Uint32(rowOf[4*object:]))
		if row >= rows {
			r.failed(section.Corrupt("an object has no signature"))
			return nil
		}
		if drops.Has(row) {
			objects = append(objects, object)
		}
	}
	return objects
}
