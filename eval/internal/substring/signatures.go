package substring

import (
	"bytes"
	"context"
	"regexp/syntax"

	"github.com/sigsearch/sigsearch/internal/index/ngram"
	"github.com/sigsearch/sigsearch/sigindex"
)

// Signatures are the n-gram signatures of some texts.
type Signatures struct {
	Bytes  int
	Pieces [][]byte // the text of each
	Widths []int    // of each piece's signature

	index  *ngram.Index
	pieces []ngram.Piece
	firsts []int // each text's first piece
}

// NewSignatures cuts texts, none of which may be empty, into pieces and codes them.
func NewSignatures(ctx context.Context, texts [][]byte) (_ *Signatures, err error) {
	var builder ngram.Builder
	for i, text := range texts {
		builder.Begin(uint32(i))
		builder.Add(text)
		builder.End()
	}
	var stored bytes.Buffer
	if err := builder.Flush(ctx, &stored); err != nil {
		return nil, err
	}
	s := &Signatures{Bytes: stored.Len()}
	if s.index, err = ngram.Open(sigindex.Memory(stored.Bytes()), len(texts)); err != nil {
		return nil, err
	}
	s.pieces, err = s.index.Search(ctx, ngram.Query{})
	for i, piece := range s.pieces {
		if piece.Start == 0 {
			s.firsts = append(s.firsts, i)
		}
		s.Pieces = append(s.Pieces, texts[piece.Document][piece.Start:piece.End])
		s.Widths = append(s.Widths, piece.Width)
	}
	return s, err
}

// Prepare returns a function that finds the numbers of the pieces that may hold a string.
func (s *Signatures) Prepare(ctx context.Context, literal string) func() ([]uint32, error) {
	query := ngram.NewQuery(&syntax.Regexp{Op: syntax.OpLiteral, Rune: []rune(literal)})
	return func() ([]uint32, error) {
		drops, err := s.index.Search(ctx, query)
		numbers, at := make([]uint32, len(drops)), 0
		for i, drop := range drops {
			for at = max(at, s.firsts[drop.Document]); s.pieces[at].Start < drop.Start; {
				at++
			}
			numbers[i] = uint32(at)
		}
		return numbers, err
	}
}
