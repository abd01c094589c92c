// Package sequential is the sequential signature file, the baseline of all the
// papers: a search compares the query with every signature in turn.
//
// It stores nothing beyond the shared rows and takes an update in constant
// time, but every search costs time in proportion to the number of blocks.
// The stored form is an empty section.
package sequential

import (
	"io"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
	"github.com/sigsearch/sigsearch/sigindex/internal/probe"
	"github.com/sigsearch/sigsearch/signature"
)

// Organisation returns the sequential signature file.
func Organisation() sigindex.Organisation {
	return sigindex.Organisation{
		Name: "sequential", Input: sigindex.SharedRows, Build: build, Open: open, New: newDynamic,
	}
}

func build(_ io.Writer, src sigindex.Source) error { return src.CheckSignatures() }

type index struct{ rows probe.Signatures }

func open(_, rows sigindex.Data) (sigindex.Index, error) {
	r, err := probe.Open(rows)
	if err != nil {
		return nil, err
	}
	return index{r}, nil
}

func (x index) Search(q sigindex.Query, drops signature.Signature) (sigindex.Work, error) {
	query, err := arguments.Query(q, x.rows.Width(), drops, x.rows.Len())
	if err != nil {
		return sigindex.Work{}, err
	}
	drops.SetFirst(x.rows.Len())
	return sigindex.Work{SignaturesChecked: x.rows.Len()}, x.rows.Sweep(query, drops)
}
