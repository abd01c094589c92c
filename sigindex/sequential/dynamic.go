package sequential

import (
	"slices"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/probe"
	"github.com/sigsearch/sigsearch/sigindex/internal/slots"
	"github.com/sigsearch/sigsearch/signature"
)

type dynamic struct{ table *slots.Table }

func newDynamic(width int) (sigindex.Dynamic, error) {
	table, err := slots.New(width)
	if err != nil {
		return nil, err
	}
	return dynamic{table}, nil
}

func (d dynamic) Insert(block uint32, s signature.Signature) error {
	_, err := d.table.Add(block, s)
	return err
}

func (d dynamic) Delete(block uint32, s signature.Signature) (bool, error) {
	_, found, err := d.table.Remove(block, s)
	return found, err
}

func (d dynamic) Search(q sigindex.Query, drops signature.Signature) (sigindex.Work, error) {
	query, err := d.table.Query(q, drops)
	if err != nil {
		return sigindex.Work{}, err
	}
	matches := slices.Clone(d.table.Live)
	probe.New(query).Sweep(d.table.Rows, matches)
	d.table.Report(matches, drops)
	return sigindex.Work{SignaturesChecked: d.table.Live.Weight()}, nil
}
