package index

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/parallel"
	"github.com/sigsearch/sigsearch/internal/segment"
	"github.com/sigsearch/sigsearch/internal/walk"
)

const (
	// A worker pays off only with this much text and memory: each one repeats
	// the vocabulary, in memory and in the index.
	workerText   = 1 << 20
	workerMemory = 128 << 20
	// fileCost is the text that takes as long to index as a file takes to open.
	fileCost = 2048
	// freshCost is about the memory that a file takes while it waits.
	freshCost = 128
)

// A build shares files among workers, each of which makes segments of its own.
type build struct {
	*update
	files  []Fresh
	budget int // for each worker's builder

	mutex       sync.Mutex
	shares      []share
	done, total int64
	refs        []segment.Ref
}

// A share is a range of files. Neighbours have words in common, so ranges keep
// the dictionaries small.
type share struct{ next, end int }

func (u *update) build(ctx context.Context, files []Fresh) error {
	slices.SortFunc(files, func(a, b Fresh) int {
		aDir, aName := Split(a.Path)
		bDir, bName := Split(b.Path)
		if aDir != bDir {
			return ComparePaths(aDir, bDir)
		}
		return strings.Compare(aName, bName)
	})
	b := &build{update: u, files: files}
	var unsettled time.Duration
	now := time.Now()
	for _, file := range files {
		b.total += file.Size
		unsettled = max(unsettled, walk.Unsettled(file.Changed, now))
	}
	// A file read in the clock tick in which it was written could change again
	// without a new stamp, and would have to be read by every search.
	select {
	case <-time.After(unsettled):
	case <-ctx.Done():
	}

	// The rest of the memory is for the garbage collector, the readers and the
	// moments when tables grow.
	memory := max(u.Memory-freshCost*int64(len(files)), u.Memory/4) * 55 / 100
	work := b.total + fileCost*int64(len(files))
	workers := int(max(1, min(int64(parallel.Workers()), u.Memory/workerMemory, work/workerText)))
	b.budget = cmp.Or(u.segmentBudget, int(min(memory/int64(workers), 1<<30)))
	b.divide(workers, work)

	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	err := parallel.EachOn(ctx, workers, workers, func(_, share int) error {
		err := b.work(ctx, share)
		if err != nil {
			cancel(err)
		}
		return err
	})
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	for _, ref := range b.refs {
		if err := u.openNew(ref); err != nil {
			return err
		}
	}
	return nil
}

func (b *build) divide(workers int, work int64) {
	b.shares = make([]share, workers)
	var sum int64
	for i, file := range b.files {
		s := &b.shares[sum*int64(workers)/work]
		if s.end == 0 {
			s.next = i
		}
		s.end, sum = i+1, sum+file.Size+fileCost
	}
}

// take returns a worker's next file. One who has run out takes over half of the
// largest share.
func (b *build) take(worker int) (Fresh, bool) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	own := &b.shares[worker]
	if own.next == own.end {
		largest := own
		for i := range b.shares {
			if s := &b.shares[i]; s.end-s.next > largest.end-largest.next {
				largest = s
			}
		}
		if largest == own {
			return Fresh{}, false
		}
		*own = share{(largest.next + largest.end) / 2, largest.end}
		largest.end = own.next
	}
	own.next++
	return b.files[own.next-1], true
}

func (b *build) advance(bytes int64) {
	if b.Progress != nil {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		b.done += bytes
		b.Progress(b.done, b.total)
	}
}

func (b *build) work(ctx context.Context, worker int) error {
	reader := corpus.NewReader(b.next.settings.Corpus())
	for {
		first, ok := b.take(worker)
		if !ok {
			return nil
		}
		if err := b.makeSegment(ctx, worker, reader, first); err != nil {
			return err
		}
	}
}

func (b *build) makeSegment(ctx context.Context, worker int, reader *corpus.Reader, file Fresh) error {
	builder, err := segment.NewBuilder(b.target, b.budget)
	if err != nil {
		return err
	}
	defer builder.Discard()
	for more := true; more; {
		if err := cmp.Or(b.add(ctx, builder, reader, file), ctx.Err()); err != nil {
			return err
		}
		if more = !builder.Full(); more {
			file, more = b.take(worker)
		}
	}
	ref, err := builder.Finish()
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.refs = append(b.refs, ref)
	return err
}

func (b *build) add(ctx context.Context, builder *segment.Builder, reader *corpus.Reader, file Fresh) error {
	var reported int64
	progress := func(offset int64) {
		offset = min(offset, file.Size)
		b.advance(offset - reported)
		reported = offset
	}
	defer progress(file.Size)

	before := time.Now()
	stamp := func(opened corpus.File) walk.Stamp {
		if walk.Unsettled(opened.Changed, before) > 0 {
			return 0
		}
		return walk.Stamp(opened.Stamp)
	}
	dir, name := Split(file.Path)
	doc, err := reader.Open(ctx, filepath.Join(b.old.Root, filepath.FromSlash(file.Path)))
	if skip, ok := errors.AsType[*corpus.SkipError](err); ok {
		builder.Skip(dir, name, stamp(skip.File), skip.Reason, skip.Retry)
		return nil
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil // its directory's stamp has changed too
	}
	if err != nil {
		return err
	}
	defer doc.Close()
	return builder.Add(ctx, dir, name, stamp(doc.File), doc, progress)
}
