package search

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
)

// A scope is the paths to search with one index, placed under its root.
type scope struct {
	index.Scope
	index *Index
	root  string
	paths []namedPath
	names []string // of the paths, from the root
}

// scopes returns the one scope of a search of this index.
func (x *Index) scopes(opts Options) ([]*scope, error) {
	s := &scope{index: x, root: x.location.Root}
	for _, given := range opts.Paths {
		path, err := newNamedPath(given)
		if err != nil {
			return nil, err
		}
		if !s.add(path) {
			return nil, queryErrorf("%s is outside %s: search it by itself", given, x.Root())
		}
	}
	if len(opts.Paths) == 0 {
		s.add(x.opened)
		s.paths[0].globbed = ""
		if x.opened.given == "." {
			s.paths[0].given = ""
		}
	}
	return []*scope{s}, s.finish(opts, nil)
}

// scopes returns a scope for each index that exists, and as few as can be for the other paths.
func (all Indexes) scopes(opts Options) (scopes []*scope, err error) {
	if len(all) == 0 || len(opts.Paths) > 0 {
		return nil, queryErrorf("open an index at each path to search, and leave Options.Paths empty")
	}
	var folders []namedPath // so far
	for _, x := range all {
		path := x.opened
		// A file is shown under the first path that holds it, whichever index has it.
		if i := slices.IndexFunc(folders, path.isIn); i >= 0 {
			path.given = folders[i].join(relative(folders[i].absolute, path.absolute))
		} else if path.isDir {
			folders = append(folders, path)
		}
		join := func(s *scope) bool {
			return (s.index.location == x.location || !x.Exists() && !s.index.Exists()) && s.add(path)
		}
		if !slices.ContainsFunc(scopes, join) {
			scopes = append(scopes, &scope{index: x, root: x.location.Root, paths: []namedPath{path}})
		}
	}
	for _, s := range scopes {
		if err := s.finish(opts, s.nestedPaths(scopes)); err != nil {
			return nil, err
		}
	}
	return scopes, nil
}

// add adds a path, if it lies under the root. Without an index, the root rises until it does.
func (s *scope) add(path namedPath) bool {
	root := s.root
	for ; !index.Within(root, path.absolute); root = filepath.Dir(root) {
		if root == filepath.Dir(root) {
			return false
		}
	}
	if root != s.root && s.index.Exists() {
		return false
	}
	s.root, s.paths = root, append(s.paths, path)
	return true
}

// nestedPaths returns the paths of other scopes that lie in a folder of this
// one, from its root. Their files are searched there, and not here too.
func (s *scope) nestedPaths(scopes []*scope) (nested []string) {
	at := slices.Index(scopes, s)
	for i, other := range scopes {
		for _, path := range other.paths {
			holds := func(own namedPath) bool { return path.isIn(own) && (own.absolute != path.absolute || i < at) }
			if i != at && slices.ContainsFunc(s.paths, holds) {
				nested = append(nested, relative(s.root, path.absolute))
			}
		}
	}
	return nested
}

// finish fills in the index.Scope, without the files at or under the excluded paths.
func (s *scope) finish(opts Options, excluded []string) error {
	s.Hidden, s.NoIgnore, s.Follow = opts.Hidden, opts.NoIgnore, opts.Follow
	for _, path := range s.paths {
		name := relative(s.root, path.absolute)
		if s.names = append(s.names, name); path.isDir {
			s.Dirs = append(s.Dirs, name)
		} else if !slices.Contains(excluded, name) {
			s.Files = append(s.Files, name)
		}
	}
	if len(opts.Globs)+len(excluded) == 0 {
		return nil
	}
	globs, err := walk.CompileGlobs(opts.Globs)
	if err != nil {
		return &QueryError{Message: err.Error()}
	}
	selected := make([]func(string) bool, len(s.paths))
	for i, path := range s.paths {
		selected[i] = globs.In(path.globbed)
	}
	s.Keep = func(name string) bool {
		if slices.ContainsFunc(excluded, func(path string) bool { return index.Under(path, name) }) {
			return false
		}
		for i, dir := range s.names {
			if index.Under(dir, name) && selected[i](strings.TrimPrefix(name[len(dir):], "/")) {
				return true
			}
		}
		return false
	}
	return nil
}

// shown returns a file's path in the caller's terms: under the first of the paths that holds it.
func (s *scope) shown(name string) string {
	for i, dir := range s.names {
		if index.Under(dir, name) {
			return s.paths[i].join(strings.TrimPrefix(name[len(dir):], "/"))
		}
	}
	return index.Location{Root: s.root}.Path(name)
}

// relative returns the way from a folder to a path at or under it, with slashes.
func relative(folder, path string) string {
	return strings.TrimPrefix(filepath.ToSlash(path[len(folder):]), "/")
}

// A namedPath is a path that the caller gave.
type namedPath struct {
	given, absolute string
	globbed         string // what globs see before the paths of its files
	isDir           bool
}

func newNamedPath(path string) (namedPath, error) {
	absolute, isDir, err := index.Resolve(path)
	return namedPath{path, absolute, path, isDir}, err
}

// isIn reports whether the path is another, or lies under it.
func (p namedPath) isIn(other namedPath) bool { return index.Within(other.absolute, p.absolute) }

// join returns the path of something under a folder, in the caller's terms.
func (p namedPath) join(rest string) string {
	rest = filepath.FromSlash(rest)
	if p.given == "" || rest == "" || os.IsPathSeparator(p.given[len(p.given)-1]) {
		return p.given + rest
	}
	return p.given + string(filepath.Separator) + rest
}
