package writer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/segment"
)

const (
	// A worker pays off only with this much text: each one repeats the vocabulary,
	// in memory and in the index.
	workerText = 1 << 20
	// fileCost is the cost of opening a file, as the bytes of text that take as long to index.
	fileCost = 2048
)

// A build indexes the queued files. It divides them among workers, each of which makes segments of its own.
type build struct {
	*update
	schedule      *schedule // of the current batch
	memory        int       // for each worker's segment
	budget        int       // for each worker's builder
	decoderMemory int       // memory for each worker's decoder

	mutex           sync.Mutex
	done, total     int64
	refs            []segment.Ref
	large           []largeSegment
	postponed       []index.StaleFile // files whose decoders need more memory
	postponedMemory int               // the most that one of those may need
}

// A largeSegment needs more memory to finish than a worker has, because of its last
// file. It waits on disk until the workers have ended.
type largeSegment struct {
	*segment.Builder
	memory int
	path   string // of its last file
}

func (u *update) build(ctx context.Context, files *queue) error {
	b := &build{update: u, total: files.bytes}
	for batch, err := range files.batches() {
		if err == nil {
			err = flushMapped(ctx, u.old.Root, batch)
		}
		if err == nil {
			err = b.buildBatch(ctx, batch)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *build) buildBatch(ctx context.Context, files []index.StaleFile) error {
	err := interrupt.Sort(ctx.Err, files, func(a, b index.StaleFile) int {
		aDir, aName := index.Split(a.Path)
		bDir, bName := index.Split(b.Path)
		if aDir != bDir {
			return index.ComparePaths(aDir, bDir)
		}
		return strings.Compare(aName, bName)
	})
	if err != nil {
		return err
	}
	var size int64
	var wait time.Duration
	now := time.Now()
	for _, file := range files {
		size += file.Size
		wait = max(wait, walk.Unsettled(file.Changed, now))
	}
	// A file read in the clock tick in which it was written could change again
	// without a new stamp, and would have to be read by every search.
	select {
	case <-time.After(wait):
	case <-ctx.Done():
	}

	work := size + fileCost*int64(len(files))
	workers := int(max(1, min(int64(b.workers()), int64(b.available()/(4*readerMemory)), work/workerText)))
	// A decoder borrows from the memory that is kept for growing tables.
	b.memory = b.available()/workers - readerMemory
	b.decoderMemory = b.memory / 4
	if err := b.runWorkers(ctx, files, workers); err != nil || len(b.postponed) == 0 {
		return err
	}
	return b.buildPostponed(ctx)
}

// buildPostponed reads the postponed files one by one, with most of the memory for their decoders.
func (b *build) buildPostponed(ctx context.Context) error {
	b.memory = b.available() / 4
	b.decoderMemory = max(1, b.available()-b.memory-readerMemory)
	if err := b.runWorkers(ctx, b.postponed, 1); err != nil || len(b.postponed) == 0 {
		return err
	}
	return b.tooLittleMemory((b.postponedMemory+readerMemory)/3*4, "decoding "+b.postponed[0].Path)
}

// runWorkers makes segments of the files, except those that it postpones.
func (b *build) runWorkers(ctx context.Context, files []index.StaleFile, workers int) error {
	// A third of a worker's memory is for the moments when tables grow.
	b.budget = cmp.Or(b.Limits.Builder, min(b.memory*2/3, largestBudget))
	b.schedule, b.refs, b.postponed, b.postponedMemory = newSchedule(files, workers), nil, nil, 0

	defer b.discardLarge()
	if err := inParallel(ctx, workers, workers, b.work); err != nil {
		return err
	}
	if err := b.finishLarge(ctx); err != nil {
		return err
	}
	for _, ref := range b.refs {
		if err := b.openNew(ref); err != nil {
			return err
		}
	}
	return nil
}

// inParallel runs tasks on so many goroutines. The first to fail cancels the others, and its error is returned.
func inParallel(ctx context.Context, workers, tasks int, run func(ctx context.Context, task int) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	err := parallel.EachOn(ctx, workers, tasks, func(_, task int) error {
		err := run(ctx, task)
		if err != nil {
			cancel(err)
		}
		return err
	})
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	return nil
}

// finishLarge finishes the large segments one by one, each with all the memory.
func (b *build) finishLarge(ctx context.Context) error {
	if len(b.large) == 0 {
		return nil
	}
	largest := slices.MaxFunc(b.large, func(x, y largeSegment) int { return x.memory - y.memory })
	what := fmt.Sprintf("%s, with the engines %s", largest.path, strings.Join(b.target.Layout.Engines, ","))
	if err := b.requireMemory(largest.memory, what); err != nil {
		return err
	}
	for _, s := range b.large {
		if err := b.finish(ctx, s.Builder, b.available()); err != nil {
			return err
		}
	}
	return nil
}

func (b *build) discardLarge() {
	for _, s := range b.large {
		s.Discard()
	}
	b.large = nil
}

// advance reports that so many more bytes have been read.
func (b *build) advance(bytes int64) {
	if b.Progress != nil {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		b.done += bytes
		b.Progress(b.done, b.total)
	}
}

func (b *build) work(ctx context.Context, worker int) error {
	opts := b.next.Settings.ReadOptions(b.old.Dir)
	opts.Memory = int64(b.decoderMemory)
	reader := corpus.NewReader(opts)
	for {
		first, ok := b.schedule.first(worker)
		if !ok {
			return nil
		}
		if err := b.makeSegment(ctx, worker, reader, first); err != nil {
			return err
		}
	}
}

// makeSegment writes a segment that starts with the given file, or leaves it for finishLarge.
func (b *build) makeSegment(ctx context.Context, worker int, reader *corpus.Reader, file index.StaleFile) error {
	builder, err := segment.NewBuilder(b.target, b.budget)
	if err != nil {
		return err
	}
	s, err := b.fill(ctx, worker, builder, reader, file)
	if err == nil && s.memory > b.memory {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		b.large = append(b.large, s)
		return nil
	}
	defer builder.Discard()
	if err != nil {
		return err
	}
	return b.finish(ctx, builder, b.memory)
}

// fill adds files to a builder, from the given one on, until it is full.
func (b *build) fill(
	ctx context.Context, worker int, builder *segment.Builder, reader *corpus.Reader, file index.StaleFile,
) (s largeSegment, err error) {
	s.Builder = builder
	for more := true; more; {
		if err := cmp.Or(b.add(ctx, builder, reader, file), ctx.Err()); err != nil {
			return s, err
		}
		if s.path, more = file.Path, !builder.Full(); more {
			file, more = b.schedule.next(worker)
		}
	}
	s.memory, err = builder.End(ctx)
	return s, err
}

func (b *build) finish(ctx context.Context, builder *segment.Builder, memory int) error {
	ref, err := builder.Finish(ctx, cmp.Or(b.Limits.Merge, memory))
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.refs = append(b.refs, ref)
	return err
}

// add reads one file into a builder, records why it is skipped, or postpones it.
func (b *build) add(ctx context.Context, builder *segment.Builder, reader *corpus.Reader, file index.StaleFile) error {
	var reported int64
	progress := func(offset int64) {
		offset = min(offset, file.Size)
		b.advance(offset - reported)
		reported = offset
	}

	before := time.Now()
	stamp := func(opened corpus.File) walk.Stamp {
		if walk.Unsettled(opened.Changed, before) > 0 {
			return 0
		}
		return walk.Stamp(opened.Stamp)
	}
	dir, name := index.Split(file.Path)
	if b.decoderMemory > b.memory {
		runtime.GC() // so that this decoder reuses the memory of the last one
	}
	doc, err := reader.Open(ctx, filepath.Join(b.old.Root, filepath.FromSlash(file.Path)))
	skip, skipped := errors.AsType[*corpus.SkipError](err)
	if skipped && skip.Memory > 0 {
		b.mutex.Lock()
		defer b.mutex.Unlock()
		b.postponed, b.postponedMemory = append(b.postponed, file), max(b.postponedMemory, int(skip.Memory))
		return nil
	}
	defer progress(file.Size)
	if skipped {
		builder.Skip(dir, name, stamp(skip.File), skip.Reason, skip.Retry)
		return nil
	}
	if errors.Is(err, fs.ErrNotExist) {
		// If a folder further up was moved, the file can come back with no change to its own folder's stamp.
		builder.Skip(dir, name, 0, "moved or removed while it was being indexed", true)
		return nil
	}
	if err != nil {
		return err
	}
	defer doc.Close()
	return builder.Add(ctx, dir, name, stamp(doc.File), doc, progress)
}
