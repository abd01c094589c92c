package ignore

import (
	"cmp"
	"encoding/binary"
	"slices"
	"sync"
)

// Names says which of the files in one folder pass. The zero value passes none.
type Names struct {
	All  bool
	Test func(name string) bool // nil if all pass, or none
}

// Has reports whether a name passes.
func (n Names) Has(name string) bool { return n.All || n.Test != nil && n.Test(name) }

// IsEmpty reports whether it is known that no name passes.
func (n Names) IsEmpty() bool { return !n.All && n.Test == nil }

// And returns the names that pass both.
func (n Names) And(other Names) Names {
	switch {
	case n.All || other.IsEmpty():
		return other
	case other.All || n.IsEmpty():
		return n
	}
	return Names{Test: func(name string) bool { return n.Test(name) && other.Test(name) }}
}

// Or returns the names that pass either.
func (n Names) Or(other Names) Names {
	switch {
	case n.All || other.IsEmpty():
		return n
	case other.All || n.IsEmpty():
		return other
	}
	return Names{Test: func(name string) bool { return n.Test(name) || other.Test(name) }}
}

// A Chooser applies a [List] to all the files of a folder at once. It compares the folder with each pattern only once,
// and that often settles every file, as with src/**. It is safe for concurrent use.
type Chooser struct {
	rules     []rule // those that can match a file, in order
	unmatched bool

	mutex sync.Mutex
	known map[string]Names // by the numbers of the rules that apply, as uvarints; most folders share a few such sets
}

// NewChooser returns a chooser that passes the files that a list matches. Those of which it says nothing pass
// if unmatched is set.
func NewChooser(l *List, unmatched bool) *Chooser {
	rules := slices.Clone(l.others)
	if l.byLastByte != nil {
		rules = append(rules, slices.Concat(l.byLastByte[:]...)...)
	}
	rules = slices.DeleteFunc(rules, func(r rule) bool { return r.dirOnly })
	slices.SortFunc(rules, func(a, b rule) int { return cmp.Compare(a.order, b.order) })
	rules = slices.CompactFunc(rules, func(a, b rule) bool { return a.order == b.order })
	return &Chooser{rules: rules, unmatched: unmatched, known: map[string]Names{}}
}

// In returns the files that pass in a folder, which is reached as in [List.Match].
func (c *Chooser) In(folders []string) Names {
	applying := make([]byte, 0, 32)
	for i := range c.rules {
		if matchFolders(c.rules[i].folders, folders) {
			applying = binary.AppendUvarint(applying, uint64(i))
		}
	}
	c.mutex.Lock()
	defer c.mutex.Unlock()
	names, found := c.known[string(applying)]
	if !found {
		names = c.compile(applying)
		if len(c.known) < mostKnown {
			c.known[string(applying)] = names
		}
	}
	return names
}

// mostKnown limits the memory of a chooser.
const mostKnown = 1 << 10

// compile returns the names that pass some of the rules, whose folders are taken to match.
func (c *Chooser) compile(applying []byte) Names {
	list, otherwise := new(List), c.unmatched
	for len(applying) > 0 {
		i, size := binary.Uvarint(applying)
		r, passes := c.rules[i], c.rules[i].verdict == Matched
		switch applying = applying[size:]; {
		case r.name.matchesAll(): // it overrules all before it
			*list, otherwise = List{}, passes
		case list.count > 0 || passes != otherwise:
			r.folders = nil
			list.insert(r)
		}
	}
	if list.count == 0 {
		return Names{All: otherwise}
	}
	return Names{Test: func(name string) bool {
		verdict := list.Match(nil, name, false)
		return verdict == Matched || verdict == Unmatched && otherwise
	}}
}
