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
	f := &field{id: len(s.fields), name: string(toNFC(key))}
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

// perField caches a value for each field.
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

// matchesPath reports whether a field's name matches a path, in which * stands for one key and ** for any number.
func matchesPath(path, name string) bool {
	if !strings.Contains(path, "*") {
		return path == name
	}
	return matchKeys(strings.Split(path, "."), name, func(step, key string) bool { return step == key })
}

// matchKeys matches the steps of a path with the keys of a name, as a shell does a pattern with characters.
// It replaces each step that is no wildcard with the key that it equals.
func matchKeys(steps []string, name string, equal func(step, key string) bool) bool {
	keys := strings.Split(name, ".")
	step, resumeStep, resumeKey := 0, -1, 0 // after a mismatch, the last ** takes one more key
	for key := 0; key < len(keys); {
		switch more := step < len(steps); {
		case more && steps[step] == "**":
			step, resumeStep, resumeKey = step+1, step+1, key+1
		case more && steps[step] == "*":
			step, key = step+1, key+1
		case more && equal(steps[step], keys[key]):
			steps[step], step, key = keys[key], step+1, key+1
		case resumeStep < 0:
			return false
		default:
			step, key, resumeKey = resumeStep, resumeKey, resumeKey+1
		}
	}
	return !slices.ContainsFunc(steps[step:], func(step string) bool { return step != "**" })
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
