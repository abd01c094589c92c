package walk

import (
	"fmt"
	"strings"

	"github.com/sigsearch/sigsearch/internal/ignore"
)

// Globs selects files by path, as ripgrep's -g does. The nil Globs selects every file.
type Globs struct {
	list      ignore.List
	selective bool // some pattern includes, so a file that none matches is left out
}

// CompileGlobs compiles patterns in gitignore syntax, with {a,b} for a choice. A pattern includes
// the files it matches, or after a ! excludes files and whole folders. The last that matches wins.
func CompileGlobs(patterns []string) (*Globs, error) {
	globs := new(Globs)
	for _, pattern := range patterns {
		excludes := strings.HasPrefix(pattern, "!")
		globs.selective = globs.selective || !excludes
		anchored := pattern
		if strings.HasPrefix(strings.TrimPrefix(pattern, "!"), "./") {
			anchored = strings.Replace(pattern, "./", "/", 1)
		}
		if err := globs.list.Add(anchored); err != nil {
			return nil, fmt.Errorf("bad glob %q: %w", pattern, err)
		}
	}
	return globs, nil
}

// Match reports whether the file at the slash-separated relPath is selected.
func (g *Globs) Match(relPath string) bool {
	if g == nil {
		return true
	}
	folders := make([]string, 0, 16)
	for {
		name, rest, isDir := strings.Cut(relPath, "/")
		verdict := g.list.Match(folders, name, isDir)
		if verdict == ignore.Negated {
			return false
		}
		if !isDir {
			return verdict == ignore.Matched || !g.selective
		}
		folders, relPath = append(folders, name), rest
	}
}
