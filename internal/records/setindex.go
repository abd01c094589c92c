package records

// The index for Nearest and Pairs has these sections. Items are numbered from the
// commonest down, and an item is "field=value", or bare.
//
//	coding  the number of items, and the names of the fields
//	items   each item's text, after its length
//	sets    each record's items in ascending order (32 bits each)
//	ends    0, and then for each record where its items end in sets (64 bits each)
//	tree    the SG-tree

import (
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/sigindex/stree"
	"github.com/sigsearch/sigsearch/signature"
)

// maxSetWidth is the widest signature of a set.
const maxSetWidth = 2048

// A coding gives each item a bit. With few enough items each has its own, and a
// signature is the set itself. Otherwise the commonest keep theirs, the others
// share the rest in turn, and the real sets refine what the tree finds.
type coding struct{ items int }

func (c coding) exact() bool { return c.items < maxSetWidth }

// width leaves at least one bit for items that only a query has.
func (c coding) width() int { return min(64*signature.Words(c.items+1), maxSetWidth) }

// code superimposes on s the bits of some items. Those that the file lacks are
// numbered from c.items on.
func (c coding) code(s signature.Signature, items []uint32) {
	own := uint32(c.items)
	if !c.exact() {
		own = maxSetWidth / 2
	}
	for _, item := range items {
		if item >= own {
			item = own + (item-own)%(uint32(c.width())-own)
		}
		s.Set(int(item))
	}
}

func (c coding) load(sets [][]uint32) (*stree.Tree, error) {
	sigs := signature.File{Width: c.width(), Words: make([]uint64, len(sets)*signature.Words(c.width()))}
	sizes := make([]int, len(sets))
	for i, set := range sets {
		c.code(sigs.At(i), set)
		sizes[i] = len(set)
	}
	return stree.Load(sigs, sizes, stree.Options{})
}

type setIndexer struct {
	flat
	ignore   []string
	prefixes perField[[]byte] // of a field's items; nil if it is ignored
	names    []string         // of all fields with values
	numbers  map[string]uint32
	items    []string
	counts   []int
	item     []byte
	open     []uint32
	sets     [][]uint32
}

func (f *File) setKind() kind {
	return kind{fmt.Sprintf("sets %q", f.opts.Ignore), func() indexer {
		x := &setIndexer{ignore: f.opts.Ignore, numbers: map[string]uint32{}}
		x.prefixes.make = func(f *field) []byte {
			x.names = append(x.names, f.name)
			if slices.ContainsFunc(x.ignore, func(path string) bool { return encloses(path, f.name) }) {
				return nil
			}
			return appendItem([]byte{}, f.name, nil)
		}
		return x
	}}
}

// encloses reports whether a field fits a path, or lies inside one that does.
func encloses(path, name string) bool { return name != "" && fits(path+".**", name) }

func (x *setIndexer) value(f *field, text []byte, _ bool) {
	prefix := *x.prefixes.of(f)
	if prefix == nil {
		return
	}
	x.item = append(append(x.item[:0], prefix...), text...)
	number, ok := x.numbers[string(x.item)]
	if !ok {
		number = uint32(len(x.items))
		x.items, x.counts = append(x.items, string(x.item)), append(x.counts, 0)
		x.numbers[x.items[number]] = number
	}
	x.counts[number]++
	x.open = append(x.open, number)
}

