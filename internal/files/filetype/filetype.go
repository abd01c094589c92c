// Package filetype selects files by the kind that their names show, as ripgrep's -t and -T do.
package filetype

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/sigsearch/sigsearch/internal/files/ignore"
)

// A Type is a kind of file, such as go or markdown.
type Type struct {
	Name  string
	Globs []string // for the last element of a path
}

// Define adds to a list of types, as ripgrep's --type-add does. The definition is NAME:GLOB, or
// NAME:include:TYPE,TYPE for the globs of other types.
func Define(types []Type, definition string) ([]Type, error) {
	name, glob, _ := strings.Cut(definition, ":")
	included, includes := strings.CutPrefix(glob, "include:")
	isSign := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsNumber(r) }
	isBadName := name == "" || name == "all" || strings.ContainsFunc(name, isSign)
	if isBadName || glob == "" || strings.Contains(included, ":") {
		return nil, fmt.Errorf("bad type definition %q: write NAME:GLOB, with letters and digits in NAME", definition)
	}
	globs := []string{glob}
	if includes {
		globs = nil
		for other := range strings.SplitSeq(included, ",") {
			at, found := find(types, other)
			if !found {
				return nil, unknown(other)
			}
			globs = append(globs, types[at].Globs...)
		}
	}
	at, found := find(types, name)
	if !found {
		types = slices.Insert(types, at, Type{Name: name})
	}
	types[at].Globs = append(types[at].Globs, globs...)
	return types, nil
}

func find(types []Type, name string) (at int, found bool) {
	return slices.BinarySearchFunc(types, name, func(t Type, name string) int { return strings.Compare(t.Name, name) })
}

// A Filter keeps or drops files by their types.
type Filter struct {
	kept, dropped ignore.List
	selective     bool // some type is kept, so a file of no named type is dropped
}

// NewFilter returns the filter that keeps only the files of the named types, if any are named, and drops those of
// the types whose names follow a !. The name "all" stands for every type.
func NewFilter(names []string) (*Filter, error) { return NewFilterOf(All, names) }

// NewFilterOf is NewFilter for other types than the usual ones. It asks for them only if any are named.
func NewFilterOf(known func() []Type, names []string) (*Filter, error) {
	filter := &Filter{}
	for _, name := range names {
		globs := &filter.kept
		name, drop := strings.CutPrefix(name, "!")
		if filter.selective = filter.selective || !drop; drop {
			globs = &filter.dropped
		}
		types := slices.DeleteFunc(slices.Clone(known()), func(t Type) bool { return t.Name != name && name != "all" })
		if len(types) == 0 {
			return nil, unknown(name)
		}
		for _, t := range types {
			for _, pattern := range t.Globs {
				if err := globs.Add("/" + pattern); err != nil {
					return nil, fmt.Errorf("bad glob %q in the type %s: %w", pattern, t.Name, err)
				}
			}
		}
	}
	return filter, nil
}

// unknown returns the error for a name that is no type. For an extension, such as rs, it names the type.
func unknown(name string) error {
	for _, t := range All() {
		if t.Name != name && slices.Contains(t.Globs, "*."+strings.TrimLeft(name, "*.")) {
			return fmt.Errorf("unknown file type %q: use %s", name, t.Name)
		}
	}
	const advice = "`sigsearch search --type-list` lists the types, and a glob chooses any other files"
	return fmt.Errorf("unknown file type %q: %s", name, advice)
}

// Selective reports whether the filter keeps only the types that were named.
func (f *Filter) Selective() bool { return f.selective }

// Keeps reports whether a file passes. Its path has slashes.
func (f *Filter) Keeps(file string) bool {
	return f.KeepsName(file[strings.LastIndexByte(file, '/')+1:])
}

// KeepsName is Keeps for the last element of a path.
func (f *Filter) KeepsName(name string) bool {
	return (!f.selective || f.kept.Match(nil, name, false) == ignore.Matched) &&
		f.dropped.Match(nil, name, false) != ignore.Matched
}
