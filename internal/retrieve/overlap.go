package retrieve

import (
	"context"
	"slices"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/retrieve/scope"
)

// RemoveDoubles narrows the views of some folders so that no file is in two of them, and none is lost. There is
// a tree for each folder.
//
// It goes by files and not by directories, since an outer index may hold hidden files or archives that an inner
// one leaves out. A file stays with a folder that gets text from it; of those, with one that reaches it without
// a link; and then with the innermost, whose language is the one that was chosen for it.
func RemoveDoubles(ctx context.Context, folders []Folder, trees []*scope.Tree) error {
	var overlapping []int
	for i, tree := range trees {
		if tree.Overlaps(trees) {
			overlapping = append(overlapping, i)
		}
	}
	// Only the files of directories that several folders have need a closer look.
	dirs := map[string]*sharedDir{}
	for _, i := range overlapping {
		folders[i].filterView(func(name string) fileFilter {
			path, _ := trees[i].Dir(name)
			if dir := dirs[path]; dir == nil {
				dirs[path] = &sharedDir{first: i}
			} else if dir.first != i && dir.owners == nil {
				dir.owners = map[string]claim{}
			}
			return nil
		})
	}
	eachSharedFile := func(i int, keep func(owners map[string]claim, base string, c claim) bool) *index.View {
		return folders[i].filterView(func(name string) fileFilter {
			path, linked := trees[i].Dir(name)
			owners := dirs[path].owners
			if owners == nil {
				return nil
			}
			return func(base string, text textState) bool {
				return keep(owners, base, claim{i, name, text, linked, len(trees[i].Root())})
			}
		})
	}
	for _, i := range overlapping {
		eachSharedFile(i, func(owners map[string]claim, base string, c claim) bool {
			owner, taken := owners[base]
			if taken && !folders[i].Snapshot.Settings.SameTexts(folders[owner.folder].Snapshot.Settings) {
				owner.settle(ctx, folders, base)
				c.settle(ctx, folders, base)
			}
			if !taken || c.beats(owner) {
				owner = c
			}
			owners[base] = owner
			return true
		})
	}
	for _, i := range overlapping {
		folders[i].View = eachSharedFile(i, func(owners map[string]claim, base string, _ claim) bool {
			return owners[base].folder == i
		})
	}
	return ctx.Err()
}

// A sharedDir is a directory of the folder first. If other folders have it too, owners says which gets each file.
type sharedDir struct {
	first  int
	owners map[string]claim
}

// A textState says whether a folder gets text from a file.
type textState uint8

const (
	noText textState = iota
	hasText
	mayHaveText // it is stale
)

// A claim says how one folder sees a file.
type claim struct {
	folder int
	dir    string // from its root
	text   textState
	linked bool
	depth  int // of its root
}

func (c claim) beats(other claim) bool {
	switch {
	case (c.text == noText) != (other.text == noText):
		return c.text != noText
	case c.linked != other.linked:
		return !c.linked
	}
	return c.depth > other.depth
}

// settle reads a stale file to learn whether it has text, so that its owner does not depend on what is indexed.
func (c *claim) settle(ctx context.Context, folders []Folder, base string) {
	if c.text != mayHaveText {
		return
	}
	s := folders[c.folder].Snapshot
	c.text = noText
	reader := corpus.NewReader(s.Settings.ReadOptions(s.Dir))
	if doc, err := reader.Open(ctx, s.Path(segment.Join(c.dir, base))); err == nil {
		c.text = hasText
		_ = doc.Close() // it was only read
	}
}

// A fileFilter reports whether to keep a file of one directory. A nil one keeps them all.
type fileFilter func(base string, text textState) bool

// filterView returns a copy of the view with the files that the filters of their directories keep.
func (f *Folder) filterView(filterOf func(dir string) fileFilter) *index.View {
	drops := func(name string, text textState) bool {
		dir, base := index.Split(name)
		keep := filterOf(dir)
		return keep != nil && !keep(base, text)
	}
	view := &index.View{LinkDirs: f.View.LinkDirs}
	view.Stale = slices.DeleteFunc(slices.Clone(f.View.Stale), func(file index.StaleFile) bool {
		return drops(file.Path, mayHaveText)
	})
	view.Unreadable = slices.DeleteFunc(slices.Clone(f.View.Unreadable), func(entry walk.Skipped) bool {
		return drops(entry.Name, noText)
	})
	for i, seg := range f.Snapshot.Segments {
		indexed, files := f.View.Indexed[i], slices.Clone(f.View.Skipped[i])
		files.Or(indexed)
		for run := range seg.Runs() {
			if !bitset.AnyInRange(files, run.First, run.End) {
				continue
			}
			keep := filterOf(run.Dir)
			for file := run.First; keep != nil && file < run.End; file = seg.FileEnd(file) {
				text := noText
				if bitset.AnyInRange(indexed, file, seg.FileEnd(file)) {
					text = hasText
				}
				if files.Has(file) && !keep(seg.Name(file), text) {
					bitset.ClearRange(files, file, seg.FileEnd(file))
				}
			}
		}
		view.Add(seg, files)
	}
	return view
}
