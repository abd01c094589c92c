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
}

// CompileGlobs compiles patterns in gitignore syntax, with {a,b} for a choice. A pattern includes
// the files it matches, or after a ! excludes files and whole folders. The last that matches wins.
// The patterns of anyCase come after the others, and match letters in either case.
func CompileGlobs(patterns []string, anyCase ...string) (*Globs, error) {
	globs := new(Globs)
	for i, pattern := range slices.Concat(patterns, anyCase) {
		globs.list.IgnoreCase = i >= len(patterns)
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

// Selective reports whether a file that no pattern matches is left out.
func (g *Globs) Selective() bool { return g.selective }

// Match judges one entry, which is reached through folders: Matched includes it, and Negated excludes it.
func (g *Globs) Match(folders []string, name string, isDir bool) ignore.Verdict {
	return g.list.Match(folders, name, isDir)
}

// In returns the test of the files in a folder that the user named, by their
// slash-separated paths from it. As in ripgrep, globs see the folder as it was
// given, less any ./ or current folder at the start of a path, and they never
// exclude the folder itself. If given is empty, they see only the path from it.
func (g *Globs) In(given string) func(path string) bool {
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
	reachesCurrent := g.verdict(folders, aboveCurrent) != ignore.Negated
	return func(file string) bool {
		from := folders
		if rest, inCurrent := strings.CutPrefix(file, toCurrent); inCurrent && toCurrent != "" {
			if from, file = nil, rest; !reachesCurrent {
				return false
			}
		}
		verdict := g.verdict(from, file)
		return verdict == ignore.Matched || verdict == ignore.Unmatched && !g.selective
	}
}

func withSlash(path string) string { return strings.TrimRight(filepath.ToSlash(path), "/") + "/" }

// verdict judges each folder on the way from start to a file, and then the file, if the path has one.
func (g *Globs) verdict(start []string, path string) ignore.Verdict {
	folders := append(make([]string, 0, 16), start...)
	for path != "" {
		name, rest, isDir := strings.Cut(path, "/")
		if verdict := g.list.Match(folders, name, isDir); verdict == ignore.Negated || !isDir {
			return verdict
		}
		folders, path = append(folders, name), rest
	}
	return ignore.Unmatched
}
