package hierarchy

import (
	"cmp"
	"encoding/binary"
	"slices"
	"sort"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/sliced"
	"github.com/sigsearch/sigsearch/sigindex/tree"
	"github.com/sigsearch/sigsearch/signature"
)

// A Hierarchy is a stored hierarchy, read as queries need it.
type Hierarchy struct {
	file    *store.File
	classes []*class
}

type class struct {
	parent  *class // nil for the root
	objects int
	single  bool // no parent holds two of them
	code    signature.Code

	rows                                  sigindex.Rows
	rowData, tree, slices, rowOf, parents store.Section
}

// Open returns the hierarchy that [Builder.Write] put in file.
func Open(file *store.File) (*Hierarchy, error) {
	section, _ := file.Section("classes")
	table, err := section.All()
	if err != nil {
		return nil, err
	}
	h := &Hierarchy{file: file}
	for d := store.NewDecoder(table); d.More() || len(h.classes) == 0; {
		id, parent := len(h.classes), d.Int()
		c := &class{objects: d.Int(), single: d.Int() == 1, code: signature.Code{Width: d.Int(), Weight: d.Int()}}
		c.rowData, _ = file.Section(sectionName("rows", id))
		c.tree, _ = file.Section(sectionName("tree", id))
		c.slices, _ = file.Section(sectionName("slices", id))
		c.rowOf, _ = file.Section(sectionName("row-of", id))
		c.parents, _ = file.Section(sectionName("parent", id))
		if c.rows, err = sigindex.OpenRows(c.rowData); err != nil {
			return nil, err
		}
		if d.Failed() || c.code.Validate() != nil || c.rows.Width() != c.code.Width || c.rowOf.Len() != 4*c.objects || id != Root && parent >= id {
			return nil, file.Corrupt("its table of classes does not fit its sections")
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

// A retrieval is one query's reading of a hierarchy. Its first error sticks, and
// reads that fail give nothing.
type retrieval struct {
	*Hierarchy
	stats Stats
	err   error
}

func (r *retrieval) failed(err error) bool {
	r.err = cmp.Or(r.err, err)
	return err != nil
}

func (r *retrieval) number(s store.Section, i int) int {
	b, err := s.Bytes(4*i, 4)
	if r.failed(err) {
		return 0
	}
	return int(binary.LittleEndian.Uint32(b))
}

// covers compares one object's signature with a query's.
func (r *retrieval) covers(c *class, object int, query signature.Signature) bool {
	r.stats.SignaturesChecked++
	row := r.number(c.rowOf, object)
	rows, err := c.rows.Range(row, row+1)
	return !r.failed(err) && rows.At(0).Covers(query)
}

// firstChild returns the first object of c that lies in parent or in a later one.
func (r *retrieval) firstChild(c *class, parent int) int {
	return sort.Search(c.objects, func(i int) bool { return r.number(c.parents, i) >= parent })
}

// indexFor returns the tree of c, unless the query would reach too many of its leaves.
func (c *class) indexFor(query signature.Signature) (sigindex.Index, error) {
	leaves := c.rows.Len()
	if float64(leaves)*signature.LeafShare(c.code.Width, float64(query.Weight()), leaves) > maxLeaves {
		return sliced.Organisation().Open(c.slices, nil)
	}
	return tree.Organisation().Open(c.tree, c.rowData)
}

// search returns the objects of c whose signatures cover a query's.
func (r *retrieval) search(c *class, query signature.Signature) []int {
	index, err := c.indexFor(query)
	if r.failed(err) {
		return nil
	}
	drops := signature.New(c.rows.Len())
	work, err := index.Search(sigindex.Query{Signature: query}, drops)
	r.stats.SignaturesChecked += work.SignaturesChecked
	r.stats.SlicesRead += work.SlicesRead
	if r.failed(err) || drops.Weight() == 0 {
		return nil
	}
	if c.rows.Len() == c.objects { // no two are equal, so each has the row of its own number
		return slices.Collect(drops.Bits())
	}
	rowOf, err := c.rowOf.All()
	if r.failed(err) {
		return nil
	}
	var objects []int
	for object := range c.objects {
		row := int(binary.LittleEndian.Uint32(rowOf[4*object:]))
		if row >= c.rows.Len() {
			r.failed(r.file.Corrupt("an object has no signature"))
			return nil
		}
		if drops.Has(row) {
			objects = append(objects, object)
		}
	}
	return objects
}
