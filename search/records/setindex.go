package records

// A segment of the index for Nearest and Pairs has a dictionary of its items, which are numbered
// from the commonest down. An item is "field=value", or bare. The other sections are:
//
//	sets.N      each record's items in ascending order (32 bits each)
//	set-ends.N  0, and then for each record how many items sets.N has up to its end (32 bits each)
//	tree.N      the SG-tree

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

// A coding maps items to the bits of a signature. With few enough items each has its own bit, and a signature
// is exact. Otherwise the commonest items have half of the bits to themselves and the others share the rest, so
// what the tree finds must be checked against the real sets.
type coding struct{ items int }

func (c coding) exact() bool { return c.items < maxSetWidth }

// width leaves at least one bit for items that only a query has.
func (c coding) width() int { return min(64*signature.Words(c.items+1), maxSetWidth) }

// code superimposes on s the bits of some items. Those that the segment lacks are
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

// load returns the tree of n sets.
func (c coding) load(n int, set func(i int) []uint32) (*stree.Tree, error) {
	sigs := signature.File{Width: c.width(), Words: make([]uint64, n*signature.Words(c.width()))}
	sizes := make([]int, n)
	for i := range n {
		c.code(sigs.At(i), set(i))
		sizes[i] = len(set(i))
	}
	return stree.Load(sigs, sizes, stree.Options{})
}

// A setIndexer turns records into sets of items, and builds their SG-tree.
type setIndexer struct {
	ignoreNesting
	ignore []*caseResolver

	prefixes   perField[[]byte] // of a field's items; nil if it is ignored
	fields     []byte
	items      dictionary
	counts     []uint32 // of each item
	item       []byte   // a buffer
	sets, ends []uint32
}

func (f *File) setKind() indexKind {
	newIndexer := func(ignore []*caseResolver) indexer { return &setIndexer{ignore: ignore} }
	return indexKind{fmt.Sprintf("sets %q", f.opts.Ignore), f.opts.Ignore, newIndexer}
}

func (x *setIndexer) reset() {
	*x = setIndexer{ignore: x.ignore, items: newDictionary(), ends: []uint32{0}}
	x.prefixes.make = func(f *field) []byte {
		x.fields = store.AppendField(x.fields, f.name)
		prefix := appendItem([]byte{}, f.name, nil)
		for _, s := range x.ignore {
			spelt, ok := spell(s.typed+".**", f.name)
			if ok && f.name != "" && s.accept(strings.TrimSuffix(spelt, ".**")) {
				prefix = nil
			}
		}
		return prefix
	}
}

func (x *setIndexer) size() int {
	const (
		itemSize   = 48  // its slots, end, count and rank
		recordSize = 160 // its entries while the tree is loaded, beside two copies of its signature
	)
	signatures := 2 * coding{x.items.len()}.width() / 8
	return 2*len(x.items.text) + itemSize*x.items.len() + 8*len(x.sets) + (recordSize+signatures)*len(x.ends)
}

func (x *setIndexer) value(f *field, text []byte, _ bool) {
	prefix := x.prefixes.of(f)
	if prefix == nil {
		return
	}
	x.item = append(append(x.item[:0], prefix...), text...)
	number := x.items.add(x.item)
	if int(number) == len(x.counts) {
		x.counts = append(x.counts, 0)
	}
	x.counts[number]++
	x.sets = append(x.sets, number)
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

func (x *setIndexer) endRecord() { x.ends = append(x.ends, uint32(len(x.sets))) }

func (x *setIndexer) write(ctx context.Context, w *store.Writer, segment int) error {
	w.Put(sectionName("fields", segment), x.fields)
	byCount, rank := make([]uint32, x.items.len()), make([]uint32, x.items.len())
	for i := range byCount {
		byCount[i] = uint32(i)
	}
	slices.SortFunc(byCount, func(a, b uint32) int {
		return cmp.Or(cmp.Compare(x.counts[b], x.counts[a]), cmp.Compare(a, b))
	})
	for i, number := range byCount {
		rank[number] = uint32(i)
	}
	x.items.write(w, segment, byCount, rank)
	c, sets, ends := coding{len(rank)}, x.sets[:0], x.ends
	for i, item := range x.sets {
		x.sets[i] = rank[item]
	}
	for i, start := 1, uint32(0); i < len(ends); i++ {
		set := x.sets[start:ends[i]]
		slices.Sort(set)
		sets = append(sets, slices.Compact(set)...)
		start, ends[i] = ends[i], uint32(len(sets))
	}
	x.reset() // the tree needs the dictionary's memory
	putNumbers(w, sectionName("sets", segment), sets)
	putNumbers(w, sectionName("set-ends", segment), ends)
	tree, err := interruptible(ctx, func() (*stree.Tree, error) {
		return c.load(len(ends)-1, func(i int) []uint32 { return sets[ends[i]:ends[i+1]] })
	})
	if err != nil {
		return err
	}
	w.Section(sectionName("tree", segment))
	_, err = tree.WriteTo(w)
	return err
}

// withSets is [File.withIndex] for the index of sets.
func (f *File) withSets(ctx context.Context, use func(*index) error) error {
	return f.withIndex(ctx, f.setKind(), func(ix *index) error {
		if i := slices.Index(ix.Ignored, ""); i >= 0 && ix.records() > 0 {
			err := unknownField(f.opts.Ignore[i], ix.fieldNames(ctx))
			return fmt.Errorf("%s: %w", f.name, cmp.Or(ix.namesErr, err))
		}
		return use(ix)
	})
}

// A setSegment is an open segment of an index of sets. Its records count from 0.
type setSegment struct {
	coding
	file       *store.File
	first      int // the number in the file of its first record
	dictionary storedDictionary
	sets       list
	tree       *stree.Tree
}

func (ix *index) setSegment(segment int) (p *setSegment, err error) {
	p = &setSegment{file: ix.file, first: ix.Firsts[segment], dictionary: ix.dictionary(segment)}
	p.items, p.sets = p.dictionary.len(), list{ix.section("set-ends", segment), ix.section("sets", segment), 4}
	p.tree, err = stree.Open(ix.section("tree", segment))
	return p, err
}

func (ix *index) eachSetSegment(ctx context.Context, visit func(*setSegment) error) error {
	return ix.eachSegment(ctx, func(segment int) error {
		p, err := ix.setSegment(segment)
		if err != nil {
			return err
		}
		return visit(p)
	})
}

// set appends the items of a record.
func (p *setSegment) set(items []uint32, record uint32) ([]uint32, error) {
	stored, err := p.sets.at(record)
	for ; len(stored) >= 4; stored = stored[4:] {
		items = append(items, binary.LittleEndian.Uint32(stored))
	}
	return items, err
}

// shared counts the items of a sorted set that a record has too.
func (p *setSegment) shared(a []uint32, record uint32) (shared int, err error) {
	b, err := p.sets.at(record)
	for len(a) > 0 && len(b) >= 4 {
		switch item := binary.LittleEndian.Uint32(b); {
		case a[0] < item:
			a = a[1:]
		case a[0] > item:
			b = b[4:]
		default:
			a, b, shared = a[1:], b[4:], shared+1
		}
	}
	return shared, err
}
