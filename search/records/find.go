package records

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/internal/store"
	"github.com/sigsearch/sigsearch/sigindex/hierarchy"
	"github.com/sigsearch/sigsearch/signature"
)

// maxAlternatives is the most fields that a wildcard may stand for in a filter. Beyond that, the condition is
// left to the verifier.
const maxAlternatives = 256

// FindStats counts what [File.Find] did.
type FindStats struct {
	hierarchy.Stats
	Records, Objects int // in the file; the objects include the records
	Drops            int // records that the filter passed, which were read
	Matches          int
}

// Find calls visit with each record that meets every condition, in the file's order,
// and stops at the first error. The conditions are:
//
//	a.b.c=value  the field c of b of a has the value; through an array, any element will do
//	**.c=value   a field c at any depth has it; * stands for exactly one key
//	item         the basket holds the item
//
// Values match exactly, and JSON numbers by value. A field may be named in another letter
// case, if the file spells it in only one.
func (f *File) Find(ctx context.Context, conditions []string, visit func(Record) error) (FindStats, error) {
	var stats FindStats
	err := f.withIndex(ctx, findKind(), func(ix *index) error {
		if stats = (FindStats{Records: ix.records()}); stats.Records == 0 {
			return nil
		}
		parsed := make([]condition, len(conditions))
		for i, text := range conditions {
			var err error
			if parsed[i], err = ix.parseCondition(ctx, text); err != nil {
				return fmt.Errorf("%s: %w", f.name, err)
			}
		}
		drops := signature.New(ix.records())
		err := ix.eachSegment(ctx, func(segment int) error { return ix.retrieve(segment, parsed, drops, &stats) })
		if err != nil {
			return err
		}
		v := newVerifier(parsed)
		numbers := func(yield func(int) error) error {
			for number := range drops.Bits() {
				if err := yield(number); err != nil {
					return err
				}
			}
			return nil
		}
		err = f.readRecords(ctx, ix, numbers, func(r Record) error {
			clear(v.met)
			if r.reader.parser.one(r.text, v) != nil {
				return r.reader.changed()
			}
			if slices.Contains(v.met, false) {
				return nil
			}
			stats.Matches++
			return visit(r)
		})
		if err == nil && stats.Matches == 0 && v.nearMiss != "" {
			f.note(fmt.Sprintf("text is compared as it is written, and some records have %q", v.nearMiss))
		}
		return err
	})
	return stats, err
}

// retrieve sets in drops the records of a segment that may meet the conditions.
func (ix *index) retrieve(segment int, conditions []condition, drops signature.Signature, stats *FindStats) error {
	h, err := hierarchy.Open(ix.section("hierarchy", segment))
	if err != nil {
		return err
	}
	filters, err := ix.filters(segment, conditions)
	if err != nil {
		return err
	}
	records, work, err := h.Retrieve(filters)
	if err != nil {
		return err
	}
	for _, record := range records {
		if record += ix.Firsts[segment]; record >= ix.Firsts[segment+1] {
			return ix.file.Corrupt("a segment has more signatures than records")
		}
		drops.Set(record)
	}
	stats.Objects += h.Objects()
	stats.Drops += len(records)
	stats.SignaturesChecked += work.SignaturesChecked
	stats.SlicesRead += work.SlicesRead
	stats.ObjectsVisited += work.ObjectsVisited
	return nil
}

// filters returns the conditions as the hierarchy of a segment takes them: a hash for each field that a path matches.
func (ix *index) filters(segment int, conditions []condition) ([]hierarchy.Condition, error) {
	filters := make([]hierarchy.Condition, len(conditions))
	data, classesErr := ix.section("field-classes", segment).All()
	classes := store.NewDecoder(data)
	err := ix.eachName(segment, func(name string) bool {
		class := classes.Int()
		for i, c := range conditions {
			if len(filters[i]) <= maxAlternatives && matchesPath(c.path, name) {
				hash := hashValue(xxh3.HashString(name), c.number)
				filters[i] = append(filters[i], hierarchy.Term{Class: class, Hash: hash})
			}
		}
		return true
	})
	if classes.Failed() {
		classesErr = ix.file.Corrupt("a field has no class")
	}
	filters = slices.DeleteFunc(filters, func(c hierarchy.Condition) bool { return len(c) > maxAlternatives })
	return filters, cmp.Or(err, classesErr)
}

// A verifier finds out which conditions a record meets.
type verifier struct {
	ignoreNesting
	conditions []condition
	byField    perField[[]int] // the conditions whose paths match a field
	met        []bool
	nearMiss   string // an item that has a wanted number as text, but spelt another way
}

func newVerifier(conditions []condition) *verifier {
	v := &verifier{conditions: conditions, met: make([]bool, len(conditions))}
	v.byField.make = func(f *field) (matched []int) {
		for i, c := range conditions {
			if matchesPath(c.path, f.name) {
				matched = append(matched, i)
			}
		}
		return matched
	}
	return v
}

func (v *verifier) value(f *field, text []byte, isNumber bool) {
	for _, i := range v.byField.of(f) {
		wanted := v.conditions[i].text
		if isNumber {
			wanted = v.conditions[i].number
		}
		if bytes.Equal(text, wanted) {
			v.met[i] = true
		} else if !isNumber && v.nearMiss == "" && bytes.Equal(canonical(text), v.conditions[i].number) {
			v.nearMiss = string(appendItem(nil, f.name, text))
		}
	}
}
