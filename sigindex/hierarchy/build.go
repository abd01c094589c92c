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
// A file may hold several hierarchies, each a numbered piece of the records. Piece N has
// two sections, in which numbers are little-endian:
//
//	classes.N  for each class: parent, objects, 1 if no parent holds two, width, weight,
//	           and the offset and length of each of its arrays (uvarints)
//	arrays.N   the arrays, each at a multiple of 64 bytes
//
// The arrays of a class are:
//
//	rows     its distinct signatures, as sigindex.WriteRows writes them
//	tree     the signature tree over those rows
//	slices   the same rows bit-sliced, if they are many
//	row-of   for each object, its row (32 bits)
//	parents  for each object, the number of the one that holds it (32 bits, ascending)
package hierarchy

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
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
	alignment = 64 // of the arrays
)

// A Builder gathers objects in document order.
type Builder struct {
	classes []*draft
	values  []uint32 // hashes; those inside one object are a run
	open    []*draft
	objects int // in all classes
	largest int // objects in one class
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
	b.objects, b.largest = b.objects+1, max(b.largest, len(c.objects))
}

// Size returns about the most bytes that the builder takes, until it has been written.
func (b *Builder) Size() int {
	// Classes are written one at a time, each with its signatures, a map of them and a tree.
	const valueSize, objectSize, writtenSize = 10, 16, 100
	return valueSize*len(b.values) + objectSize*b.objects + writtenSize*b.largest
}

// Add gives the open object a value, as a hash of it and its field.
func (b *Builder) Add(hash uint32) { b.values = append(b.values, hash) }

// End completes the open object.
func (b *Builder) End() {
	c := b.open[len(b.open)-1]
	c.objects[len(c.objects)-1].end = uint32(len(b.values))
	b.open = b.open[:len(b.open)-1]
}

func sectionName(kind string, piece int) string { return fmt.Sprintf("%s.%d", kind, piece) }

// Write stores the hierarchy as the only one in its file.
func (b *Builder) Write(ctx context.Context, w *store.Writer) error { return b.WritePiece(ctx, w, 0) }

// WritePiece stores the hierarchy under a number.
func (b *Builder) WritePiece(ctx context.Context, w *store.Writer, piece int) error {
	if max(len(b.values), b.largest) > math.MaxInt32 {
		return fmt.Errorf("over %d values or objects are too many for one piece of an index", math.MaxInt32)
	}
	var table []byte
	w.Section(sectionName("arrays", piece))
	for id, c := range b.classes {
		code, err := c.design(len(b.values))
		if err != nil {
			return err
		}
		rows, rowOf, err := b.distinctSignatures(ctx, c, code)
		if err != nil {
			return err
		}
		parents, single := c.parents(id)
		for _, n := range []int{c.parent, len(c.objects), single, code.Width, code.Weight} {
			table = store.AppendInt(table, n)
		}
		src := sigindex.Source{Code: code, Blocks: rows.Len(), Signatures: rows}
		for _, write := range arrayWriters(w, src, rowOf, parents) {
			_, _ = w.Write(make([]byte, -w.Offset()&(alignment-1))) // closing w reports the error
			start := w.Offset()
			if err := cmp.Or(write(), ctx.Err()); err != nil {
				return err
			}
			table = store.AppendInt(store.AppendInt(table, start), w.Offset()-start)
		}
	}
	w.Put(sectionName("classes", piece), table)
	return nil
}

// arrayWriters returns a function that writes each array of a class, in their order.
func arrayWriters(w io.Writer, src sigindex.Source, rowOf, parents []byte) []func() error {
	raw := func(array []byte) func() error {
		return func() error {
			_, err := w.Write(array)
			return err
		}
	}
	return []func() error{
		func() error { return sigindex.WriteRows(w, src.Signatures) },
		func() error { return tree.Organisation().Build(w, src) },
		func() error {
			if src.Blocks <= maxLeaves {
				return nil
			}
			return sliced.Organisation().Build(w, src)
		},
		raw(rowOf),
		raw(parents),
	}
}

// parents returns the array of that name, and 1 if no parent holds two objects.
func (c *draft) parents(class int) (parents []byte, single int) {
	if class == Root {
		return nil, 1
	}
	parents, single = make([]byte, 0, 4*len(c.objects)), 1
	for i, o := range c.objects {
		parents = binary.LittleEndian.AppendUint32(parents, o.parent)
		if i > 0 && o.parent == c.objects[i-1].parent {
			single = 0
		}
	}
	return parents, single
}

// design sizes the signatures for nine objects in ten. Where a few objects are far larger than
// the others, it keeps all the signatures within three times what the hierarchy's values need.
func (c *draft) design(values int) (signature.Code, error) {
	var objectsOfSize [maxDesignValues + 1]int
	for _, o := range c.objects {
		objectsOfSize[min(o.end-o.start, maxDesignValues)]++
	}
	size := 0
	for covered := objectsOfSize[0]; 10*covered < 9*len(c.objects); covered += objectsOfSize[size] {
		size++
	}
	size = min(size, max(3*values, 1<<20)/max(len(c.objects), 1))
	code, err := signature.Design(max(size, 1), FalseDropRate)
	code.Width = 64 * signature.Words(code.Width)
	return code, err
}

// distinctSignatures stores equal objects once: nested ones repeat a great deal.
func (b *Builder) distinctSignatures(ctx context.Context, c *draft, code signature.Code) (
	rows signature.File, rowOf []byte, err error,
) {
	rowOf = make([]byte, 0, 4*len(c.objects))
	var examples []object // of each row
	seen := map[uint64]uint32{}
	for _, o := range c.objects {
		values := b.values[o.start:o.end]
		var key uint64
		for _, hash := range values {
			key = (key + uint64(hash)) * 0x9e3779b97f4a7c15
		}
		row, ok := seen[key]
		if !ok || !slices.Equal(values, b.values[examples[row].start:examples[row].end]) {
			row = uint32(len(examples))
			seen[key], examples = row, append(examples, o)
		}
		rowOf = binary.LittleEndian.AppendUint32(rowOf, row)
	}
	rows = signature.File{Width: code.Width, Words: make([]uint64, len(examples)*signature.Words(code.Width))}
	for i, o := range examples {
		if err := ctx.Err(); err != nil {
			return rows, nil, err
		}
		row := rows.At(i)
		for _, hash := range b.values[o.start:o.end] {
			code.Add(row, uint64(hash))
		}
	}
	return rows, rowOf, nil
}
