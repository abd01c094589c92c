package grep

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/files/filetype"
	"github.com/sigsearch/sigsearch/internal/files/ignore"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/retrieve/scope"
)

// A selector is a compiled [Selection].
type selector struct {
	*Selection
	globs   *walk.Globs
	types   *filetype.Filter
	under   string
	started time.Time
	current func() string // the current folder, with slashes and a final one
}

func newSelector(selection *Selection) (_ *selector, err error) {
	s := &selector{Selection: selection, under: strings.TrimPrefix(path.Clean("/"+selection.Under), "/")}
	s.started = time.Now()
	s.current = sync.OnceValue(func() string {
		current, _ := os.Getwd() // without one, globs see absolute paths whole
		current, _ = filepath.EvalSymlinks(current)
		return index.SlashedDir(current)
	})
	isEmpty := func(glob string) bool { return glob == "" } // which ripgrep disregards
	globs := slices.DeleteFunc(slices.Clone(s.Globs), isEmpty)
	if s.globs, err = walk.CompileGlobs(globs, s.AnyCaseGlobs...); err != nil {
		return nil, err
	}
	known := s.KnownTypes
	if known == nil {
		known = filetype.All
	}
	s.types, err = filetype.NewFilterOf(known, s.Types)
	return s, err
}

// A folder is one that the caller named.
type folder struct {
	*scope.Scope
	start    string // its path from Root
	indexDir string
	prefix   string // as in [Root]
	implicit bool   // no path was given, so globs see the paths from the folder
}

// rest returns the way from the folder to a path at or under it.
func (f *folder) rest(name string) string { return strings.TrimPrefix(name[len(f.start):], "/") }

// walkOptions returns the options of a walk that finds the selected files of a folder.
func (s *selector) walkOptions(f *folder) walk.Options {
	opts := walk.Options{
		NoIgnore: s.NoIgnore, Follow: s.Follow, Ignore: s.Ignore,
		Choose: func(dir string) walk.Chooser { return s.chooser(f, dir) },
	}
	if s.AsIndexed {
		opts.Exclude = f.indexDir
	}
	return opts
}

// chooser judges the entries of a directory in ripgrep's order: by globs, ignore files, types and last by a dot.
// So a glob brings back an ignored file, and a type a hidden one.
func (s *selector) chooser(f *folder, dir string) walk.Chooser {
	depth := 1 // of the entries
	if rest := f.rest(dir); rest != "" {
		depth += 1 + strings.Count(rest, "/")
	}
	folders, usual := s.globFolders(f, dir), walk.Options{Hidden: s.Hidden}
	return func(name string, isDir bool, ignored ignore.Verdict) bool {
		if s.MaxDepth != nil && (depth > *s.MaxDepth || isDir && depth == *s.MaxDepth) {
			return false
		}
		if s.under != "" {
			if entry := path.Join(dir, name); !index.Under(s.under, entry) && !index.Under(entry, s.under) {
				return false
			}
		}
		if s.AsIndexed && (!usual.Wants(name, isDir, ignored) || !isDir && !s.types.Keeps(name)) {
			return false
		}
		if verdict := s.globs.Match(folders, name, isDir); verdict != ignore.Unmatched {
			return verdict == ignore.Matched
		}
		if ignored == ignore.Unmatched && s.IgnoreRules != nil {
			ignored = s.IgnoreRules.Match(folders, name, isDir)
		}
		if ignored == ignore.Matched || !isDir && (s.globs.Selective() || !s.types.Keeps(name)) {
			return false
		}
		return s.Hidden || !strings.HasPrefix(name, ".") || ignored == ignore.Negated || !isDir && s.types.Selective()
	}
}

