// Package hierarchy is the signature file hierarchy of Chen's "Building signature
// trees into OODBs": a filter for conditions on nested objects.
//
// Objects belong to classes, which form a tree with the records at its root. An
// object's signature superimposes its own values and those of every object
// inside it. Each class has a signature file, sized for its own objects, under a
// signature tree. A value costs about two bytes at each level above it.
//
// A query for one or two values reaches most leaves of a tree (see
// [signature.LeafShare]), so a large class is stored bit-sliced as well, and its
// tree serves only the queries that are heavy enough.
//
// The sections of a stored hierarchy, in which numbers are little-endian:
//
//	classes    for each: parent, objects, 1 if no parent holds two, width, weight (uvarints)
//	rows.N     the distinct signatures of class N, as sigindex.WriteRows writes them
//	tree.N     the signature tree over those rows
//	slices.N   the same rows bit-sliced, if they are many
//	row-of.N   for each object, its row (32 bits)
//	parent.N   for each object, the number of the one that holds it (32 bits, ascending)
package hierarchy

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/sliced"
	"github.com/sigsearch/sigsearch/sigindex/tree"
	"github.com/sigsearch/sigsearch/signature"
)

// Root is the class of the records.
const Root = 0

const (
	// FalseDropRate is for one value, and an object larger than nine in ten.
	FalseDropRate = 0.0005
	// maxDesignValues keeps signatures narrow enough. Larger objects drop more often.
	maxDesignValues = 2048
	// maxLeaves is about as many leaves as can be checked in the time that opening slices takes.
	maxLeaves = 2048
)

// A Builder gathers objects in document order.
type Builder struct {
	classes []*draft
	values  []uint32 // hashes; those inside one object are a run
	open    []*draft
}

type draft struct {
	parent  int
	objects []object
}

type object struct{ parent, start, end uint32 }

// NewBuilder returns a builder that has the class [Root].
func NewBuilder() *Builder { return &Builder{classes: []*draft{{}}} }

// NewClass returns a class for objects that lie directly in those of parent.
func (b *Builder) NewClass(parent int) int {
	b.classes = append(b.classes, &draft{parent: parent})
	return len(b.classes) - 1
}

// Begin starts a record, or an object in the one last begun, which must be of the parent class.
func (b *Builder) Begin(class int) {
	c, o := b.classes[class], object{start: uint32(len(b.values))}
	if class != Root {
		o.parent = uint32(len(b.classes[c.parent].objects) - 1)
	}
	c.objects, b.open = append(c.objects, o), append(b.open, c)
}

// Add gives the open object a value, as a hash of it and its field.
func (b *Builder) Add(hash uint32) { b.values = append(b.values, hash) }

// End completes the open object.
func (b *Builder) End() {
	c := b.open[len(b.open)-1]
	c.objects[len(c.objects)-1].end = uint32(len(b.values))
	b.open = b.open[:len(b.open)-1]
}

func sectionName(kind string, class int) string { return fmt.Sprintf("%s.%d", kind, class) }

// Write stores the hierarchy.
func (b *Builder) Write(ctx context.Context, w *store.Writer) error {
	var table []byte
	for id, c := range b.classes {
		if max(len(b.values), len(c.objects)) > math.MaxInt32 {
			return fmt.Errorf("over %d values or objects are too many for one index: split the file", math.MaxInt32)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		code, err := c.design()
		if err != nil {
			return err
		}
		rows, rowOf := b.distinctSignatures(c, code)
		if err := writeSignatures(w, id, sigindex.Source{Code: code, Blocks: rows.Len(), Signatures: rows}); err != nil {
			return err
		}
		w.Put(sectionName("row-of", id), rowOf)
		single := 1
		if id != Root {
			parents := make([]byte, 0, 4*len(c.objects))
			for i, o := range c.objects {
				parents = binary.LittleEndian.AppendUint32(parents, o.parent)
				if i > 0 && o.parent == c.objects[i-1].parent {
					single = 0
				}
			}
			w.Put(sectionName("parent", id), parents)
		}
		for _, n := range []int{c.parent, len(c.objects), single, code.Width, code.Weight} {
			table = store.AppendInt(table, n)
		}
	}
	w.Put("classes", table)
	return nil
}

func writeSignatures(w *store.Writer, class int, src sigindex.Source) error {
	w.Section(sectionName("rows", class))
	if err := sigindex.WriteRows(w, src.Signatures); err != nil {
		return err
	}
	w.Section(sectionName("tree", class))
	if err := tree.Organisation().Build(w, src); err != nil || src.Blocks <= maxLeaves {
		return err
	}
	w.Section(sectionName("slices", class))
	return sliced.Organisation().Build(w, src)
}

func (c *draft) design() (signature.Code, error) {
	var objectsOfSize [maxDesignValues + 1]int
	for _, o := range c.objects {
		objectsOfSize[min(o.end-o.start, maxDesignValues)]++
	}
	size := 0
	for covered := objectsOfSize[0]; 10*covered < 9*len(c.objects); covered += objectsOfSize[size] {
		size++
	}
	code, err := signature.Design(max(size, 1), FalseDropRate)
	code.Width = 64 * signature.Words(code.Width)
	return code, err
}

// distinctSignatures stores equal objects once: nested ones repeat a great deal.
func (b *Builder) distinctSignatures(c *draft, code signature.Code) (rows signature.File, rowOf []byte) {
	rows = signature.File{Width: code.Width}
	rowOf = make([]byte, 0, 4*len(c.objects))
	type example struct{ row, object uint32 }
	seen, blank := map[uint64]example{}, signature.New(code.Width)
	for i, o := range c.objects {
		values := b.values[o.start:o.end]
		var key uint64
		for _, hash := range values {
			key = (key + uint64(hash)) * 0x9e3779b97f4a7c15
		}
		e, ok := seen[key]
		if first := c.objects[e.object]; !ok || !slices.Equal(values, b.values[first.start:first.end]) {
			e = example{uint32(rows.Len()), uint32(i)}
			seen[key] = e
			rows.Append(blank)
			row := rows.At(int(e.row))
			for _, hash := range values {
				code.Add(row, uint64(hash))
			}
		}
		rowOf = binary.LittleEndian.AppendUint32(rowOf, e.row)
	}
	return rows, rowOf
}
