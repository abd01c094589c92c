package sdtree

import (
	"slices"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/probe"
	"github.com/sigsearch/sigsearch/sigindex/internal/slots"
	"github.com/sigsearch/sigsearch/signature"
)

// dynamic enters a signature in the node of each of its bits, as the paper
// does. Every entry refers to its own row for its prefix.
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
	bit := lastBit(query)
	if bit < 0 {
		d.Report(d.Live, drops)
		return sigindex.Work{}, nil
	}
	matches := slices.Clone(d.Slices[bit])
	work := sigindex.Work{NodesVisited: 1, SignaturesChecked: matches.Weight()}
	probe.New(query).Sweep(d.Rows, matches)
	d.Report(matches, drops)
	return work, nil
}
