package engines

import (
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/sigindex"
)

// A Set is the names of the engines that an index holds.
type Set []string

func where(test func(Engine) bool) (names Set) {
	for _, e := range table() {
		if test(e) {
			names = append(names, e.Name)
		}
	}
	return names
}

// Names returns the set of every engine.
func Names() Set { return where(func(Engine) bool { return true }) }

// Defaults returns the engines of a new index.
func Defaults() Set { return where(func(e Engine) bool { return e.Default }) }

// Resolve checks a user's choice of engines, which may include "all", and returns it in the order of the table.
// It adds the inverted index if an engine is built from postings, because a merge gets them from there.
func Resolve(wanted Set) (Set, error) {
	for _, name := range wanted {
		if _, known := Named(name); !known && name != "all" {
			return nil, fmt.Errorf("unknown engine %q: choose from %s, or all", name, strings.Join(Names(), ", "))
		}
	}
	if len(wanted) == 0 {
		return nil, errors.New("no engine to build: name at least one, such as inverted")
	}
	needsPostings := wanted.any(func(e Engine) bool { return e.Input == sigindex.Terms })
	return where(func(e Engine) bool {
		return wanted.Has(e.Name) || wanted.Has("all") || needsPostings && e.Name == Inverted
	}), nil
}

// Has reports whether the set includes an engine.
func (s Set) Has(name string) bool { return slices.Contains(s, name) }

// All yields the lines of the table that the set names, in the set's order.
func (s Set) All() iter.Seq[Engine] {
	return func(yield func(Engine) bool) {
		for _, name := range s {
			if e, known := Named(name); known && !yield(e) {
				return
			}
		}
	}
}

func (s Set) any(test func(Engine) bool) bool {
	for e := range s.All() {
		if test(e) {
			return true
		}
	}
	return false
}

// Preferred returns the engine for a search that names none.
func (s Set) Preferred() string {
	var best Engine
	for e := range s.All() {
		if best.Name == "" || e.Priority > best.Priority {
			best = e
		}
	}
	return best.Name
}

// HasSignatures reports whether some engine is built from the signatures of the blocks.
func (s Set) HasSignatures() bool {
	return s.any(func(e Engine) bool { return e.Input != sigindex.Terms })
}

// StoresRows reports whether a segment keeps the signatures as plain rows, because no engine can stand in for them.
func (s Set) StoresRows() bool {
	return s.HasSignatures() && !s.any(func(e Engine) bool { return e.AsRows != nil })
}

// CopiesRows reports whether writing some engine needs all the signatures in memory.
func (s Set) CopiesRows() bool { return s.any(func(e Engine) bool { return e.Cost.RowTenths > 0 }) }
