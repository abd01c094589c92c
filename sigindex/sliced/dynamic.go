package sliced

import (
	"slices"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/bitslice"
	"github.com/sigsearch/sigsearch/sigindex/internal/slots"
	"github.com/sigsearch/sigsearch/signature"
)

type dynamic struct{ *slots.Sliced }

func newDynamic(width int) (sigindex.Dynamic, error) {
	table, err := slots.NewSliced(width)
	if err != nil {
		return nil, err
	}
	return dynamic{table}, nil
}

func (d dynamic) Search(q sigindex.Query, drops signature.Signature) (sigindex.Work, error) {
	query, err := d.Query(q, drops)
	if err != nil {
		return sigindex.Work{}, err
	}
	bits, matches := slices.Collect(query.Bits()), slices.Clone(d.Live)
	read, err := bitslice.Narrow(matches, len(bits), func(i int) ([]uint64, error) { return d.Slices[bits[i]], nil })
	d.Report(matches, drops)
	return sigindex.Work{SlicesRead: read}, err
}
