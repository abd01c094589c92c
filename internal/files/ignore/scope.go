package ignore

import (
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/internal/files/rawfile"
)

// Markers is a bit set that says which ignore files a directory holds, and whether it holds .git.
type Markers uint8

// markerNames are in the order of the bits of Markers. The ignore files come in order of precedence.
var markerNames = [...]string{".rgignore", ".ignore", ".gitignore", ".git"}

const (
	gitignore = 2 // its place in markerNames, which is also the last of a Scope's chains

	// Repository marks a directory that holds .git.
	Repository Markers = 1 << 3
	// Any makes Enter look for every name, where the directory has not been listed.
	Any Markers = 1<<len(markerNames) - 1
)

// MarkerOf returns the marker of an entry, which is 0 for most.
func MarkerOf(name string) Markers {
	if strings.HasPrefix(name, ".") {
		for bit, marker := range markerNames {
			if name == marker {
				return 1 << bit
			}
		}
	}
	return 0
}

// layer is one ignore file, linked to the one of its kind that it overrides.
type layer struct {
	list  func() *List
	depth int // the number of folders above the names that its patterns start from
	outer *layer
}

// Options leave out some kinds of ignore files, as ripgrep's --no-ignore-* flags do. The zero value heeds all.
type Options struct {
	NoDot        bool // .ignore and .rgignore
	NoGit        bool // .gitignore, and the two below
	NoExclude    bool // .git/info/exclude
	NoGlobal     bool // the user's own gitignore
	NoParent     bool // those above the folder where a walk starts; see [Scope.Start]
	NoRequireGit bool // git's files count outside a repository too
	AnyCase      bool // patterns match letters in either case
}

// tree is what all the scopes of one root share.
type tree struct {
	Options
	folders []string // of the root's real path
	global  string   // the user's own gitignore
}

// Scope is the ignore files in force in one directory. It is immutable, and the nil Scope ignores nothing.
type Scope struct {
	tree         *tree
	chains       [gitignore + 1]*layer
	inRepository bool
	fingerprint  uint64
}

// Above returns the rules that root inherits: those of the folders above it, and the user's own.
func Above(root string, opts Options) (*Scope, error) {
	root, err := rawfile.Abs(root)
	if err == nil {
		root, err = filepath.EvalSymlinks(root)
	}
	if err != nil {
		return nil, err
	}
	dir := filepath.VolumeName(root) + string(filepath.Separator)
	t := &tree{folders: split(filepath.ToSlash(root[len(filepath.VolumeName(root)):]))}
	if t.Options = opts; !opts.NoGlobal && !opts.NoGit {
		t.global = readGlobal()
	}
	// The user's rules count even outside a repository, since there may be one further down.
	scope := &Scope{tree: t, fingerprint: xxh3.HashString(t.global)}
	if opts.NoRequireGit {
		scope.inRepository, scope.chains[gitignore] = true, t.newLayer(t.global, 0, nil)
	}
	for depth, name := range t.folders {
		scope = scope.enter(dir, depth, "/"+strings.Join(t.folders[depth:], "/"), Any)
		dir = filepath.Join(dir, name)
	}
	return scope, nil
}

// Start returns the rules that the first folder of a walk inherits, given all those above it.
func (s *Scope) Start() *Scope {
	if s == nil || !s.tree.NoParent {
		return s
	}
	next := &Scope{tree: s.tree, inRepository: s.inRepository}
	if s.inRepository {
		next.chains[gitignore] = s.tree.newLayer(s.tree.global, 0, nil)
	}
	return next
}

func (t *tree) newLayer(content string, depth int, outer *layer) *layer {
	parse := func() *List {
		list := &List{IgnoreCase: t.AnyCase}
		list.AddFile(content)
		return list
	}
	return &layer{list: sync.OnceValue(parse), depth: depth, outer: outer}
}

func split(path string) []string {
	return strings.FieldsFunc(path, func(r rune) bool { return r == '/' })
}

// Enter returns the rules of a directory, given those it inherits. The directory is opened as
// dir, lies at the slash-separated path from the root, and holds no other markers than these.
func (s *Scope) Enter(dir, path string, markers Markers) *Scope {
	if s == nil || markers&Any == 0 {
		return s
	}
	return s.enter(dir, len(s.tree.folders)+len(split(path)), path, markers)
}

// enter adds the ignore files of dir. It fingerprints them by content, so that touching or copying them
// changes nothing, and by their place as seen from the root, so that the tree can be moved.
func (s *Scope) enter(dir string, depth int, place string, markers Markers) *Scope {
	next := *s
	push := func(chain int, content string) {
		for _, part := range [...]uint64{uint64(chain), xxh3.HashString(place), xxh3.HashString(content)} {
			next.fingerprint = rawfile.Mix(next.fingerprint, part)
		}
		next.chains[chain] = s.tree.newLayer(content, depth, next.chains[chain])
	}
	if markers&Repository != 0 && !s.tree.NoGit {
		if exclude, ok := readExclude(dir); ok {
			if next.inRepository = true; !s.tree.NoRequireGit {
				next.chains[gitignore] = nil
				push(gitignore, s.tree.global)
			}
			if !s.tree.NoExclude {
				push(gitignore, exclude)
			}
		}
	}
	for chain := range next.chains {
		heeded := !s.tree.NoDot
		if chain == gitignore {
			heeded = next.inRepository && !s.tree.NoGit
		}
		if markers&(1<<chain) != 0 && heeded {
			if content := readFile(filepath.Join(dir, markerNames[chain])); content != "" {
				push(chain, content)
			}
		}
	}
	return &next
}

// Fingerprint changes whenever the rules do.
func (s *Scope) Fingerprint() uint64 {
	if s == nil {
		return 0
	}
	return s.fingerprint
}

// Matcher judges the entries of one directory.
type Matcher struct {
	layers  []*layer // the strongest first
	folders []string
}

// At returns the Matcher of the directory at the slash-separated path from the root, whose rules s is.
func (s *Scope) At(path string) Matcher {
	var m Matcher
	if s == nil {
		return m
	}
	for _, l := range s.chains {
		for ; l != nil; l = l.outer {
			m.layers = append(m.layers, l)
		}
	}
	if m.layers != nil {
		m.folders = slices.Concat(s.tree.folders, split(path))
	}
	return m
}

// Match returns Matched for an entry that is ignored, and Negated for one that is expressly kept.
func (m Matcher) Match(name string, isDir bool) Verdict {
	for _, l := range m.layers {
		if verdict := l.list().Match(m.folders[l.depth:], name, isDir); verdict != Unmatched {
			return verdict
		}
	}
	return Unmatched
}

const maxFileSize = 4 << 20

// readFile returns the content of a file of rules or settings. That is "" if it is missing, unreadable,
// oversized or not regular, so rules that cannot be read hide nothing.
func readFile(path string) string {
	info, err := rawfile.Stat(path)
	if err != nil || info.Kind != rawfile.Regular || info.Size > maxFileSize {
		return ""
	}
	handle, err := rawfile.Open(path)
	if err != nil {
		return ""
	}
	defer handle.Close()
	content := make([]byte, info.Size)
	n, err := handle.ReadAt(content, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return ""
	}
	return string(content[:n])
}
