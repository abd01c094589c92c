package ngram

import (
	"cmp"
	"context"
	"slices"

	"github.com/sigsearch/sigsearch/internal/index/packed"
	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// An Index searches a stored form in place. It is safe for concurrent use if its data is.
type Index struct {
	classes   [classes]class
	documents int
}

// A class is the stored pieces of one width: their slices, and before those their documents and extents.
type class struct{ packed.File }

func (c class) extentsOffset() int   { return c.Offset - extentSize*c.Count }
func (c class) documentsOffset() int { return c.extentsOffset() - documentSize*c.Count }

// extents returns the stored extents of count pieces.
func (c class) extents(first, count int) ([]byte, error) {
	return section.Bytes(c.Data, c.extentsOffset()+extentSize*first, extentSize*count)
}

// Open returns the index over what [Builder.Flush] or [Merge] wrote for documents whose numbers are below a limit.
// It reads only the header.
func Open(data sigindex.Data, documents int) (*Index, error) {
	x := &Index{documents: documents}
	var counts [classes]*int
	for i := range counts {
		counts[i] = &x.classes[i].Count
	}
	if err := section.Header(data, counts[:]...); err != nil {
		return nil, err
	}
	end := section.HeaderSize
	for i := range x.classes {
		c := &x.classes[i]
		c.Data, c.Offset, c.Width = data, end+(documentSize+extentSize)*c.Count, 64*classWords[i]
		end = c.End()
	}
	if err := section.CheckSize(data, end+packed.PaddingSize); err != nil {
		return nil, err
	}
	return x, nil
}

// Pieces returns the number of pieces.
func (x *Index) Pieces() (n int) {
	for _, c := range x.classes {
		n += c.Count
	}
	return n
}

// Search returns the pieces that may hold a match, ordered by document and start. If a match can hold a line end,
// it can cross pieces, so they are all the pieces of the documents that may hold one.
func (x *Index) Search(ctx context.Context, q Query) (drops []Piece, err error) {
	search := x.searchPieces
	if q.crossesLines && !q.All() {
		search = x.searchDocuments
	}
	if drops, err = search(ctx, q.root); err != nil {
		return nil, err
	}
	slices.SortFunc(drops, func(a, b Piece) int {
		return cmp.Or(cmp.Compare(a.Document, b.Document), cmp.Compare(a.Start, b.Start))
	})
	return drops, nil
}

func (x *Index) searchPieces(ctx context.Context, root *node) (drops []Piece, err error) {
	for _, c := range x.classes {
		set := fullSet(c.Count)
		if err := root.narrow(set, c.narrow); err != nil {
			return nil, err
		}
		for i := range set.Bits() {
			if drops, err = x.appendPiece(drops, c, i); err != nil {
				return nil, err
			}
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return drops, nil
}

// searchDocuments takes a document to have an n-gram if any of its pieces does.
func (x *Index) searchDocuments(ctx context.Context, root *node) (drops []Piece, err error) {
	var owners [classes][]uint32
	for i, c := range x.classes {
		if owners[i], err = x.owners(c, 0, c.Count); err != nil {
			return nil, err
		}
	}
	documents, having := fullSet(x.documents), signature.New(x.documents)
	err = root.narrow(documents, func(documents signature.Signature, gram uint32) error {
		clear(having)
		for i, c := range x.classes {
			set := fullSet(c.Count)
			if err := c.narrow(set, gram); err != nil {
				return err
			}
			for piece := range set.Bits() {
				having.Set(int(owners[i][piece]))
			}
		}
		for i := range documents {
			documents[i] &= having[i]
		}
		return ctx.Err()
	})
	for i, c := range x.classes {
		for piece, document := range owners[i] {
			if err == nil && documents.Has(int(document)) {
				drops, err = x.appendPiece(drops, c, piece)
			}
		}
	}
	return drops, err
}

func fullSet(n int) signature.Signature {
	set := signature.New(n)
	set.SetFirst(n)
	return set
}

// owners returns the documents of count pieces of a class.
func (x *Index) owners(c class, first, count int) ([]uint32, error) {
	documents, err := section.Array[uint32](c.Data, c.documentsOffset()+documentSize*first, count)
	if err == nil && count > 0 && int(slices.Max(documents)) >= x.documents {
		return nil, section.Corrupt("a piece belongs to none of the %d documents", x.documents)
	}
	return documents, err
}

func (x *Index) appendPiece(dst []Piece, c class, i int) ([]Piece, error) {
	owner, err := x.owners(c, i, 1)
	if err != nil {
		return nil, err
	}
	extent, err := c.extents(i, 1)
	if err != nil {
		return nil, err
	}
	piece := Piece{Document: owner[0], Width: c.Width}
	if piece.setExtent(extent); piece.Start >= piece.End || piece.Line > piece.Start {
		return nil, section.Corrupt("a piece of document %d has a malformed extent", piece.Document)
	}
	return append(dst, piece), nil
}

// narrow keeps in set the pieces whose signatures have the bit of an n-gram.
func (c class) narrow(set signature.Signature, gram uint32) error {
	return c.And(set, int(hash(gram))%c.Width, 0)
}
