package segment

import (
	"context"
	"slices"

	"github.com/sigsearch/sigsearch/signature"
)

// A load is the counts that decide how much memory a segment takes to write.
type load struct{ files, blocks, terms, postings int }

// A cost is the bytes that writing an engine holds at its peak, for each of a load's
// counts. It includes the moments when slices grow.
type cost struct {
	load
	// rows is its copies of the signatures, in tenths. They are not counted for an
	// engine that reads them in passes, as they can then stay in a file.
	rows int
}

func costOf(engine string) cost {
	switch engine {
	case Inverted:
		return cost{load: load{files: 64, blocks: 24, terms: 1}}
	case "sequential", "sliced":
		return cost{load: load{blocks: 8}}
	case "tree", "gtree":
		return cost{load: load{blocks: 48}}
	case "compressed":
		return cost{load: load{terms: 110, postings: 8}}
	case "multilevel", "weighted":
		return cost{load{blocks: 32, terms: 64, postings: 4}, 12}
	case "graph", "sdtree", "pagedtree":
		return cost{load{blocks: 112}, 10}
	}
	return cost{load{blocks: 160}, 22} // stree, which copies the signatures into its pages
}

func (l Layout) rowSize() int { return 8 * signature.Words(l.Code.Width) }

// readsRowsInPasses reports whether all the engines can be written from
// signatures that stay in a file.
func (l Layout) readsRowsInPasses() bool {
	return !slices.ContainsFunc(l.Engines, func(engine string) bool { return costOf(engine).rows > 0 })
}

// residentShare is the part of its memory, as one in so many, in which a segment
// being written keeps signatures that could stay in a file.
const residentShare = 4

// need returns the least memory in which the engines of a load can be written,
// which happens one engine after another.
func (l Layout) need(n load) int {
	rows, most := n.blocks*l.rowSize(), 0
	for _, engine := range l.Engines {
		c := costOf(engine)
		most = max(most, c.files*n.files+c.blocks*n.blocks+c.terms*n.terms+c.postings*n.postings+c.rows*rows/10)
	}
	if !l.readsRowsInPasses() {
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
	postings, _ := s.file.Section(Inverted)
	n := load{files: s.files, blocks: s.blocks, postings: min(s.blocks*layout.BlockTerms, 8*postings.Len())}
	n.terms = min(n.postings, postings.Len()/smallestTerm)
	table := s.runs.Len() + s.stamps.Len() + s.sizes.Len() + s.firstBlocks.Len() + s.openers.Len()
	for _, c := range []storedColumn{s.dirs, s.names, s.notes, s.extents} {
		table += c.data.Len() + c.ends.Len()
	}
	need := 2*table + numberSize*(s.files+s.blocks) + max(layout.need(n), 2*extentSize*s.blocks)
	if _, stored := s.file.Section(rowsSection); !stored && layout.hasSignatures() {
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
