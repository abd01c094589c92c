package segment

import (
	"context"

	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/index/noise"
	"github.com/sigsearch/sigsearch/signature"
)

// counts are the sizes of a segment that decide how much memory writing it takes.
type counts struct{ files, blocks, terms, postings int }

func (l Layout) rowSize() int { return 8 * signature.Words(l.Code.Width) }

// A segment being written keeps signatures that could stay in a file in at most 1/residentShare of its memory.
const residentShare = 4

// writeMemory returns the least memory in which the engines of a segment can be written, one after another.
func (l Layout) writeMemory(n counts) int {
	rows, most := n.blocks*l.rowSize(), 0
	for engine := range l.Engines.All() {
		c := engine.Cost
		tables := c.File*n.files + c.Block*n.blocks + c.Term*n.terms + c.Posting*n.postings
		most = max(most, tables+c.RowTenths*rows/10)
	}
	if l.Engines.CopiesRows() {
		return most + rows
	}
	return most + most/(residentShare-1)
}

// MergeMemory returns the least memory in which [Merge] can rewrite this segment, with all its files, in a layout.
// A merge of several segments takes the sum.
func (s *Segment) MergeMemory(layout Layout) int {
	const (
		smallestTerm = 10 // bytes in the inverted engine
		extentSize   = 24
	)
	postings, _ := s.file.Section(engines.Inverted)
	n := counts{files: s.files, blocks: s.blocks, postings: min(s.blocks*layout.BlockTerms, 8*postings.Len())}
	n.terms = min(n.postings, postings.Len()/smallestTerm)
	// These steps come one after another.
	return s.tableMemory() + max(2*extentSize*s.blocks, s.filterMemory(), layout.writeMemory(n))
}

// tableMemory returns what a merge holds of this segment from start to end: its file table, which takes twice the
// room while it grows, the new numbers of its files and blocks, and two copies of the files' first blocks.
func (s *Segment) tableMemory() int {
	const numberSize = 4
	table := s.runs.Len() + s.stamps.Len() + s.sizes.Len() + s.firstBlocks.Len() + s.firstTerms.Len()
	for _, c := range []storedColumn{s.dirs, s.names, s.notes, s.extents} {
		table += c.data.Len() + c.ends.Len()
	}
	return 2*table + numberSize*(3*s.files+s.blocks)
}

// filterMemory returns what merging the signatures of n-grams, of pairs or of noise takes, whichever is most.
// One that is missing takes nothing, and the merge will report one that is damaged.
func (s *Segment) filterMemory() (most int) {
	if ngrams, err := s.Ngrams(); err == nil {
		most = ngrams.MergeMemory()
	}
	if pairs, err := s.Pairs(); err == nil {
		most = max(most, pairs.MergeMemory())
	}
	return max(most, noise.MergeMemory(s.noise.Len()))
}

// Release gives back the pages of the segment that have been read, so that a pass
// over many segments does not count as memory in use.
func (s *Segment) Release() { s.file.Release() }

// checkpoint is called for each file in a pass over the file table. It now and then releases the pages that have
// been read, and returns ctx's error.
func (s *Segment) checkpoint(ctx context.Context, file int) error {
	const releaseEvery = 1 << 12
	if file%releaseEvery == releaseEvery-1 {
		s.Release()
	}
	return ctx.Err()
}
