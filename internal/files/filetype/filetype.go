// Package filetype selects files by the kind that their names show, as ripgrep's -t and -T do.
package filetype

import (
	"fmt"
	"path"
	"slices"
	"strings"
)

// A Type is a kind of file, such as go or markdown.
type Type struct {
	Name  string
	Globs []string // for the last element of a path
}

// A Filter keeps or drops files by their types.
type Filter struct{ kept, dropped []glob }

type glob struct {
	pattern string
	suffix  string // what follows its last wildcard, which rules out most names quickly
}

// NewFilter returns the filter that keeps only the files of the named types, if any are named, and drops those of
// the types whose names follow a !. The name "all" stands for every type.
func NewFilter(names []string) (*Filter, error) {
	filter := &Filter{}
	for _, name := range names {
		globs := &filter.kept
		name, drop := strings.CutPrefix(name, "!")
		if drop {
			globs = &filter.dropped
		}
		types := slices.DeleteFunc(All(), func(t Type) bool { return t.Name != name && name != "all" })
		if len(types) == 0 {
			return nil, fmt.Errorf("unknown file type %q: %s", name, advise(name))
		}
		for _, t := range types {
			for _, pattern := range t.Globs {
				*globs = append(*globs, glob{pattern, pattern[strings.LastIndexAny(pattern, "*]")+1:]})
			}
		}
	}
	return filter, nil
}

// advise names the type of an extension that was given as a type, such as rs for rust.
func advise(name string) string {
	for _, t := range All() {
		if slices.Contains(t.Globs, "*."+strings.TrimLeft(name, "*.")) {
			return "use " + t.Name
		}
	}
	return "`sigsearch search --type-list` lists the types, and a glob chooses any other files"
}

// Keeps reports whether a file passes. Its path has slashes.
func (f *Filter) Keeps(file string) bool {
	name := file[strings.LastIndexByte(file, '/')+1:]
	matches := func(g glob) bool {
		if !strings.HasSuffix(name, g.suffix) {
			return false
		}
		matched, _ := path.Match(g.pattern, name) // a test shows that the patterns are well formed
		return matched
	}
	return (f.kept == nil || slices.ContainsFunc(f.kept, matches)) && !slices.ContainsFunc(f.dropped, matches)
}
