package engines

import (
	"cmp"
	"io"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// A Codec writes and opens the stored form of an engine.
type Codec struct {
	Name  string
	Input sigindex.Input // what it is built from: the signatures or the postings
	Write func(w io.Writer, src Source) error
	Open  func(stored Stored) (Index, error)
	// Organisation is nil for the inverted index.
	Organisation *sigindex.Organisation
}

// A Source is all that any engine is built from. Terms is left nil: it is derived from Entries.
type Source struct {
	sigindex.Source
	FirstBlocks []uint32 // of each file
	Entries     inverted.Entries
	Bound       inverted.Bound // may be nil
	Language    analyze.Language
}

// Stored is an engine's part of a segment.
type Stored struct {
	Own, Rows     sigindex.Data // its own section, and the signatures that engines share
	Blocks, Files int
}

// An Index is an open engine. Exactly one of its fields is set.
type Index struct {
	Postings *inverted.Index // exact, and with each term's count in each file
	Filter   sigindex.Index  // with false drops
}

func invertedCodec() Codec {
	return Codec{
		Name: Inverted, Input: sigindex.Terms,
		Write: func(w io.Writer, src Source) error {
			opts := inverted.WriteOptions{FirstBlocks: src.FirstBlocks, Bound: src.Bound}
			return inverted.WriteWith(w, src.Entries, src.Blocks, len(src.FirstBlocks), opts)
		},
		Open: func(stored Stored) (Index, error) {
			postings, err := inverted.Open(stored.Own, stored.Blocks, stored.Files)
			return Index{Postings: postings}, err
		},
	}
}

func codecOf(o sigindex.Organisation) Codec {
	return Codec{
		Name: o.Name, Input: o.Input, Organisation: &o,
		Write: func(w io.Writer, src Source) error { return build(o, w, src) },
		Open: func(stored Stored) (Index, error) {
			filter, err := o.Open(stored.Own, stored.Rows)
			return Index{Filter: filter}, err
		},
	}
}

// build writes an organisation. It offers it the entries as hashed terms, without the stop words.
func build(o sigindex.Organisation, w io.Writer, src Source) error {
	var entriesErr error
	src.Terms = func(yield func(uint64, []uint32) bool) {
		for entry, err := range src.Entries {
			if err != nil {
				entriesErr = err
				return
			}
			if !src.Language.IsStop(string(entry.Term)) && !yield(signature.Hash(entry.Term), entry.Blocks) {
				return
			}
		}
	}
	err := o.Build(interrupt.Writer(src.Checkpoint, w), src.Source)
	return cmp.Or(entriesErr, err)
}
