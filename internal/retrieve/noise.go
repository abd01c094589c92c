package retrieve

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"sort"
	"sync"

	"github.com/sigsearch/sigsearch/internal/cpu/parallel"
	"github.com/sigsearch/sigsearch/internal/files/rawfile"
	"github.com/sigsearch/sigsearch/internal/files/walk"
	"github.com/sigsearch/sigsearch/internal/index/noise"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/retrieve/plan"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/signature"
)

// findNoise counts, for each atom, its words that a segment left out of the dictionary. They are counted in the
// text, so every engine has them exactly.
func (s *segmentSource) findNoise(ctx context.Context, seg *segment.Segment) ([]*plan.Noise, error) {
	if !seg.HasNoise() {
		return nil, nil
	}
	all := make([]*plan.Noise, len(s.Query.Atoms))
	for i := range all {
		pattern := noisePattern(&s.Query.Atoms[i])
		runs, err := seg.Noise().Search(ctx, pattern)
		if err != nil {
			return nil, err
		}
		runs = slices.DeleteFunc(runs, func(run noise.Run) bool { return !s.inScope.Has(run.File) })
		if len(runs) == 0 {
			continue
		}
		search := noiseSearch{folder: s.folder, segment: seg, pattern: pattern}
		if err := search.read(ctx, runs); err != nil {
			return nil, err
		}
		all[i] = search.found
	}
	return all, nil
}

func noisePattern(a *query.Atom) *noise.Pattern {
	p := &noise.Pattern{Start: a.Start, Text: a.Text, Edits: a.Edits}
	p.Matches = func(word, _ []byte) bool { return a.Matches(word) }
	if a.Term != "" {
		p.Term = []byte(a.Term)
	}
	if a.Kind == query.Term {
		p.Text, p.Matches = a.Start, func(_, term []byte) bool { return a.Matches(term) }
	}
	return p
}

// A noiseSearch reads the runs of one segment for the words of one atom.
type noiseSearch struct {
	*folder
	segment *segment.Segment
	pattern *noise.Pattern

	mutex sync.Mutex
	found *plan.Noise // nil until a word is found
	files map[int]*noisyFile
}

// A noisyFile is a file of which runs are being read.
type noisyFile struct {
	extents func() []segment.Extent
	changed bool // it is no longer as it was indexed
}

// read reads some runs, which are in the order of the text.
func (n *noiseSearch) read(ctx context.Context, runs []noise.Run) error {
	const runsInTask = 64
	var tasks [][]noise.Run
	n.files = map[int]*noisyFile{}
	for len(runs) > 0 {
		file := runs[0].File
		end := sort.Search(len(runs), func(i int) bool { return runs[i].File > file })
		tasks, runs = slices.AppendSeq(tasks, slices.Chunk(runs[:end], runsInTask)), runs[end:]
		extents := func() []segment.Extent { return n.segment.AppendExtents(nil, file) }
		n.files[file] = &noisyFile{extents: sync.OnceValue(extents)}
	}
	counters := make([]*noise.Counter, parallel.Workers())
	counter := func(worker int) *noise.Counter {
		if counters[worker] == nil {
			counters[worker] = noise.NewCounter(n.Query.Language, n.pattern)
		}
		return counters[worker]
	}
	err := parallel.EachOn(ctx, len(counters), len(tasks), func(worker, i int) error {
		return n.readRuns(ctx, counter(worker), tasks[i])
	})
	for file, state := range n.files {
		if state.changed && err == nil {
			err = n.readChanged(ctx, counter(0), file)
		}
	}
	return cmp.Or(err, ctx.Err())
}

// readRuns reads some runs of one file.
func (n *noiseSearch) readRuns(ctx context.Context, counter *noise.Counter, runs []noise.Run) error {
	file := runs[0].File
	if n.segment.Note(file).Stored {
		return n.count(ctx, counter, n.segment.StoredText(file), runs)
	}
	name := n.segment.Path(file)
	handle, err := rawfile.Open(n.Snapshot.Path(name))
	if err == nil {
		err = n.count(ctx, counter, handle, runs)
		_ = handle.Close() // it was only read
	}
	// A stamp never returns to an earlier value, so one check at the end will do.
	if now, statErr := walk.Stat(n.Snapshot.Path(name)); statErr != nil || now.Stamp != n.segment.Stamp(file) {
		n.mutex.Lock()
		defer n.mutex.Unlock()
		n.files[file].changed = true
		return nil
	}
	if err != nil {
		return fmt.Errorf("cannot search %s: %w", name, err)
	}
	return nil
}

// count adds the words in some runs of a text to what was found.
func (n *noiseSearch) count(ctx context.Context, counter *noise.Counter, text io.ReaderAt, runs []noise.Run) error {
	file := runs[0].File
	var count uint32
	var blocks []int
	var blockEnd int64
	for _, run := range runs {
		err := counter.Each(ctx, text, run, func(offset int64) {
			if count++; offset >= blockEnd {
				extents := n.files[file].extents()
				i := sort.Search(len(extents), func(i int) bool { return extents[i].End > offset })
				if i < len(extents) {
					blocks, blockEnd = append(blocks, i), extents[i].End
				}
			}
		})
		if err != nil {
			return err
		}
	}
	n.add(file, count, blocks)
	return nil
}

// add records words of a file, and their blocks counted from the file's first.
func (n *noiseSearch) add(file int, count uint32, blocks []int) {
	if count == 0 {
		return
	}
	n.mutex.Lock()
	defer n.mutex.Unlock()
	if n.found == nil {
		n.found = &plan.Noise{Counts: map[int]uint32{}, Blocks: signature.New(n.segment.Blocks())}
	}
	n.found.Counts[file] += count
	first, _ := n.segment.BlockRange(file)
	for _, block := range blocks {
		n.found.Blocks.Set(first + block)
	}
}

// readChanged counts afresh in a file whose runs have moved. That makes it a candidate if it has the word now;
// the verifier then notices the change too, and decides on the whole file.
func (n *noiseSearch) readChanged(ctx context.Context, counter *noise.Counter, file int) error {
	if n.found != nil {
		delete(n.found.Counts, file)
	}
	path := n.Snapshot.Path(n.segment.Path(file))
	now, err := walk.Stat(path)
	if err != nil {
		return nil //nolint:nilerr // a file that is gone matches nothing
	}
	handle, err := rawfile.Open(path)
	if err != nil {
		return nil //nolint:nilerr // likewise
	}
	defer handle.Close()
	var count uint32
	_ = counter.Each(ctx, handle, noise.Whole(now.Size), func(int64) { count++ }) // what could be read counts
	blocks := make([]int, len(n.files[file].extents()))
	for i := range blocks {
		blocks[i] = i
	}
	n.add(file, count, blocks)
	return ctx.Err()
}
