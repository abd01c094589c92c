package ngram

import (
	"cmp"
	"context"
	"io"
	"math"

	"github.com/sigsearch/sigsearch/internal/index/packed"
	"github.com/sigsearch/sigsearch/internal/store/section"
)

// Dropped is the new number of a document that a merge leaves out.
const Dropped = math.MaxUint32

// A Part is an input of [Merge].
type Part struct {
	Index *Index
	// Documents returns the new number of a document, or Dropped.
	Documents func(old uint32) uint32
}

// MergeMemory returns the most bytes that [Merge] holds for this index.
func (x *Index) MergeMemory() int { return x.Pieces() * (3*documentSize + packed.RunMemory) }

// Merge writes one stored form with the pieces of several. It joins their slices as they are, reading forward, and
// so holds only a few bytes for each piece.
func Merge(ctx context.Context, w io.Writer, parts []Part) error {
	var documents [classes][]uint32
	var runs [classes][]packed.Run
	var counts [classes]int
	for _, part := range parts {
		for i := range classes {
			c := &part.Index.classes[i]
			owners, err := part.Index.owners(*c, 0, c.Count)
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			for piece, old := range owners {
				if document := part.Documents(old); document != Dropped {
					documents[i], runs[i] = append(documents[i], document), packed.Extend(runs[i], &c.File, piece)
					counts[i]++
				}
			}
		}
	}
	out := newWriter(w, counts)
	for i := range classes {
		section.Put(out.Writer, documents[i])
		for _, r := range runs[i] {
			extents, err := class{*r.File}.extents(r.First, r.Length)
			if err != nil {
				return err
			}
			out.Bytes(extents)
		}
		if err := out.PutRuns(ctx, runs[i]); err != nil {
			return err
		}
	}
	return out.Close()
}
