package corpus

import (
	"path"
	"slices"
)

// Globs selects files by name.
type Globs struct{ patterns []string }

// CompileGlobs compiles patterns.
func CompileGlobs(patterns []string) (*Globs, error) { return &Globs{patterns}, nil }

// Match reports whether the file is selected.
func (g *Globs) Match(relPath string) bool {
	return len(g.patterns) == 0 || slices.ContainsFunc(g.patterns, func(pattern string) bool {
		ok, _ := path.Match(pattern, path.Base(relPath))
		return ok
	})
}
