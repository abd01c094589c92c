package grep

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/retrieve/scope"
)

// A File is one to search.
type File struct {
	folder *folder // nil for a file that was named
	name   string  // from the folder's root, or as it was named
	rooted string  // of a file that was named, its path from the root of its index, if that was looked for
	size   int64   // when it was listed; 0 if that is not known
	stream bool    // it is standard input, a pipe or a device

	// What an index says of the file, as long as that has this stamp.
	stamp    walk.Stamp
	spans    []span // hold every match; nil for the whole file
	ruledOut bool   // it holds no match

	// Under Options.Decoded, how its index reads files, and the text if the index has stored that.
	reading *corpus.Options
	stored  func() (_ io.ReaderAt, size int64)
	skipped string // or why the index found no text, which may have taken another program to learn
}

// Name returns the file's path from the index of its [Root], with slashes, and after the root's Prefix.
func (f *File) Name() string {
	if f.folder != nil {
		return f.folder.prefix + f.name
	}
	return cmp.Or(f.rooted, f.name)
}

// Path returns the file's path in the caller's terms.
func (f *File) Path() string {
	switch {
	case f.folder != nil:
		return f.folder.Path(f.name)
	case f.stream && f.name == Stdin:
		return "<stdin>"
	}
	return f.name
}

// location returns the path at which to open the file.
func (f *File) location() string {
	if f.folder == nil {
		return f.name
	}
	return f.folder.Root + string(filepath.Separator) + filepath.FromSlash(f.name)
}

// A batch is the files that a worker takes at once.
type batch struct {
	files []File
	place int // in the order of the output, from 1; 0 for any
}

// A batch is large enough to make handing it over cheap, and small enough to keep the workers equally busy.
const (
	batchFiles = 32
	batchBytes = 1 << 20
)

// send hands files to the workers. Calls that are ordered must not overlap.
func (r *run) send(files []File, ordered bool) error {
	files = slices.DeleteFunc(files, r.isDouble)
	r.addToReport(Report{Files: int64(len(files))})
	for len(files) > 0 {
		n, size := 0, int64(0)
		for ; n < min(len(files), batchFiles) && size < batchBytes; n++ {
			size += files[n].size
		}
		next := batch{files: files[:n]}
		if ordered {
			r.listed++
			next.place = r.listed
		}
		select {
		case r.batches <- next:
			files = files[n:]
		case <-r.ctx.Done():
			return r.ctx.Err()
		}
	}
	return nil
}

func (r *run) addToReport(part Report) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	sum := &r.report
	sum.Files, sum.Indexed = sum.Files+part.Files, sum.Indexed+part.Indexed
	sum.FilesRead, sum.BytesRead = sum.FilesRead+part.FilesRead, sum.BytesRead+part.BytesRead
	sum.Watched, sum.IndexError = sum.Watched || part.Watched, cmp.Or(sum.IndexError, part.IndexError)
	sum.Plan, sum.CheckTime = append(sum.Plan, part.Plan...), sum.CheckTime+part.CheckTime
}

// list sends all the files.
func (r *run) list() error {
	if len(r.Roots) > 0 {
		return r.listRoots()
	}
	return r.listPaths()
}

func (r *run) listPaths() error {
	if len(r.Paths) == 0 {
		return r.listFolder(nil)
	}
	for i, path := range r.Paths {
		if err := r.listPath(r.Paths[i : i+1]); err != nil {
			if _, mistake := errors.AsType[scope.Error](err); mistake || r.ctx.Err() != nil {
				return err
			}
			r.fail(&FileError{Path: path, Name: path, Reason: walk.Cause(err)})
		}
	}
	return nil
}

func (r *run) listPath(path []string) error {
	if path[0] == Stdin && r.Stdin != nil {
		return r.send([]File{{name: Stdin, stream: true}}, true)
	}
	info, err := os.Stat(path[0])
	switch {
	case err != nil:
		return err
	case info.IsDir():
		return r.listFolder(path)
	}
	file := File{name: path[0], size: info.Size(), stream: !info.Mode().IsRegular()}
	// Finding and opening an index takes longer than reading a small file.
	if r.root != nil || r.Decoded && !file.stream || file.size >= batchBytes {
		where, target, err := r.newScope(path)
		if err != nil || len(where.Files) == 0 { // it has just become a folder
			return err
		}
		file.rooted = where.Files[0]
		r.narrowNamed(&file, where, target.Location)
	}
	return r.send([]File{file}, true)
}

// newScope returns the scope of one path, or with none that of the default folder.
func (r *run) newScope(path []string) (_ *scope.Scope, target scope.Target, err error) {
	switch {
	case r.root != nil:
		target = r.root.Target
	case len(path) == 0:
		target, err = scope.NewTarget(".", r.IndexPath)
	default:
		target, err = scope.NewTarget(path[0], r.IndexPath)
	}
	if err != nil {
		return nil, target, err
	}
	where, err := scope.New(target, path, scope.Options{})
	return where, target, err
}

func (r *run) listFolder(path []string) error {
	where, target, err := r.newScope(path)
	if err != nil {
		return err
	}
	if len(where.Files) > 0 { // the target is a file
		return r.listPath([]string{where.Path(where.Files[0])})
	}
	f := &folder{Scope: where, start: where.Dirs[0], indexDir: target.Location.Dir}
	if f.implicit = len(path) == 0 && target.Shard == ""; r.root != nil {
		f.prefix = r.root.Prefix
	}
	files, ok := r.listIndexed(f, target.Location)
	if !ok {
		r.addToReport(Report{Plan: []string{cmp.Or(f.Path(f.start), ".") + ": every file is read"}})
		if files, err = r.walk(f); err != nil {
			return err
		}
	}
	r.Order.sort(files)
	return r.send(files, r.Order.By != Unsorted)
}

// walk finds the files of a folder. It returns them if they must be sorted, and otherwise sends them as it goes.
func (r *run) walk(f *folder) (all []File, err error) {
	var mutex sync.Mutex
	err = walk.Walk(r.ctx, f.Root, f.start, r.selector.walkOptions(f), nil, func(dir *walk.Dir) error {
		if dir.Err != nil {
			r.failIn(f, walk.Skipped{Name: dir.Path, Reason: walk.Cause(dir.Err)})
		}
		for _, entry := range dir.Skipped {
			r.failIn(f, walk.Skipped{Name: segment.Join(dir.Path, entry.Name), Reason: entry.Reason})
		}
		files := make([]File, 0, len(dir.Files))
		for _, found := range dir.Files {
			file := File{folder: f, name: segment.Join(dir.Path, found.Name), size: found.Size}
			if !r.selector.isTooLarge(found.Size) && !r.selector.isOutput(&file, found.Changed) {
				files = append(files, file)
			}
		}
		if r.Order.By == Unsorted {
			return r.send(files, false)
		}
		mutex.Lock()
		defer mutex.Unlock()
		all = append(all, files...)
		return nil
	})
	return all, err
}

// failIn reports an entry that a walk left out. As in ripgrep, pipes and devices are passed over in silence.
func (r *run) failIn(f *folder, entry walk.Skipped) {
	if !entry.IsSpecial() && !r.isDouble(File{folder: f, name: entry.Name}) {
		r.fail(&FileError{Path: cmp.Or(f.Path(entry.Name), "."), Name: f.prefix + entry.Name, Reason: entry.Reason})
	}
}
