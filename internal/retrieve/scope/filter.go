package scope

import (
	"path"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/files/filetype"
	"github.com/sigsearch/sigsearch/internal/files/ignore"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
)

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
		names := ignore.Names{Test: types.KeepsName}
		filters = append(filters, func(string) ignore.Names { return names })
	}
	return allOf(filters), nil
}

// allOf returns the filter of the files that pass each of several.
func allOf(filters []walk.Filter) walk.Filter {
	return func(dir string) ignore.Names {
		names := ignore.Names{All: true}
		for i := 0; i < len(filters) && !names.IsEmpty(); i++ {
			names = names.And(filters[i](dir))
		}
		return names
	}
}

// atOrUnder returns the filter of the files that are among some paths, or lie under one.
func atOrUnder(paths []string) walk.Filter {
	return func(dir string) ignore.Names {
		var names []string
		for _, path := range paths {
			if index.Under(path, dir) {
				return ignore.Names{All: true}
			}
			if parent, name := index.Split(path); parent == dir {
				names = append(names, name)
			}
		}
		return among(names)
	}
}

func among(names []string) ignore.Names {
	if len(names) == 0 {
		return ignore.Names{}
	}
	return ignore.Names{Test: func(name string) bool { return slices.Contains(names, name) }}
}

// matching returns the filter of the files that globs select, as seen from any of the scope's paths.
func (s *Scope) matching(globs *walk.Globs) walk.Filter {
	filters := make([]walk.Filter, len(s.paths))
	for i, path := range s.paths {
		filters[i] = globs.In(path.globbed)
	}
	return func(dir string) (names ignore.Names) {
		for i, top := range s.names {
			if index.Under(top, dir) {
				names = names.Or(filters[i](strings.TrimPrefix(dir[len(top):], "/")))
			}
		}
		return names
	}
}
