package backend

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"iter"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/sigsearch/sigsearch/cmd/internal/registry"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/writer"
	"github.com/sigsearch/sigsearch/search"
)

// relistInterval is how often an idle server looks for folders that have come or gone.
const relistInterval = 10 * time.Second

// ErrNoFolders says that there is nothing for --everywhere to search.
var ErrNoFolders = errors.New("there is no indexed folder to search; `sigsearch index DIR` adds one")

// Everywhere is the Backend of all the folders that the user has indexed, and watches each. It reads their list for
// every call, so folders may come and go. Names are absolute paths.
type Everywhere struct {
	memory   int64
	notice   func(message string)
	watchers sync.WaitGroup

	mutex   sync.Mutex
	running context.Context // that of Run, once it has started
	members map[registry.Folder]*member
	missing []registry.Missing // as last reported
}

// A member is one of the folders, with its watcher.
type member struct {
	*Folder
	stop context.CancelFunc // nil until it is watched
}

// OpenEverywhere returns the backend of the user's folders, whose watchers share so many bytes of memory.
// notice is told of missing folders and other trouble, and may be called concurrently.
func OpenEverywhere(memory int64, notice func(message string)) (*Everywhere, error) {
	e := &Everywhere{memory: memory, notice: notice, members: map[registry.Folder]*member{}}
	_, _, err := e.folders()
	return e, err
}

// folders brings the members into line with the list. It returns them, and the missing ones as skipped.
func (e *Everywhere) folders() (folders []*Folder, skipped []search.Skipped, err error) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	listed, missing, err := registry.List()
	if err != nil {
		return nil, nil, err
	}
	for _, m := range missing {
		skipped = append(skipped, skippedFolder(m.Dir, m.Reason))
		if !slices.Contains(e.missing, m) {
			e.notice(m.String())
		}
	}
	e.missing = missing
	for entry, m := range e.members {
		if !slices.Contains(listed, entry) {
			delete(e.members, entry)
			m.close()
		}
	}
	for _, entry := range listed {
		m, err := e.member(entry, len(listed))
		if err != nil {
			skipped = append(skipped, skippedFolder(entry.Dir, err.Error()))
			continue
		}
		folders = append(folders, m.Folder)
	}
	if len(folders) == 0 {
		err = ErrNoFolders
	}
	return folders, skipped, err
}

func skippedFolder(dir, reason string) search.Skipped {
	return search.Skipped{Name: filepath.ToSlash(dir), Reason: reason, Fault: true}
}

// member opens one of so many folders, and watches it, unless that is done already.
func (e *Everywhere) member(entry registry.Folder, count int) (*member, error) {
	notice := func(message string) { e.notice(entry.Dir + ": " + message) }
	m := e.members[entry]
	if m == nil {
		opts := search.WatchOptions{Notice: notice, Updated: func(report search.UpdateReport) {
			if report.Repaired != nil {
				notice("repaired the index, which was " + report.Repaired.Error())
			}
		}}
		opts.IndexPath, opts.Memory = entry.IndexPath, max(e.memory/int64(count), writer.LeastMemory)
		folder, err := OpenFolder(entry.Dir, FolderOptions{WatchOptions: opts})
		if err != nil {
			return nil, err
		}
		m = &member{Folder: folder}
		e.members[entry] = m
	}
	if e.running != nil && m.stop == nil {
		ctx, stop := context.WithCancel(e.running)
		m.stop = stop
		e.watchers.Go(func() {
			if err := m.Run(ctx, func() {}); err != nil {
				notice("it is still searched, but its index is not kept current: " + err.Error())
			}
		})
	}
	return m, nil
}

func (m *member) close() {
	if m.stop != nil {
		m.stop()
	}
	_ = m.Close() // it only unmaps files
}

// Run implements [Backend]. It is ready at once, since every folder has an index.
func (e *Everywhere) Run(ctx context.Context, ready func()) error {
	e.mutex.Lock()
	e.running = ctx
	e.mutex.Unlock()
	ready()
	for ticks := time.Tick(relistInterval); ctx.Err() == nil; {
		_, _, _ = e.folders() // the next request reports any fault
		select {
		case <-ticks:
		case <-ctx.Done():
		}
	}
	e.mutex.Lock()
	e.running = nil
	e.mutex.Unlock()
	e.watchers.Wait()
	return nil
}