// globFolders returns the path of a directory as globs see it: as it is printed, less ./ or the current folder.
func (s *selector) globFolders(f *folder, dir string) []string {
	if len(s.Globs)+len(s.AnyCaseGlobs) == 0 && s.IgnoreRules == nil {
		return nil
	}
	seen := f.rest(dir)
	if !f.implicit {
		seen = f.Path(dir)
	}
	isAbs := filepath.IsAbs(seen)
	if seen = index.SlashedDir(seen); isAbs {
		seen = strings.TrimPrefix(seen, s.current())
	}
	if seen = strings.TrimPrefix(seen, "./"); seen == "" || seen == "/" {
		return nil
	}
	return strings.Split(seen[:len(seen)-1], "/")
}

// A keeper applies a selection to the files that an index lists in a folder. The index has applied the ignore files.
type keeper struct {
	*selector
	folder   *folder
	choosers map[string]walk.Chooser // by directory; nil for one that is left out
}

func (k keeper) in(dir string) walk.Chooser {
	choose, known := k.choosers[dir]
	if !known {
		if dir == k.folder.start || k.keeps(dir, true) {
			choose = k.chooser(k.folder, dir)
		}
		k.choosers[dir] = choose
	}
	return choose
}

// keeps judges a path from the root.
func (k keeper) keeps(name string, isDir bool) bool {
	dir, base := index.Split(name)
	choose := k.in(dir)
	return choose != nil && choose(base, isDir, ignore.Negated)
}

// keepOf returns those of some entries of a segment that are selected.
func (k keeper) keepOf(seg index.LiveSegment, entries bitset.Set) bitset.Set {
	if len(k.Globs)+len(k.AnyCaseGlobs)+len(k.Types)+len(k.under) == 0 && k.MaxDepth == nil {
		return entries
	}
	kept := slices.Clone(entries)
	for run := range seg.Runs() {
		if !bitset.AnyInRange(kept, run.First, run.End) {
			continue
		}
		choose := k.in(run.Dir)
		for file := run.First; file < run.End; {
			end := seg.FileEnd(file)
			if choose == nil || !choose(seg.Name(file), false, ignore.Negated) {
				bitset.ClearRange(kept, file, end)
			}
			file = end
		}
	}
	return kept
}

// findsSameFiles reports whether an index with these settings lists every file that the selection starts from,
// and no other.
func (s *selector) findsSameFiles(settings index.Settings) bool {
	return settings.SameFiles(index.Settings{Hidden: s.Hidden, NoIgnore: s.NoIgnore, Follow: s.Follow}) &&
		s.hasUsualRules()
}

// findsMoreFiles reports whether the selection starts from every file that an index with these settings lists,
// so that only what that leaves out need be searched for.
func (s *selector) findsMoreFiles(settings index.Settings) bool {
	// A ! rule may have brought a hidden file into the index, which without the rules only Hidden selects.
	ignoresLess := s.NoIgnore == settings.NoIgnore || s.NoIgnore && s.Hidden && s.Ignore == ignore.Options{}
	return ignoresLess && (s.Hidden || !settings.Hidden) && !s.Follow && !settings.Follow && s.hasUsualRules()
}

func (s *selector) hasUsualRules() bool {
	return (s.NoIgnore || s.Ignore == ignore.Options{}) && s.IgnoreRules == nil && s.MaxFileSize == nil
}

func (s *selector) isSelective() bool { return s.globs.Selective() || s.types.Selective() }

// mayAddFiles reports whether a walk could find more than such an index lists: the content of .git, the files that
// a glob or type brings back, and faulty links.
func (s *selector) mayAddFiles() bool {
	return !s.AsIndexed && (s.Hidden || s.Follow || s.isSelective())
}

func (s *selector) isTooLarge(size int64) bool { return s.MaxFileSize != nil && size > *s.MaxFileSize }

// isOutput reports whether a file is Selection.Output. It asks the system only if the file has that size, or has
// changed since about the start of the search.
func (s *selector) isOutput(file *File, changed int64) bool {
	const coarsestClock = 3 * time.Second
	if s.Output == nil || file.size != s.Output.Size() && changed < s.started.Add(-coarsestClock).UnixNano() {
		return false
	}
	info, err := os.Stat(file.location())
	return err == nil && os.SameFile(info, s.Output)
}
