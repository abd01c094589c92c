package walk

import (
	"errors"
	"io/fs"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/sigsearch/sigsearch/internal/files/ignore"
	"github.com/sigsearch/sigsearch/internal/files/rawfile"
)

// lister is one worker of a walk, with the buffers that it reuses.
type lister struct {
	*walk
	dir      Dir
	children []task
	entries  []entry
	scratch  []byte
	systems  map[uint64]rawfile.FileSystem // by device
}

type entry struct {
	name string
	kind rawfile.Kind
}

// read fills in l.dir, from memory if that still holds, and returns what its subdirectories inherit.
func (l *lister) read(t task) (task, error) {
	dir, location := &l.dir, l.locate(t.path)
	handle, err := rawfile.OpenDir(location)
	if err != nil {
		return task{}, err
	}
	defer handle.Close()
	info, err := handle.Stat()
	if err != nil {
		return task{}, err
	}
	var inherited task
	if l.opts.Follow {
		inherited.parents = &ancestor{info.Identity, t.parents}
	}
	system := l.fileSystem(handle, info.Device)
	info.NoInode = system.Renumbers
	self, recall := fileOf("", info), l.memory != nil && system.FolderTimes
	if recall && l.memory.Recall(t.path, dir) && dir.Stamp == self.Stamp && dir.Markers&FollowedLinks == 0 {
		inherited.rules = t.rules.Enter(location, t.path, ignore.Markers(dir.Markers))
		if l.fingerprint(inherited.rules) == dir.Rules && restatAll(handle, dir.Files) {
			return inherited, nil
		}
	}

	dir.reset(t.path)
	// The clock is read before the listing: a later change then alters the stamp, and an earlier one is listed.
	if self.Changed != 0 && Unsettled(self.Changed, time.Now()) == 0 {
		dir.Stamp = self.Stamp
	}
	if err := l.list(handle); err != nil {
		return task{}, &fs.PathError{Op: "list", Path: location, Err: err}
	}
	inherited.rules = t.rules.Enter(location, t.path, ignore.Markers(dir.Markers))
	dir.Rules = l.fingerprint(inherited.rules)
	l.classify(handle, inherited.rules.At(t.path), inherited.parents)
	return inherited, nil
}

// fileSystem describes a directory's file system. It costs a system call only for the first on each device.
func (l *lister) fileSystem(handle rawfile.Dir, device uint64) rawfile.FileSystem {
	system, ok := l.systems[device]
	if !ok {
		system = handle.FileSystem(device)
		l.systems[device] = system
	}
	return system
}

// list reads the entries, sorted by name, and notes the markers among them.
func (l *lister) list(handle rawfile.Dir) error {
	if l.scratch == nil {
		l.scratch = make([]byte, 32<<10)
	}
	l.entries = l.entries[:0]
	err := handle.List(l.scratch, func(name string, kind rawfile.Kind) {
		if kind == rawfile.Unknown {
			info, _ := handle.StatAt(name, false) // on failure it stays unknown, and classify asks again
			kind = info.Kind
		}
		if marker := ignore.MarkerOf(name); marker != 0 && !l.opts.NoIgnore {
			l.dir.Markers |= uint8(marker)
			if marker == ignore.Repository || kind == rawfile.Link {
				l.dir.Markers |= OutsideRules
			}
		}
		l.entries = append(l.entries, entry{name, kind})
	})
	slices.SortFunc(l.entries, func(a, b entry) int { return strings.Compare(a.name, b.name) })
	return err
}

