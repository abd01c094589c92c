package scope

import (
	"path"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/files/filetype"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
)

// A nameTest tests the names of the files in one folder. If it is nil, none passes.
type nameTest = func(name string) bool

// newFilter returns the filter of the files that pass all the options. What depends only on a folder is decided once
// for all its files.
func (s *Scope) newFilter(opts Options) (walk.Filter, error) {
	var filters []walk.Filter
	if under := strings.TrimPrefix(path.Clean("/"+opts.Under), "/"); under != "" {
		filters = append(filters, atOrUnder([]string{under}))
	}
	if len(s.only) > 0 {
		filters = append(filters, atOrUnder(s.only))
	}
	if len(opts.Globs) > 0 {
		globs, err := walk.CompileGlobs(opts.Globs)
		if err != nil {
			return nil, Error(err.Error())
		}
		filters = append(filters, s.matching(globs))
	}
	if len(opts.Types) > 0 {
		types, err := filetype.NewFilter(opts.Types)
		if err != nil {
			return nil, Error(err.Error())
		}
		test := types.KeepsName
		filters = append(filters, func(string) nameTest { return test })
	}
	return allOf(filters), nil
}

func anyName(string) bool { return true }

// allOf returns the filter of the files that pass each of several.
func allOf(filters []walk.Filter) walk.Filter {
	return func(dir string) (all nameTest) {
		for _, filter := range filters {
			first, second := all, filter(dir)
			if all = second; second == nil {
				return nil
			}
			if first != nil {
				all = func(name string) bool { return first(name) && second(name) }
			}
		}
		if all == nil {
			return anyName
		}
		return all
	}
}

// atOrUnder returns the filter of the files that are among some paths, or lie under one.
func atOrUnder(paths []string) walk.Filter {
	return func(dir string) nameTest {
		var names []string
		for _, path := range paths {
			if index.Under(path, dir) {
				return anyName
			}
			if parent, name := index.Split(path); parent == dir {
				names = append(names, name)
			}
		}
		if names == nil {
			return nil
		}
		return func(name string) bool { return slices.Contains(names, name) }
	}
}

// matching returns the filter of the files that globs select, as seen from any of the scope's paths.
func (s *Scope) matching(globs *walk.Globs) walk.Filter {
	filters := make([]walk.Filter, len(s.paths))
	for i, path := range s.paths {
		filters[i] = globs.In(path.globbed)
	}
	return func(dir string) (some nameTest) {
		for i, top := range s.names {
			if !index.Under(top, dir) {
				continue
			}
			switch first, second := some, filters[i](strings.TrimPrefix(dir[len(top):], "/")); {
			case first == nil:
				some = second
			case second != nil:
				some = func(name string) bool { return first(name) || second(name) }
			}
		}
		return some
	}
}
