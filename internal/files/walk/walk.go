// Package walk finds the files that ripgrep would search. Given a [Memory] of an earlier
// walk it lists only the directories that changed, and costs one stat a file.
package walk

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/sigsearch/sigsearch/internal/files/ignore"
	"github.com/sigsearch/sigsearch/internal/files/rawfile"
)

// Options say which files are found. The zero value is ripgrep's default.
type Options struct {
	Hidden   bool   // include names that start with a dot, but never .git and .sigsearch
	NoIgnore bool   // disregard ignore files
	Follow   bool   // follow symbolic links
	Exclude  string // absolute path of a folder that is never entered: the index
	// Enter, if set, reports whether to visit a directory that was found, given its path from the root.
	Enter func(dir string) bool

	// A walk with either of these set must have no Memory.

	Ignore ignore.Options
	// Choose, if set, decides in place of Hidden which entries are found. It is called once for each directory.
	Choose func(dir string) Chooser
}

// A Chooser reports whether an entry of one directory is wanted, given what the ignore files say of it.
type Chooser func(name string, isDir bool, ignored ignore.Verdict) bool

// Walk calls visit once for the directory start and for each one under it, a parent before its
// children but otherwise concurrently. The Dir and its slices are reused when visit returns.
// Entries are sorted by name, or else in the order in which memory recalled them. An error from
// visit ends the walk and is returned.
//
// start is relative to root. It is walked even if it is hidden or ignored, under the rules that
// it would have in a walk from root. An entry that vanishes during the walk is left out, though
// a vanished directory may still be among the Subdirs of its parent.
//
// memory may be nil. Otherwise a directory with the Stamp and Rules that it recalls is not listed,
// on a file system known to keep the times of directories: its files are only examined. A directory
// that it reports as unchanged is not even opened, if its Rules hold.
func Walk(ctx context.Context, root, start string, opts Options, memory Memory, visit func(*Dir) error) error {
	w := &walk{root: filepath.Clean(root), opts: opts, memory: memory, visit: visit}
	w.wake.L = &w.mutex
	w.excludedName = sync.OnceValue(func() string {
		target, _ := filepath.EvalSymlinks(opts.Exclude)
		return filepath.Base(cmp.Or(target, opts.Exclude))
	})
	first, err := w.descendTo(start)
	if err != nil {
		return err
	}
	first.rules = first.rules.Start()
	// With a watcher's help the first directory is often the only one, and then no goroutine is needed.
	worker := w.newLister()
	children, err := worker.run(ctx, first)
	if err != nil || len(children) == 0 {
		return err
	}
	w.pending = slices.Clone(children)
	var others sync.WaitGroup
	for range runtime.GOMAXPROCS(0) - 1 {
		others.Go(func() { w.work(ctx, w.newLister()) })
	}
	w.work(ctx, worker)
	others.Wait()
	return w.err
}

// IsUnchanged reports whether a [Walk] from the root would find the root unchanged, and so visit nothing else.
func IsUnchanged(root string, opts Options, memory Memory) bool {
	w := walk{root: root, opts: opts, memory: memory}
	rules, err := w.rulesAbove()
	return err == nil && w.isKnownUnchanged(task{rules: rules.Start()})
}

// walk is what the workers of one Walk share.
type walk struct {
	root         string
	opts         Options
	memory       Memory
	visit        func(*Dir) error
	excludedName func() string

	mutex   sync.Mutex
	wake    sync.Cond
	pending []task // a stack, which keeps it short
	busy    int
	err     error
}

// task is a directory to visit, with what it inherits.
type task struct {
	path    string
	rules   *ignore.Scope
	parents *ancestor
}

// ancestor is a directory and those that it was reached through, kept only when links are followed.
type ancestor struct {
	identity rawfile.Identity
	parent   *ancestor
}

func (l *ancestor) contains(identity rawfile.Identity) bool {
	for ; l != nil; l = l.parent {
		if l.identity == identity {
			return true
		}
	}
	return false
}