// classify sorts the entries that are wanted into files, subdirectories and those passed over.
func (l *lister) classify(handle rawfile.Dir, rules ignore.Matcher, parents *ancestor) {
	dir := &l.dir
	dir.Files = slices.Grow(dir.Files, len(l.entries))
	wants := l.opts.Wants
	if l.opts.Choose != nil {
		wants = l.opts.Choose(dir.Path)
	}
	dir.Markers |= Complete
	for _, e := range l.entries {
		isLink := e.kind == rawfile.Link
		if isLink && !l.opts.Follow {
			if dir.Markers&UnfollowedLinks == 0 && wants(e.name, true, rules.Match(e.name, true)) {
				if target, err := handle.StatAt(e.name, true); err == nil && target.Kind == rawfile.Directory {
					dir.Markers |= UnfollowedLinks
				}
			}
			continue
		}
		info, err := rawfile.Info{Kind: e.kind}, error(nil)
		if isLink {
			dir.Markers |= FollowedLinks
			info, err = handle.StatAt(e.name, true)
		}
		if isDir := info.Kind == rawfile.Directory; !wants(e.name, isDir, rules.Match(e.name, isDir)) {
			dir.Markers &^= Complete
			continue
		}
		if e.kind == rawfile.Regular || e.kind == rawfile.Unknown {
			info, err = handle.StatAt(e.name, false)
		}
		reason := ""
		switch {
		case isLink && err != nil:
			reason = "broken link: " + Cause(err)
		case err != nil:
			dir.Stamp = 0
			if !errors.Is(err, fs.ErrNotExist) {
				reason = Unreadable(err)
			}
		case info.Kind == rawfile.Regular:
			dir.Files = append(dir.Files, fileOf(e.name, info))
			if info.NoInode && dir.Stamp != 0 { // such file systems may keep a directory's times through a rename
				dir.Stamp = Stamp(rawfile.Mix(uint64(dir.Stamp), info.Inode))
			}
		case info.Kind != rawfile.Directory:
			reason = NotRegular(info.Kind)
			if e.kind == rawfile.Regular { // a mount hides the file, and can go without a change to the directory
				dir.Stamp = 0
			}
		case isLink && parents.contains(info.Identity):
			reason = "link loop: it leads back to a folder above"
		case l.isExcluded(handle, e.name, isLink):
			dir.Markers &^= Complete
		default:
			dir.Subdirs = append(dir.Subdirs, e.name)
		}
		if reason != "" {
			dir.Skipped = append(dir.Skipped, Skipped{e.name, reason})
		}
	}
}

// Wants reports whether an entry is neither ignored nor hidden. As in ripgrep, a ! rule brings back a hidden name too.
func (o Options) Wants(name string, isDir bool, ignored ignore.Verdict) bool {
	if isDir && (name == ".git" || name == ".sigsearch") {
		return false
	}
	if ignored != ignore.Unmatched {
		return ignored == ignore.Negated
	}
	return o.Hidden || name[0] != '.'
}

// isExcluded reports whether an entry is the folder Options.Exclude, which links may give many paths.
func (w *walk) isExcluded(handle rawfile.Dir, name string, isLink bool) bool {
	if w.opts.Exclude == "" || !isLink && !strings.EqualFold(name, w.excludedName()) {
		return false
	}
	excluded, err := rawfile.Stat(w.opts.Exclude)
	if err != nil {
		return false
	}
	info, err := handle.StatAt(name, true)
	return err == nil && info.Identity == excluded.Identity
}

// filesPerWorker is the least number of files worth another goroutine.
const filesPerWorker = 2048

// restatAll stats the files of a cached listing again, and reports whether all are still regular files.
func restatAll(handle rawfile.Dir, files []File) bool {
	shares := len(files) / filesPerWorker
	if shares < 2 {
		return restat(handle, files)
	}
	var failed atomic.Bool
	var group sync.WaitGroup
	for share := range slices.Chunk(files, len(files)/min(shares, runtime.GOMAXPROCS(0))+1) {
		group.Go(func() {
			if !restat(handle, share) {
				failed.Store(true)
			}
		})
	}
	group.Wait()
	return !failed.Load()
}

func restat(handle rawfile.Dir, files []File) bool {
	for i := range files {
		info, err := handle.StatAt(files[i].Name, false)
		if err != nil || info.Kind != rawfile.Regular {
			return false
		}
		files[i] = fileOf(files[i].Name, info)
	}
	return true
}
