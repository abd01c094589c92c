package search

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/walk"
)

// A scope is the paths to search, placed under a root.
type scope struct {
	index.Scope
	root     string
	paths    []namedPath
	names    []string // of the paths, from the root
	explicit bool     // the paths came with the search
}

// newScope places the paths of a search. Without an index, the root rises until
// it has them all.
func (x *Index) newScope(opts Options, indexed bool) (*scope, error) {
	s := &scope{root: x.location.Root, paths: []namedPath{x.opened}, explicit: len(opts.Paths) > 0}
	s.Hidden, s.NoIgnore, s.Follow = opts.Hidden, opts.NoIgnore, opts.Follow
	if s.explicit {
		s.paths = nil
	}
	for _, given := range opts.Paths {
		path, err := newNamedPath(given)
		if err != nil {
			return nil, err
		}
		for s.paths = append(s.paths, path); !index.Within(s.root, path.absolute); s.root = filepath.Dir(s.root) {
			if indexed || s.root == filepath.Dir(s.root) {
				return nil, &QueryError{Message: fmt.Sprintf("%s is outside %s: search it by itself", given, x.location.Root)}
			}
		}
	}
	for _, path := range s.paths {
		name := strings.TrimPrefix(filepath.ToSlash(path.absolute[len(s.root):]), "/")
		if s.names = append(s.names, name); path.isDir {
			s.Dirs = append(s.Dirs, name)
		} else {
			s.Files = append(s.Files, name)
		}
	}
	if len(opts.Globs) > 0 {
		globs, err := walk.CompileGlobs(opts.Globs)
		if err != nil {
			return nil, &QueryError{Message: err.Error()}
		}
		s.Keep = func(name string) bool { return globs.Match(s.globbed(name)) }
	}
	return s, nil
}

// locate returns the first of the paths that a file lies under, and the rest.
func (s *scope) locate(name string) (namedPath, string) {
	for i, dir := range s.names {
		if index.Under(dir, name) {
			return s.paths[i], strings.TrimPrefix(name[len(dir):], "/")
		}
	}
	return namedPath{given: s.root}, name
}

// shown returns a file's path in the caller's terms.
func (s *scope) shown(name string) string {
	path, rest := s.locate(name)
	return path.join(rest)
}

func (s *scope) globbed(name string) string {
	if s.explicit {
		return strings.TrimPrefix(filepath.ToSlash(filepath.Clean(s.shown(name))), "/")
	}
	_, rest := s.locate(name)
	return rest
}

func (s *scope) absolute(name string) string { return namedPath{given: s.root}.join(name) }