// locate returns the name by which the system knows a path of the walk.
func (w *walk) locate(relPath string) string {
	return filepath.Join(w.root, filepath.FromSlash(relPath))
}

// descendTo returns the task for start, with the ignore rules of the folders above it.
func (w *walk) descendTo(start string) (task, error) {
	start = path.Clean(filepath.ToSlash(start))
	if !filepath.IsLocal(start) {
		return task{}, fmt.Errorf("%s is not inside %s", start, w.root)
	}
	if info, err := rawfile.Stat(w.locate(start)); err != nil {
		return task{}, err
	} else if info.Kind != rawfile.Directory {
		return task{}, fmt.Errorf("%s is not a directory", w.locate(start))
	}
	rules, err := w.rulesAbove()
	t := task{rules: rules}
	if err != nil || start == "." {
		return t, err
	}
	for name := range strings.SplitSeq(start, "/") {
		location := w.locate(t.path)
		if info, err := rawfile.Stat(location); err == nil && w.opts.Follow {
			t.parents = &ancestor{info.Identity, t.parents}
		}
		t.rules = t.rules.Enter(location, t.path, ignore.Any)
		t.path = path.Join(t.path, name)
	}
	return t, nil
}

// rulesAbove returns the ignore rules that the root inherits.
func (w *walk) rulesAbove() (*ignore.Scope, error) {
	if w.opts.NoIgnore {
		return nil, nil
	}
	return ignore.Above(w.root, w.opts.Ignore)
}

func (w *walk) newLister() *lister { return &lister{walk: w, systems: map[uint64]rawfile.FileSystem{}} }

// work visits directories until none is left or one of the workers has failed.
func (w *walk) work(ctx context.Context, worker *lister) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for w.err == nil && (len(w.pending) > 0 || w.busy > 0) {
		if len(w.pending) == 0 {
			w.wake.Wait()
			continue
		}
		t := w.pending[len(w.pending)-1]
		w.pending = w.pending[:len(w.pending)-1]
		w.busy++
		w.mutex.Unlock()
		children, err := worker.run(ctx, t)
		w.mutex.Lock()
		w.busy--
		w.pending = append(w.pending, children...)
		w.err = cmp.Or(w.err, err)
		w.wake.Broadcast()
	}
}

// run visits one directory and returns those in it, last first. They are valid until the next call.
func (l *lister) run(ctx context.Context, t task) ([]task, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	dir := &l.dir
	dir.reset(t.path)
	if l.isKnownUnchanged(t) {
		dir.Unchanged = true
		return nil, l.visit(dir)
	}
	inherited, err := l.read(t)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		dir.reset(t.path)
		dir.Err = err
	}
	l.children = l.children[:0]
	for _, name := range slices.Backward(dir.Subdirs) {
		if inherited.path = path.Join(t.path, name); l.opts.Enter == nil || l.opts.Enter(inherited.path) {
			l.children = append(l.children, inherited)
		}
	}
	return l.children, l.visit(dir)
}

func (w *walk) isKnownUnchanged(t task) bool {
	if w.memory == nil {
		return false
	}
	rules, ok := w.memory.Unchanged(t.path)
	// Most directories had no ignore files, and still have none: a new one would have been a change.
	if !ok || rules == w.fingerprint(t.rules) {
		return ok
	}
	return rules == w.fingerprint(t.rules.Enter(w.locate(t.path), t.path, ignore.Any))
}

// fingerprint hashes the ignore rules and the options, so that a listing made under others is never reused.
func (w *walk) fingerprint(rules *ignore.Scope) uint64 {
	var options uint64
	for bit, set := range [...]bool{w.opts.Hidden, w.opts.NoIgnore, w.opts.Follow} {
		if set {
			options |= 1 << bit
		}
	}
	return rawfile.Mix(rules.Fingerprint(), options)
}
