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

// A Hierarchy is a stored hierarchy, read as queries need it. It is not safe for concurrent use.
type Hierarchy struct {
	file    *store.File
	classes []*class
}

type class struct {
	parent  *class // nil for the root
	objects int
	single  bool // no parent holds two of them
	code    signature.Code

	rows                                  sigindex.Rows // once it is open
	rowData, tree, slices, rowOf, parents array
}

// An array is a range of a section.
type array struct {
	file           *store.File
	section        store.Section
	offset, length int
}

func (a array) Len() int { return a.length }

func (a array) Bytes(offset, length int) ([]byte, error) {
	if offset < 0 || length < 0 || offset > a.length || length > a.length-offset {
		return nil, a.file.Corrupt("points outside an array")
	}
	return a.section.Bytes(a.offset+offset, length)
}

// Open returns the hierarchy that [Builder.Write] put in file.
func Open(file *store.File) (*Hierarchy, error) { return OpenPiece(file, 0) }

// OpenPiece returns a hierarchy that [Builder.WritePiece] put in file.
func OpenPiece(file *store.File, piece int) (*Hierarchy, error) {
	arrays, _ := file.Section(sectionName("arrays", piece))
	section, _ := file.Section(sectionName("classes", piece))
	table, err := section.All()
	if err != nil {
		return nil, err
	}
	h := &Hierarchy{file: file}
	for d := store.NewDecoder(table); d.More() || len(h.classes) == 0; {
		id, parent := len(h.classes), d.Int()
		c := &class{objects: d.Int(), single: d.Int() == 1, code: signature.Code{Width: d.Int(), Weight: d.Int()}}
		for _, a := range []*array{&c.rowData, &c.tree, &c.slices, &c.rowOf, &c.parents} {
			*a = array{file, arrays, d.Int(), d.Int()}
		}
		if d.Failed() || c.code.Validate() != nil || c.rowOf.Len() != 4*c.objects || id != Root && parent >= id {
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

func (r *retrieval) number(s array, i int) int {
	b, err := s.Bytes(4*i, 4)
	if r.failed(err) {
		return 0
	}
	return int(binary.LittleEndian.Uint32(b))
}

// open opens the rows of c when they are first needed, since most queries read few classes.
func (r *retrieval) open(c *class) bool {
	if c.rows.Width() == c.code.Width {
		return true
	}
	rows, err := sigindex.OpenRows(c.rowData)
	if err == nil && rows.Width() != c.code.Width {
		err = r.file.Corrupt("its table of classes does not fit its signatures")
	}
	if r.failed(err) {
		return false
	}
	c.rows = rows
	return true
}

// covers compares one object's signature with a query's.
func (r *retrieval) covers(c *class, object int, query signature.Signature) bool {
	if r.stats.SignaturesChecked++; !r.open(c) {
		return false
	}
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
	if !r.open(c) {
		return nil
	}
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
	rowOf, err := c.rowOf.Bytes(0, c.rowOf.Len())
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
