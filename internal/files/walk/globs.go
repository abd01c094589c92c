package walk

import (
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/files/ignore"
)

// Globs selects files by path, as ripgrep's -g does.
type Globs struct {
	list      ignore.List
	selective bool // some pattern includes, so a file that none matches is left out
	excludes  bool // some pattern does
}

// CompileGlobs compiles patterns in gitignore syntax, with {a,b} for a choice. A pattern includes
// the files it matches, or after a ! excludes files and whole folders. The last that matches wins.
// The patterns of anyCase come after the others, and match letters in either case.
func CompileGlobs(patterns []string, anyCase ...string) (*Globs, error) {
	globs := new(Globs)
	for i, pattern := range slices.Concat(patterns, anyCase) {
		globs.list.IgnoreCase = i >= len(patterns)
		excludes := strings.HasPrefix(pattern, "!")
		globs.selective, globs.excludes = globs.selective || !excludes, globs.excludes || excludes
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

// Selective reports whether a file that no pattern matches is left out.
func (g *Globs) Selective() bool { return g.selective }

// Match judges one entry, which is reached through folders: Matched includes it, and Negated excludes it.
func (g *Globs) Match(folders []string, name string, isDir bool) ignore.Verdict {
	return g.list.Match(folders, name, isDir)
}

// A Filter chooses files folder by folder, given each folder's slash-separated path. It must be safe for
// concurrent use.
type Filter func(dir string) ignore.Names

// Keeps tests one file by its path.
func (f Filter) Keeps(file string) bool {
	dir, name := path.Split(file)
	return f(strings.TrimSuffix(dir, "/")).Has(name)
}

// In returns the filter of the files in a folder that the user named, by their
// paths from it. As in ripgrep, globs see the folder as it was
// given, less any ./ or current folder at the start of a path, and they never
// exclude the folder itself. If given is empty, they see only the path from it.
func (g *Globs) In(given string) Filter {
	start, toCurrent := "", "" // each is empty or ends with a slash
	if given != "" {
		start = strings.TrimPrefix(withSlash(given), "./")
	}
	if filepath.IsAbs(given) {
		current, _ := os.Getwd() // without one, no path starts with it
		if current, err := filepath.EvalSymlinks(current); err == nil {
			if rest, inside := strings.CutPrefix(start, withSlash(current)); inside {
				start = rest
			} else if rest, above := strings.CutPrefix(withSlash(current), start); above {
				toCurrent = rest
			}
		}
	}
	folders := strings.Split(start, "/")
	folders = folders[:len(folders)-1]
	aboveCurrent, _ := path.Split(strings.TrimSuffix(toCurrent, "/"))
	_, reachesCurrent := g.descend(slices.Clone(folders), aboveCurrent)
	chooser := ignore.NewChooser(&g.list, !g.selective)
	return func(dir string) ignore.Names {
		const usualDepth = 16 // so many folders fit on the stack
		way := append(make([]string, 0, usualDepth), folders...)
		if toCurrent != "" {
			if rest, inCurrent := strings.CutPrefix(dir+"/", toCurrent); inCurrent {
				if way, dir = way[:0], rest; !reachesCurrent {
					return ignore.Names{}
				}
			}
		}
		way, reached := g.descend(way, dir)
		if !reached {
			return ignore.Names{}
		}
		return chooser.In(way)
	}
}

func withSlash(path string) string { return strings.TrimRight(filepath.ToSlash(path), "/") + "/" }

// descend appends the folders of dir, and reports whether none of those is excluded.
func (g *Globs) descend(folders []string, dir string) (_ []string, reached bool) {
	for dir != "" {
		name, rest, _ := strings.Cut(dir, "/")
		if g.excludes && g.list.Match(folders, name, true) == ignore.Negated {
			return nil, false
		}
		folders, dir = append(folders, name), rest
	}
	return folders, true
}
