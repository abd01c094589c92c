package ngram

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/section"
	"github.com/sigsearch/sigsearch/signature"
)

// An Index searches a stored form in place. It is safe for concurrent use if its data is.
type Index struct {
	classes   [classes]class
	documents int
}

// A class is the stored pieces of one width.
type class struct {
	data                  sigindex.Data
	offset, pieces, width int
}

func (c class) extentsOffset() int { return c.offset + documentSize*c.pieces }
func (c class) slicesOffset() int  { return c.extentsOffset() + extentSize*c.pieces }

// Open returns the index over what [Builder.Flush] or [Merge] wrote for documents whose numbers are below a limit.
// It reads only the header.
func Open(data sigindex.Data, documents int) (*Index, error) {
	x := &Index{documents: documents}
	var counts [classes]*int
	for i := range counts {
		counts[i] = &x.classes[i].pieces
	}
	if err := section.Header(data, counts[:]...); err != nil {
		return nil, err
	}
	end := section.HeaderSize
	for i := range x.classes {
		c := &x.classes[i]
		c.data, c.offset, c.width = data, end, 64*classWords[i]
		end = c.slicesOffset() + c.width/8*c.pieces
	}
	if err := section.CheckSize(data, end+paddingSize); err != nil {
		return nil, err
	}
	return x, nil
}

// Pieces returns the number of pieces.
func (x *Index) Pieces() (n int) {
	for _, c := range x.classes {
		n += c.pieces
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
		set := fullSet(c.pieces)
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
		if owners[i], err = x.owners(c, 0, c.pieces); err != nil {
			return nil, err
		}
	}
	documents, having := fullSet(x.documents), signature.New(x.documents)
	err = root.narrow(documents, func(documents signature.Signature, gram uint32) error {
		clear(having)
		for i, c := range x.classes {
			set := fullSet(c.pieces)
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
	documents, err := section.Array[uint32](c.data, c.offset+documentSize*first, count)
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
	extent, err := section.Bytes(c.data, c.extentsOffset()+extentSize*i, extentSize)
	if err != nil {
		return nil, err
	}
	piece := Piece{Document: owner[0], Width: c.width}
	if piece.setExtent(extent); piece.Start >= piece.End || piece.Line > piece.Start {
		return nil, section.Corrupt("a piece of document %d has a malformed extent", piece.Document)
	}
	return append(dst, piece), nil
}

// narrow keeps in set the pieces whose signatures have the bit of an n-gram.
func (c class) narrow(set signature.Signature, gram uint32) error {
	return c.and(set, int(hash(gram))%c.width, 0)
}

// and intersects set with the slice of a bit, from a given piece on.
func (c class) and(set signature.Signature, bit, first int) error {
	if len(set) == 0 {
		return nil
	}
	start := bit*c.pieces + first
	data, err := section.Bytes(c.data, c.slicesOffset()+start/8, 8*len(set)+1)
	if err != nil {
		return err
	}
	shift := uint(start % 8)
	for i := range set {
		set[i] &= binary.LittleEndian.Uint64(data[8*i:])>>shift | uint64(data[8*i+8])<<(64-shift)
	}
	return nil
}
