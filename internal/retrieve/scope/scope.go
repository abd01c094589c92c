// Package scope decides which files a search covers. It groups the paths that the caller named by the index
// that serves them, filters their files, and turns the index's file names back into the caller's paths.
package scope

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/index"
)

// A Target is a file or folder to search, and where its index is or would be.
type Target struct {
	Location index.Location
	// Shard, if set, is the name under which a cluster knows the target. Paths start with it, also for globs.
	Shard string
	// Only, if not empty, narrows the target to these files and folders, from its root.
	Only []string

	path namedPath
}

// NewTarget finds the nearest index at or above a path, unless indexPath names one.
func NewTarget(path, indexPath string) (Target, error) {
	location, err := index.Find(path, indexPath)
	if err != nil {
		return Target{}, err
	}
	named, err := newNamedPath(path)
	return Target{Location: location, path: named}, err
}

// Options choose among the files of the folders. They are those of package search.
type Options struct {
	Under                    string
	Types, Globs             []string
	Hidden, NoIgnore, Follow bool
}

// An Error is a mistake in the paths or options.
type Error string

func (e Error) Error() string { return string(e) }

// A Scope is the files to search with one index.
type Scope struct {
	index.Scope
	// Target says which of the targets given to [Group] has the index.
	Target int
	// Root is the folder that file names are relative to: the index's root, or without an index
	// a folder that holds all the paths.
	Root string

	location index.Location
	paths    []namedPath
	names    []string // of the paths, from Root
	only     []string // as in Target
}

// New returns the scope of some paths under a target's index. With no paths it is that of the target itself.
func New(target Target, paths []string, opts Options) (*Scope, error) {
	s := &Scope{location: target.Location, Root: target.Location.Root}
	for _, given := range paths {
		path, err := newNamedPath(given)
		if err != nil {
			return nil, err
		}
		if !s.add(path) {
			return nil, Error(fmt.Sprintf("%s is outside %s: search it by itself", given, target.Location.Root))
		}
	}
	if len(paths) == 0 {
		s.add(target.path)
		s.paths[0].globbed = ""
		if target.path.given == "." {
			s.paths[0].given = ""
		}
		if s.only = target.Only; target.Shard != "" {
			s.paths[0].given, s.paths[0].globbed = target.Shard, target.Shard
		}
	}
	return s, s.finish(opts)
}

// Group returns a scope for each index that exists, and as few as possible for the targets that have none.
// Where paths nest, a file may be in several.
func Group(targets []Target, opts Options) (scopes []*Scope, err error) {
	var folders []namedPath // seen so far
	for number, target := range targets {
		path, location := target.path, target.Location
		// A file is shown under the first path that holds it, whichever index has it.
		if i := slices.IndexFunc(folders, path.isIn); i >= 0 {
			path.given = folders[i].join(relative(folders[i].absolute, path.absolute))
		} else if path.isDir {
			folders = append(folders, path)
		}
		join := func(s *Scope) bool {
			return (s.location == location || !location.Exists() && !s.location.Exists()) && s.add(path)
		}
		if !slices.ContainsFunc(scopes, join) {
			s := &Scope{Target: number, Root: location.Root, location: location, paths: []namedPath{path}}
			scopes = append(scopes, s)
		}
	}
	for _, s := range scopes {
		if err := s.finish(opts); err != nil {
			return nil, err
		}
	}
	return scopes, nil
}

// add adds a path, if it lies under the root. Without an index, the root moves up until it does.
func (s *Scope) add(path namedPath) bool {
	root := s.Root
	for ; !index.Contains(root, path.absolute); root = filepath.Dir(root) {
		if root == filepath.Dir(root) {
			return false
		}
	}
	if root != s.Root && s.location.Exists() {
		return false
	}
	s.Root, s.paths = root, append(s.paths, path)
	return true
}

// finish fills in the index.Scope.
func (s *Scope) finish(opts Options) error {
	s.Hidden, s.NoIgnore, s.Follow = opts.Hidden, opts.NoIgnore, opts.Follow
	for _, path := range s.paths {
		name := relative(s.Root, path.absolute)
		if s.names = append(s.names, name); path.isDir {
			s.Dirs = append(s.Dirs, name)
		} else {
			s.Files = append(s.Files, name)
		}
	}
	if len(opts.Globs)+len(opts.Types)+len(opts.Under)+len(s.only) == 0 {
		return nil
	}
	var err error
	s.Keep, err = s.newFilter(opts)
	return err
}

// Path returns a file's path in the caller's terms: under the first of the paths that holds it.
func (s *Scope) Path(name string) string {
	for i, dir := range s.names {
		if index.Under(dir, name) {
			return s.paths[i].join(strings.TrimPrefix(name[len(dir):], "/"))
		}
	}
	return index.Location{Root: s.Root}.Path(name)
}
