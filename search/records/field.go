package records

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// A field is a path of keys from the record down; arrays are no part of it. The
// record itself is the field with no name, and bare items are its values.
type field struct {
	id       int // counts from 0, in the order first seen
	name     string
	children map[string]*field
}

// A visitor is told what one record holds, in document order.
type visitor interface {
	// begin and end enclose an object nested in the record.
	begin(f *field)
	end(f *field)
	// value reports a scalar, whose text is valid only during the call. Text comes
	// composed, and a JSON number in its canonical form.
	value(f *field, text []byte, isNumber bool)
}

// A schema is the fields that a parser has met.
type schema struct {
	fields []*field
	size   int // in bytes, with what visitors keep for each field
}

func newSchema() *schema { return &schema{fields: []*field{{}}} }

func (s *schema) root() *field { return s.fields[0] }

func (s *schema) child(parent *field, key []byte) *field {
	if f, ok := parent.children[string(key)]; ok {
		return f
	}
	f := &field{id: len(s.fields), name: string(composed(key))}
	if parent.id != 0 {
		f.name = parent.name + "." + f.name
	}
	const fieldSize, mapSize = 256, 256
	if s.size += fieldSize + len(key) + 4*len(f.name); parent.children == nil {
		parent.children, s.size = map[string]*field{}, s.size+mapSize
	}
	parent.children[string(key)], s.fields = f, append(s.fields, f)
	return f
}

// perField holds something for each field, made when it is first asked for.
type perField[T any] struct {
	make   func(*field) T
	fields []*field // by id, which a new schema uses again
	values []T
}

func (p *perField[T]) of(f *field) T {
	if f.id >= len(p.fields) || p.fields[f.id] != f {
		p.add(f)
	}
	return p.values[f.id]
}

func (p *perField[T]) add(f *field) {
	for len(p.fields) <= f.id {
		p.fields, p.values = append(p.fields, nil), append(p.values, *new(T))
	}
	p.fields[f.id], p.values[f.id] = f, p.make(f)
}

// fits reports whether a field's name fits a path, in which * stands for one key
// and ** for any number of them.
func fits(path, name string) bool {
	if !strings.Contains(path, "*") {
		return path == name
	}
	// reached[i] says whether the steps so far can use up the first i keys.
	keys := strings.Split(name, ".")
	reached := make([]bool, len(keys)+1)
	reached[0] = true
	for step := range strings.SplitSeq(path, ".") {
		if step == "**" {
			for i := range keys {
				reached[i+1] = reached[i+1] || reached[i]
			}
			continue
		}
		for i, key := range slices.Backward(keys) {
			reached[i+1] = reached[i] && (step == "*" || step == key)
		}
		reached[0] = false
	}
	return reached[len(keys)]
}

// unknownField explains that no field fits a path, and suggests the nearest.
func unknownField(path string, names iter.Seq[string]) error {
	first := ""
	for name := range names {
		if first = cmp.Or(first, name); strings.HasPrefix(strings.ToLower(name), strings.ToLower(path)+".") {
			return fmt.Errorf("%q holds objects, not values: name a field inside it, such as %q", path, name)
		}
	}
	wanted, anyDepth := strings.CutPrefix(strings.ToLower(path), "**.")
	best, bestEdits := "", -1
	consider := func(suggestion, compared string, penalty int) {
		edits := levenshtein.ComputeDistance(wanted, strings.ToLower(compared)) + penalty
		if suggestion != "" && (bestEdits < 0 || edits < bestEdits) {
			best, bestEdits = suggestion, edits
		}
	}
	for name := range names {
		// The last key alone finds a field that was asked for at the wrong depth.
		key := name[strings.LastIndexByte(name, '.')+1:]
		if anyDepth && key != "" {
			consider("**."+key, key, 0)
		}
		consider(name, name, 0)
		consider(name, key, 1)
	}
	if best == "" {
		return fmt.Errorf("there is no field %q: the records hold only bare items", path)
	}
	if strings.Trim(path, "0123456789") == "" && strings.Trim(best, "0123456789") != "" {
		return fmt.Errorf("there is no field %q: the first is %q; --no-header names CSV columns 1, 2, …", path, first)
	}
	return fmt.Errorf("there is no field %q: did you mean %q?", path, best)
}
