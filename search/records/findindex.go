package records

// A segment of the index for Find has these sections:
//
//	hierarchy.N      the signatures of its objects
//	field-classes.N  for each field, the class of the objects that hold its values

import (
	"context"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/sigindex/hierarchy"
)

// maxClasses bounds the signature files of data that uses keys as values, such as
// a map from user to settings. Objects at further paths count as part of their parent.
const maxClasses = 1024

// A findIndexer builds the signature hierarchy. The objects at one path are a class, with a signature file.
type findIndexer struct {
	builder              *hierarchy.Builder
	open                 []int // classes of the objects around the next value, from the record down
	classes              int
	classOf              perField[int]    // of the objects at a field; that of the parent once there are too many
	seedOf               perField[uint64] // of the hashes of a field's values
	fields, fieldClasses []byte
	begun                bool // the builder has begun the current record
}

func findKind() indexKind {
	return indexKind{"find", nil, func([]*caseResolver) indexer { return new(findIndexer) }}
}

func (x *findIndexer) reset() {
	*x = findIndexer{builder: hierarchy.NewBuilder(), open: []int{hierarchy.Root}}
	x.classOf.make = func(*field) int {
		if x.classes++; x.classes >= maxClasses {
			return x.innermost()
		}
		return x.builder.NewClass(x.innermost())
	}
	x.seedOf.make = func(f *field) uint64 {
		x.fields, x.fieldClasses = store.AppendField(x.fields, f.name), store.AppendInt(x.fieldClasses, x.innermost())
		return xxh3.HashString(f.name)
	}
}

func (x *findIndexer) size() int { return x.builder.Size() }

// hashValue hashes a value that is in canonical form if it looks like a number.
// One hash so serves both for the number 1.0 and for the string "1.0".
func hashValue(seed uint64, value []byte) uint32 { return uint32(xxh3.HashSeed(value, seed)) }

func (x *findIndexer) innermost() int { return x.open[len(x.open)-1] }

func (x *findIndexer) beginRecord() {
	if !x.begun {
		x.builder.Begin(hierarchy.Root)
		x.begun = true
	}
}

func (x *findIndexer) begin(f *field) {
	x.beginRecord()
	class := x.classOf.of(f)
	if class != x.innermost() {
		x.builder.Begin(class)
	}
	x.open = append(x.open, class)
}

func (x *findIndexer) end(*field) {
	class := x.innermost()
	if x.open = x.open[:len(x.open)-1]; class != x.innermost() {
		x.builder.End()
	}
}

func (x *findIndexer) value(f *field, text []byte, isNumber bool) {
	x.beginRecord()
	if !isNumber {
		text = canonical(text)
	}
	x.builder.Add(hashValue(x.seedOf.of(f), text))
}

func (x *findIndexer) endRecord() {
	x.beginRecord()
	x.builder.End()
	x.begun = false
}

func (x *findIndexer) write(ctx context.Context, w *store.Writer, segment int) error {
	w.Put(sectionName("fields", segment), x.fields)
	w.Put(sectionName("field-classes", segment), x.fieldClasses)
	w.Section(sectionName("hierarchy", segment))
	return x.builder.Write(ctx, w)
}
