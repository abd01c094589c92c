package grep

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"sync"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/retrieve/scope"
)

// A Root is a folder to search, with the place of its index.
type Root struct {
	Target scope.Target
	// OpenIndex, if set, is called in place of index.Open.
	OpenIndex func() (*index.Snapshot, error)
	// Selection, if set, takes the place of the one in the Options.
	Selection *Selection
	// Prefix is put before the names of the files.
	Prefix string
}

// listRoots sends the files of each root. One that several have goes with the innermost that selects it.
func (r *run) listRoots() error {
	trees := make([]*scope.Tree, len(r.Roots))
	order := make([]int, len(r.Roots))
	for i, root := range r.Roots {
		follow := cmp.Or(root.Selection, &r.Selection).Follow
		trees[i], order[i] = scope.NewResolvedTree(root.Target.Location.Root, follow), i
	}
	slices.SortStableFunc(order, func(a, b int) int { return innerFirst(trees[a].Root(), trees[b].Root()) })
	for _, i := range order {
		r.root, r.listedBy.tree = &r.Roots[i], nil
		if trees[i].Overlaps(trees) {
			r.listedBy.tree = trees[i]
		}
		var err error
		if r.selector, err = newSelector(cmp.Or(r.root.Selection, &r.Selection)); err != nil {
			return scope.Error(err.Error())
		}
		err = r.listPaths()
		if _, mistake := errors.AsType[scope.Error](err); mistake || len(r.Roots) == 1 || r.ctx.Err() != nil {
			return cmp.Or(err, r.ctx.Err())
		} else if err != nil {
			r.fail(&FileError{Path: r.root.Target.Location.Root, Name: r.root.Prefix, Reason: walk.Cause(err)})
		}
	}
	return nil
}

// innerFirst orders folders by path, but each after those that it holds.
func innerFirst(a, b string) int {
	if index.Contains(a, b) || index.Contains(b, a) {
		return len(b) - len(a)
	}
	return index.ComparePaths(a, b)
}

// listedBy remembers which root has listed each file, where roots overlap.
type listedBy struct {
	tree *scope.Tree // of the root that is being listed; nil if that overlaps no other

	mutex sync.Mutex
	first map[[2]string]listing // by directory and base name
}

type listing struct {
	tree    *scope.Tree
	reading corpus.Options
	hasText bool // for certain
}

// isDouble notes a file of the current root, and reports whether an earlier root has searched it.
func (r *run) isDouble(file File) bool {
	l := &r.listedBy
	if l.tree == nil {
		return false
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	dir, base := index.Split(file.name)
	dir, _ = l.tree.Dir(dir)
	key := [2]string{dir, strings.Clone(base)} // the name may point into an index that is closed before the end
	isIndexed := file.stored != nil || file.stamp != 0 && file.size > 0
	this := listing{l.tree, *cmp.Or(file.reading, &corpus.Options{}), !r.Decoded || isIndexed}
	if first, listed := l.first[key]; listed {
		if first.tree == l.tree {
			return false
		}
		// Other settings may get text from a file that the first root skips, such as an archive.
		if first.hasText || first.reading == this.reading || r.hasText(&file, first.reading) {
			return true
		}
	}
	if l.first == nil {
		l.first = map[[2]string]listing{}
	}
	l.first[key] = this
	return false
}

func (r *run) hasText(file *File, reading corpus.Options) bool {
	doc, err := corpus.NewReader(reading).Open(r.ctx, file.location())
	if err == nil {
		_ = doc.Close() // it was only read
	}
	return err == nil
}
