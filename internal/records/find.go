package records

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/internal/hierarchy"
	"github.com/sigsearch/sigsearch/internal/store"
)

// maxAlternatives is the most fields for which a wildcard is worth filtering by.
const maxAlternatives = 256

// FindStats counts what [File.Find] did.
type FindStats struct {
	hierarchy.Stats
	Records, Objects int // in the file; the objects include the records
	Drops            int // records read, as their signatures passed
	Matches          int
}

// Find calls visit with each record that meets every condition, in the file's
// order. A condition is path=value, or a bare item where the records have them.
func (f *File) Find(ctx context.Context, conditions []string, visit func(Record) error) (FindStats, error) {
	var stats FindStats
	err := f.with(ctx, kind{"find", newFindIndexer}, func(ix *index) error {
		h, err := hierarchy.Open(ix.file)
		if err != nil {
			return err
		}
		if stats = (FindStats{Records: ix.records(), Objects: h.Objects()}); stats.Records == 0 {
			return nil
		}
		parsed, filters, err := f.resolve(ix, conditions)
		if err != nil {
			return err
		}
		drops, work, err := h.Retrieve(filters)
		if err != nil {
			return err
		}
		stats.Stats, stats.Drops = work, len(drops)
		v := newVerifier(parsed)
		err = f.readRecords(ix, drops, func(r Record) error {
			clear(v.met)
			if r.reader.parser.one(r.text, v) != nil {
				return r.reader.changed()
			}
			if slices.Contains(v.met, false) {
				return ctx.Err()
			}
			stats.Matches++
			return cmp.Or(visit(r), ctx.Err())
		})
		if err == nil && stats.Matches == 0 && v.respelt != "" {
			f.note(fmt.Sprintf("text is compared as it is written, and some records have %q", v.respelt))
		}
		return err
	})
	return stats, err
}

// A condition asks for a value in any field that fits a path.
type condition struct {
	path         string
	text, number []byte // the value as written, and as a JSON number would be reported
}

// resolve parses the conditions, and returns the filters that they give.
func (f *File) resolve(ix *index, texts []string) ([]condition, []hierarchy.Condition, error) {
	var names []string
	var classes []int
	err := ix.decode("fields", func(d *store.Decoder) {
		for d.More() && !d.Failed() {
			names, classes = append(names, string(d.Field())), append(classes, d.Int())
		}
	})
	if err != nil {
		return nil, nil, err
	}
	var conditions []condition
	var filters []hierarchy.Condition
	for _, text := range texts {
		c, err := parseCondition(text, names)
		if err != nil {
			return nil, nil, fmt.Errorf("%s: %w", f.name, err)
		}
		var filter hierarchy.Condition
		for i, name := range names {
			if fits(c.path, name) {
				filter = append(filter, hierarchy.Term{Class: classes[i], Hash: hashValue(xxh3.HashString(name), c.number)})
			}
		}
		if conditions = append(conditions, c); len(filter) <= maxAlternatives {
			filters = append(filters, filter)
		}
	}
	return conditions, filters, nil
}

// parseCondition divides text at the first "=" that has a known path before it,
// so that keys and values may both hold one.
func parseCondition(text string, names []string) (condition, error) {
	text = string(composed([]byte(text)))
	known := func(path string) bool {
		return slices.ContainsFunc(names, func(name string) bool { return name != "" && fits(path, name) })
	}
	newCondition := func(path, value string) condition { return condition{path, []byte(value), canonical([]byte(value))} }
	for i := range len(text) {
		if text[i] == '=' && known(text[:i]) {
			return newCondition(text[:i], text[i+1:]), nil
		}
	}
	path, _, hasPath := strings.Cut(text, "=")
	switch {
	case slices.Contains(names, "") && (!hasPath || len(names) == 1):
		return newCondition("", text), nil
	case len(names) == 0:
		return condition{}, fmt.Errorf("its records hold no values to compare with %q", text)
	case !hasPath:
		return condition{}, fmt.Errorf("%q names no field: write FIELD=VALUE, or %q for any field", text, "**="+text)
	}
	return condition{}, unknownField(path, names)
}

// A verifier notes which conditions a record meets.
type verifier struct {
	flat
	conditions []condition
	about      perField[[]int] // the conditions whose paths a field fits
	met        []bool
	respelt    string // an item that holds a wanted number as text, spelt another way
}

func newVerifier(conditions []condition) *verifier {
	v := &verifier{conditions: conditions, met: make([]bool, len(conditions))}
	v.about.make = func(f *field) (about []int) {
		for i, c := range conditions {
			if fits(c.path, f.name) {
				about = append(about, i)
			}
		}
		return about
	}
	return v
}

func (v *verifier) value(f *field, text []byte, isNumber bool) {
	for _, i := range *v.about.of(f) {
		wanted := v.conditions[i].text
		if isNumber {
			wanted = v.conditions[i].number
		}
		if bytes.Equal(text, wanted) {
			v.met[i] = true
		} else if !isNumber && v.respelt == "" && bytes.Equal(canonical(text), v.conditions[i].number) {
			v.respelt = string(appendItem(nil, f.name, text))
		}
	}
}
