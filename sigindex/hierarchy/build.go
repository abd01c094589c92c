package hierarchy

// The stored form, in which numbers are little-endian:
//
//	arrays  five for each class, each at a multiple of 64 bytes
//	table   for each class: parent, objects, 1 if no parent holds two, width, weight,
//	        and the offset and length of each of its arrays (uvarints)
//	size    of the table (32 bits)
//
// The arrays of a class are:
//
//	rows     its distinct signatures, as sigindex.WriteRows writes them
//	tree     the signature tree over those rows
//	slices   the same rows bit-sliced, if they are many
//	row-of   for each object, its row (32 bits)
//	parents  for each object, the number of the one that holds it (32 bits, ascending)

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/sliced"
	"github.com/sigsearch/sigsearch/sigindex/tree"
	"github.com/sigsearch/sigsearch/signature"
)

// Root is the class of the records.
const Root = 0

// FalseDropRate is the rate for which signatures are sized: that of a query for one
// value, on an object that has as many values as nine in ten of its class or fewer.
const FalseDropRate = 0.0005

const (
	// maxDesignValues keeps signatures narrow enough. Larger objects drop more often.
	maxDesignValues = 2048
	// maxLeaves is about as many leaves as can be checked in the time that opening slices takes.
	maxLeaves = 2048
	alignment = 64 // of the arrays
)

// A Builder gathers objects, each before those that lie inside it. A call that is out of
// order makes [Builder.Write] fail.
type Builder struct {
	classes []*classBuilder
	values  []uint32 // hashes; those inside one object are consecutive
	open    []int    // the classes of the objects that have begun and not ended, outermost first
	objects int      // in all classes
	largest int      // objects in one class
	err     error    // the first misuse
}

type classBuilder struct {
	parent  int
	objects []object
}

// An object has the values from start up to end, and lies in an object of the parent class.
type object struct{ parent, start, end uint32 }

var errNoObject = errors.New("a value was added, or an object ended, outside any object: call Begin first")

// NewBuilder returns a builder that has the class [Root].
func NewBuilder() *Builder { return &Builder{classes: []*classBuilder{{}}} }

// NewClass returns a class for objects that lie directly in those of parent.
// Classes are numbered from 1, in the order in which they are made.
func (b *Builder) NewClass(parent int) int {
	if parent < 0 || parent >= len(b.classes) {
		b.err = cmp.Or(b.err, unknownClass(parent))
	}
	b.classes = append(b.classes, &classBuilder{parent: parent})
	return len(b.classes) - 1
}

func unknownClass(class int) error {
	return fmt.Errorf("there is no class %d: use Root, or one that NewClass returned", class)
}

// Begin starts a record, or an object inside the open one, which must be of the parent class.
// Records are numbered from 0.
func (b *Builder) Begin(class int) {
	if class < 0 || class >= len(b.classes) {
		b.err = cmp.Or(b.err, unknownClass(class))
		return
	}
	c, o, depth := b.classes[class], object{start: uint32(len(b.values))}, len(b.open)
	if (class == Root) != (depth == 0) || depth > 0 && b.open[depth-1] != c.parent {
		b.err = cmp.Or(b.err, fmt.Errorf("an object of class %d was begun in the wrong place: "+
			"a record lies in no object, and any other in one of its parent class", class))
		return
	}
	if class != Root {
		o.parent = uint32(len(b.classes[c.parent].objects) - 1)
	}
	c.objects, b.open = append(c.objects, o), append(b.open, class)
	b.objects, b.largest = b.objects+1, max(b.largest, len(c.objects))
}

// Add gives the open object a value, as a hash of the value and the name of its field.
func (b *Builder) Add(hash uint32) {
	if b.values = append(b.values, hash); len(b.open) == 0 && b.err == nil {
		b.err = errNoObject
	}
}

// End completes the open object.
func (b *Builder) End() {
	if len(b.open) == 0 {
		b.err = cmp.Or(b.err, errNoObject)
		return
	}
	c := b.classes[b.open[len(b.open)-1]]
	c.objects[len(c.objects)-1].end = uint32(len(b.values))
	b.open = b.open[:len(b.open)-1]
}

// Size estimates the most bytes that the builder takes, its writing included. A caller
// that has to bound them can write a hierarchy for each run of its records.
func (b *Builder) Size() int {
	// Classes are written one at a time, each with its signatures, a map of them and a tree.
	const valueSize, objectSize, writtenSize = 10, 16, 100
	return valueSize*len(b.values) + objectSize*b.objects + writtenSize*b.largest
}

// Write writes the form that [Open] reads.
func (b *Builder) Write(ctx context.Context, out io.Writer) error {
	switch {
	case b.err != nil:
		return b.err
	case len(b.open) > 0:
		return errors.New("an object is still open: call End for each Begin")
	case max(len(b.values), b.largest) > math.MaxInt32:
		return fmt.Errorf("over %d values or objects are too many for one hierarchy", math.MaxInt32)
	}
	var table []byte
	w := section.NewWriter(out)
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
			w.Pad(alignment)
			start := w.Len()
			if err := cmp.Or(write(), ctx.Err()); err != nil {
				return err
			}
			table = store.AppendInt(store.AppendInt(table, start), w.Len()-start)
		}
	}
	w.Bytes(binary.LittleEndian.AppendUint32(table, uint32(len(table))))
	return w.Flush()
}

// arrayWriters returns a function that writes each array of a class, in their order.
func arrayWriters(w *section.Writer, src sigindex.Source, rowOf, parents []uint32) []func() error {
	return []func() error{
		func() error { return sigindex.WriteRows(w, src.Signatures) },
		func() error { return tree.Organisation().Build(w, src) },
		func() error {
			if src.Blocks <= maxLeaves {
				return nil
			}
			return sliced.Organisation().Build(w, src)
		},
		func() error { section.Put(w, rowOf); return nil },
		func() error { section.Put(w, parents); return nil },
	}
}

// parents returns the array of that name, and 1 if no parent holds two objects.
func (c *classBuilder) parents(class int) (parents []uint32, single int) {
	if class == Root {
		return nil, 1
	}
	parents, single = make([]uint32, len(c.objects)), 1
	for i, o := range c.objects {
		parents[i] = o.parent
		if i > 0 && o.parent == c.objects[i-1].parent {
			single = 0
		}
	}
	return parents, single
}

// design sizes the signatures for nine objects in ten. Where a few objects are far larger than
// the others, it keeps all the signatures within three times what the hierarchy's values need.
func (c *classBuilder) design(values int) (signature.Code, error) {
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

// distinctSignatures returns a row for each distinct object of a class, and the array row-of.
// Nested objects repeat a great deal.
func (b *Builder) distinctSignatures(ctx context.Context, c *classBuilder, code signature.Code) (
	rows signature.File, rowOf []uint32, err error,
) {
	rowOf = make([]uint32, 0, len(c.objects))
	var examples []object // an object of each row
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
		rowOf = append(rowOf, row)
	}
	rows = signature.NewFile(code.Width, len(examples))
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
