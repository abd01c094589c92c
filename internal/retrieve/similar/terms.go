package similar

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/text/chunk"
)

// vocabularyBudget bounds the stems that a termReader keeps from one text to the next.
const vocabularyBudget = 64 << 20

// A termReader finds the terms of texts, one at a time. The zero value is ready to use.
type termReader struct {
	language analyze.Language

	vocabulary *analyze.Vocabulary
	chunker    chunk.Reader
	tokenizer  analyze.Tokenizer
	words      []analyze.WordID
	seen       []lastSeen
	serial     uint32 // the number of the current text
	found      termCounts
}

// termCounts are the distinct terms of a text, and how often each occurs.
type termCounts struct {
	terms  [][]byte
	counts []uint32
}

// lastSeen holds, for an entry of the vocabulary, the last text that had it as a word and as a term.
type lastSeen struct {
	asWord, asTerm uint32
	wordAt, termAt uint32 // the position in termCounts of the word's term, and of the term
}

// read returns the distinct terms of a text, valid until the next call.
func (r *termReader) read(ctx context.Context, text io.ReaderAt, size int64) (termCounts, error) {
	if r.vocabulary == nil || r.vocabulary.Size() > vocabularyBudget {
		r.vocabulary, r.seen = analyze.NewVocabulary(r.language), nil
	}
	r.found = termCounts{r.found.terms[:0], r.found.counts[:0]}
	r.serial++
	err := r.chunker.Each(text, 0, size, func(piece chunk.Chunk) bool {
		r.tokenizer.ResetWithReadings(piece.Text, nil) // as the index does
		for len(r.tokenizer.Next()) > 0 {
			r.takeBatch()
		}
		return ctx.Err() == nil
	})
	return r.found, cmp.Or(ctx.Err(), err)
}

func (r *termReader) takeBatch() {
	r.words = r.vocabulary.AppendIDs(r.words[:0], &r.tokenizer)
	r.growSeen()
	for _, word := range r.words {
		if r.seen[word].asWord != r.serial {
			term := r.vocabulary.Term(word)
			if r.growSeen(); r.seen[term].asTerm != r.serial {
				r.seen[term].asTerm, r.seen[term].termAt = r.serial, uint32(len(r.found.terms))
				r.found = termCounts{append(r.found.terms, r.vocabulary.Spelling(term)), append(r.found.counts, 0)}
			}
			r.seen[word].asWord, r.seen[word].wordAt = r.serial, r.seen[term].termAt
		}
		r.found.counts[r.seen[word].wordAt]++
	}
	for _, a := range r.tokenizer.Ambiguities() {
		for i, in := range a.Words {
			if in.Repeated {
				r.found.counts[r.seen[r.words[a.First+i]].wordAt]--
			}
		}
	}
}

func (r *termReader) growSeen() {
	if n := r.vocabulary.Len(); n > len(r.seen) {
		r.seen = slices.Grow(r.seen, n-len(r.seen))[:n]
	}
}