// Close implements [Backend].
func (e *Everywhere) Close() error {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	for _, m := range e.members {
		m.close()
	}
	return nil
}

// Health implements [Backend]. A folder that is not mounted is no fault of the server's.
func (e *Everywhere) Health(ctx context.Context) error {
	folders, _, err := e.folders()
	if err != nil {
		return errors.New("there is no folder to search: see the log for the cause")
	}
	for _, f := range folders {
		err = cmp.Or(err, f.Health(ctx))
	}
	return err
}

func (e *Everywhere) indexes() (all search.Folders, skipped []search.Skipped, err error) {
	folders, skipped, err := e.folders()
	for _, f := range folders {
		x, err := f.Index()
		if err != nil {
			return nil, nil, err
		}
		all = append(all, x)
	}
	return all, skipped, err
}

// Stream implements [Backend]. The summary's Skipped starts with the folders that are missing.
func (e *Everywhere) Stream(
	ctx context.Context, query string, opts search.Options, summary *search.Summary,
) iter.Seq2[search.File, error] {
	all, skipped, err := e.indexes()
	if err != nil {
		return failing[search.File](err)
	}
	return func(yield func(search.File, error) bool) {
		if all.Stream(ctx, query, opts, summary)(yield); summary != nil {
			summary.Skipped = slices.Concat(skipped, summary.Skipped)
		}
	}
}

// Grep implements [Backend], as Stream does.
func (e *Everywhere) Grep(
	ctx context.Context, pattern string, opts search.GrepOptions, summary *search.GrepSummary,
) iter.Seq2[search.GrepLine, error] {
	all, skipped, err := e.indexes()
	if err != nil {
		return failing[search.GrepLine](err)
	}
	return func(yield func(search.GrepLine, error) bool) {
		if all.Grep(ctx, pattern, opts, summary)(yield); summary != nil {
			summary.Skipped = slices.Concat(skipped, summary.Skipped)
		}
	}
}

// inFolder calls do with each folder that holds a name, the innermost first, until one of them has that file.
func (e *Everywhere) inFolder(name string, do func(f *Folder, name string) error) error {
	folders, _, err := e.folders()
	if err != nil {
		return err
	}
	for _, f := range slices.Backward(folders) {
		if rest, holds := strings.CutPrefix(name, absoluteName(f.root, "")); holds {
			if err := do(f, rest); !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
}

func absoluteName(root, name string) string {
	return index.SlashedDir(root) + name
}

// Read implements [Backend].
func (e *Everywhere) Read(ctx context.Context, want LineRange) (excerpt *Excerpt, err error) {
	err = e.inFolder(want.Name, func(f *Folder, name string) (err error) {
		want.Name = name
		excerpt, err = f.Read(ctx, want)
		return err
	})
	return excerpt, err
}

// Similar implements [Backend]. It compares the file with the others of its own folder.
func (e *Everywhere) Similar(
	ctx context.Context, name string, opts search.SimilarOptions,
) (found []search.Neighbour, err error) {
	err = e.inFolder(name, func(f *Folder, name string) (err error) {
		found, err = f.Similar(ctx, name, opts)
		for i := range found {
			found[i].Name = absoluteName(f.root, found[i].Name)
		}
		return err
	})
	return found, err
}

// Suggest implements [Backend], with the first folder that has a word to offer.
func (e *Everywhere) Suggest(ctx context.Context, word string) (string, error) {
	folders, _, err := e.folders()
	for _, f := range folders {
		if suggestion, err := f.Suggest(ctx, word); suggestion != "" || err != nil {
			return suggestion, err
		}
	}
	return "", err
}

// Status implements [Backend].
func (e *Everywhere) Status(ctx context.Context) (*search.Status, error) {
	folders, skipped, err := e.folders()
	if err != nil {
		return nil, err
	}
	all := make([]*search.Status, len(folders))
	for i, f := range folders {
		if all[i], err = f.Status(ctx); err != nil {
			return nil, err
		}
	}
	sum := SumStatus(all, func(i int, name string) string { return absoluteName(all[i].Root, name) })
	sum.Skipped = slices.Concat(skipped, sum.Skipped)
	return sum, nil
}