// appendItem appends an item's text. The field's name is escaped, so that the key
// "a=b" with the value "c" is not the key "a" with the value "b=c".
func appendItem(b []byte, name string, value []byte) []byte {
	if strings.ContainsAny(name, `=\`) {
		name = strings.ReplaceAll(strings.ReplaceAll(name, `\`, `\\`), "=", `\=`)
	}
	if name != "" {
		b = append(append(b, name...), '=')
	}
	return append(b, value...)
}

func (x *setIndexer) endRecord() {
	x.sets, x.open = append(x.sets, slices.Clone(x.open)), x.open[:0]
}

func (x *setIndexer) write(_ context.Context, w *store.Writer) error {
	for _, path := range x.ignore {
		if len(x.sets) > 0 && !slices.ContainsFunc(x.names, func(name string) bool { return encloses(path, name) }) {
			return unknownField(path, x.names)
		}
	}
	x.numbers = nil
	w.Put("coding", appendList(store.AppendInt(nil, len(x.items)), x.names))
	byCount, rank := make([]uint32, len(x.items)), make([]uint32, len(x.items))
	for i := range byCount {
		byCount[i] = uint32(i)
	}
	slices.SortFunc(byCount, func(a, b uint32) int { return cmp.Or(x.counts[b]-x.counts[a], cmp.Compare(a, b)) })
	var b []byte
	w.Section("items")
	for i, number := range byCount {
		rank[number], b = uint32(i), store.AppendField(b[:0], x.items[number])
		_, _ = w.Write(b) // closing w reports the error
	}
	ends := make([]byte, 8, 8*(len(x.sets)+1))
	w.Section("sets")
	for i, set := range x.sets {
		x.sets[i], b = renumbered(set, rank), b[:0]
		for _, item := range x.sets[i] {
			b = binary.LittleEndian.AppendUint32(b, item)
		}
		_, _ = w.Write(b)
		ends = binary.LittleEndian.AppendUint64(ends, uint64(w.Offset()))
	}
	w.Put("ends", ends)
	tree, err := coding{len(x.items)}.load(x.sets)
	if err != nil {
		return err
	}
	w.Section("tree")
	_, err = tree.WriteTo(w)
	return err
}

// renumbered gives the items of a set new numbers in place, and sorts them.
func renumbered(set, numbers []uint32) []uint32 {
	for i, item := range set {
		set[i] = numbers[item]
	}
	slices.Sort(set)
	return slices.Compact(set)
}

// A setIndex is an open index of sets.
type setIndex struct {
	*index
	coding
	names      []string
	sets, ends store.Section
	tree       *stree.Tree
}

func (f *File) withSets(ctx context.Context, use func(*setIndex) error) error {
	return f.with(ctx, f.setKind(), func(ix *index) error {
		s := &setIndex{index: ix}
		s.sets, _ = ix.file.Section("sets")
		s.ends, _ = ix.file.Section("ends")
		err := ix.decode("coding", func(d *store.Decoder) { s.items, s.names = d.Int(), decodeList(d) })
		if err != nil {
			return err
		}
		tree, _ := ix.file.Section("tree")
		if s.tree, err = stree.Open(tree); err != nil {
			return err
		}
		return use(s)
	})
}

// set appends the items of a record, which counts from 0.
func (s *setIndex) set(items []uint32, record uint32) ([]uint32, error) {
	ends, err := s.ends.Bytes(8*int(record), 16)
	if err != nil {
		return nil, err
	}
	start, end := binary.LittleEndian.Uint64(ends), binary.LittleEndian.Uint64(ends[8:])
	stored, err := s.sets.Bytes(int(start), int(end-start))
	for ; len(stored) >= 4; stored = stored[4:] {
		items = append(items, binary.LittleEndian.Uint32(stored))
	}
	return items, err
}

// usualSetSize is the most items of a set that are read without an allocation.
const usualSetSize = 128

// shared counts the items of a sorted set that a record has too.
func (s *setIndex) shared(a []uint32, record uint32) (int, error) {
	b, err := s.set(make([]uint32, 0, usualSetSize), record)
	n := 0
	for len(a) > 0 && len(b) > 0 {
		switch {
		case a[0] < b[0]:
			a = a[1:]
		case a[0] > b[0]:
			b = b[1:]
		default:
			a, b, n = a[1:], b[1:], n+1
		}
	}
	return n, err
}

// eachItem calls visit with the number and text of every item.
func (s *setIndex) eachItem(visit func(number uint32, item []byte)) error {
	return s.decode("items", func(d *store.Decoder) {
		for number := uint32(0); d.More() && !d.Failed(); number++ {
			visit(number, d.Field())
		}
	})
}
