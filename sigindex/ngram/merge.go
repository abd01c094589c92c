package ngram

import (
	"cmp"
	"context"
	"io"
	"math"

	"github.com/sigsearch/sigsearch/sigindex/internal/section"
	"github.com/sigsearch/sigsearch/signature"
)

// Dropped is the new number of a document that a merge leaves out.
const Dropped = math.MaxUint32

// A Part is an input of [Merge].
type Part struct {
	Index *Index
	// Documents returns the new number of a document, or Dropped.
	Documents func(old uint32) uint32
}

// A run is consecutive pieces of a class that a merge keeps.
type run struct {
	*class
	first, count int
}

// maxRun bounds how much a merge reads at once.
const maxRun = 2048

// Merge writes one stored form with the pieces of several. It joins their slices as they are, reading forward, and
// so holds only a few bytes for each piece.
func Merge(ctx context.Context, w io.Writer, parts []Part) error {
	var documents [classes][]uint32
	var runs [classes][]run
	var counts [classes]int
	for _, part := range parts {
		for i := range classes {
			c := &part.Index.classes[i]
			owners, err := part.Index.owners(*c, 0, c.pieces)
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return err
			}
			for piece, old := range owners {
				if document := part.Documents(old); document != Dropped {
					documents[i], runs[i] = append(documents[i], document), extend(runs[i], c, piece)
					counts[i]++
				}
			}
		}
	}
	out := newWriter(w, counts)
	for i := range classes {
		section.Put(out.Writer, documents[i])
		if err := out.copyRuns(ctx, runs[i], 64*classWords[i]); err != nil {
			return err
		}
	}
	return out.close()
}

// extend adds a piece to the last run, or starts another.
func extend(runs []run, c *class, piece int) []run {
	if len(runs) > 0 {
		if last := &runs[len(runs)-1]; last.class == c && last.first+last.count == piece && last.count < maxRun {
			last.count++
			return runs
		}
	}
	return append(runs, run{c, piece, 1})
}

// copyRuns writes the extents and the slices of a class.
func (w *writer) copyRuns(ctx context.Context, runs []run, width int) error {
	for _, r := range runs {
		extents, err := section.Bytes(r.data, r.extentsOffset()+extentSize*r.first, extentSize*r.count)
		if err != nil {
			return err
		}
		w.Bytes(extents)
	}
	buffer := signature.New(maxRun)
	for bit := 0; bit < width && len(runs) > 0; bit++ {
		for _, r := range runs {
			slice := buffer[:signature.Words(r.count)]
			slice[len(slice)-1] = 0
			slice.SetFirst(r.count)
			if err := r.and(slice, bit, r.first); err != nil {
				return err
			}
			w.putBits(slice, r.count)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	w.endSlices()
	return nil
}
