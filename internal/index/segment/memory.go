package segment

import (
	"context"

	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/signature"
)

// A load is the counts that decide how much memory a segment takes to write.
type load struct{ files, blocks, terms, postings int }

func (l Layout) rowSize() int { return 8 * signature.Words(l.Code.Width) }

// residentShare is the part of its memory, as one in so many, in which a segment
// being written keeps signatures that could stay in a file.
const residentShare = 4

// need returns the least memory in which the engines of a load can be written,
// which happens one engine after another.
func (l Layout) need(n load) int {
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

// MergeNeed returns the least memory in which [Merge] can take this segment, with
// all its files, to a layout. The needs of the segments in one merge add up.
func (s *Segment) MergeNeed(layout Layout) int {
	const (
		smallestTerm = 10 // bytes in the inverted engine
		extentSize   = 24
		numberSize   = 4 // of a file or block in the new segment
	)
	postings, _ := s.file.Section(engines.Inverted)
	n := load{files: s.files, blocks: s.blocks, postings: min(s.blocks*layout.BlockTerms, 8*postings.Len())}
	n.terms = min(n.postings, postings.Len()/smallestTerm)
	table := s.runs.Len() + s.stamps.Len() + s.sizes.Len() + s.firstBlocks.Len() + s.openers.Len()
	for _, c := range []storedColumn{s.dirs, s.names, s.notes, s.extents} {
		table += c.data.Len() + c.ends.Len()
	}
	need := 2*table + numberSize*(s.files+s.blocks) + max(layout.need(n), 2*extentSize*s.blocks)
	if _, stored := s.file.Section(rowsSection); !stored && layout.Engines.HasSignatures() {
		need += 2 * s.blocks * layout.rowSize() // they are put together from the slices
	}
	return need
}

// Release gives back the pages of the segment that have been read, so that a pass
// over many segments does not count as memory in use.
func (s *Segment) Release() { s.file.Release() }

// pauseAt is called for each file in a pass over the table. It gives back the pages
// behind, and returns ctx's error.
func (s *Segment) pauseAt(ctx context.Context, file int) error {
	const stretch = 1 << 12
	if file%stretch == stretch-1 {
		s.Release()
	}
	return ctx.Err()
}
