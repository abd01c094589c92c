package reproduce

import (
	"bytes"
	"errors"
	"slices"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// randomSignatures returns n signatures that each have weight of width bits set.
func (r *runner) randomSignatures(n, width, weight int) signature.File {
	f := signature.NewFile(width, n)
	for i := range n {
		signature.Code{Width: width, Weight: weight}.Add(f.At(i), r.rng.Uint64())
	}
	return f
}

// stored builds the stored form of an organisation, and opens it in memory.
func stored(o sigindex.Organisation, f signature.File) (index sigindex.Index, size int, err error) {
	var own, rows bytes.Buffer
	src := sigindex.Source{Code: signature.Code{Width: f.Width, Weight: 1}, Blocks: f.Len(), Signatures: f}
	if err := errors.Join(o.Build(&own, src), sigindex.WriteRows(&rows, f)); err != nil {
		return nil, 0, err
	}
	index, err = o.Open(sigindex.Memory(own.Bytes()), sigindex.Memory(rows.Bytes()))
	return index, own.Len(), err
}

func allStored(f signature.File, organisations ...sigindex.Organisation) ([]sigindex.Index, error) {
	indexes := make([]sigindex.Index, len(organisations))
	for i, o := range organisations {
		var err error
		if indexes[i], _, err = stored(o, f); err != nil {
			return nil, err
		}
	}
	return indexes, nil
}

func insertAll(index sigindex.Dynamic, f signature.File) error {
	for i := range f.Len() {
		if err := index.Insert(uint32(i), f.At(i)); err != nil {
			return err
		}
	}
	return nil
}

// A cost is one index's means over some containment queries: signatures compared, drops and time.
type cost struct{ compared, drops, micros float64 }

var errDisagree = errors.New("two indexes gave different answers to one query, which is a bug in sigsearch")

// containment runs the queries on indexes of the same n signatures, which must agree.
func (r *runner) containment(n int, queries signature.File, indexes ...sigindex.Index) ([]cost, error) {
	costs, drops, first := make([]cost, len(indexes)), signature.New(n), signature.New(n)
	search := func(index, query int) (sigindex.Work, error) {
		clear(drops)
		return indexes[index].Search(sigindex.Query{Signature: queries.At(query)}, drops)
	}
	for q := range queries.Len() {
		for i := range indexes {
			work, err := search(i, q)
			if err != nil {
				return nil, err
			}
			if i == 0 {
				copy(first, drops)
			} else if !slices.Equal(first, drops) {
				return nil, errDisagree
			}
			costs[i].compared += float64(work.SignaturesChecked) / float64(queries.Len())
			costs[i].drops += float64(drops.Weight()) / float64(queries.Len())
		}
	}
	micros, err := r.timeEach(len(indexes), queries.Len(), func(index, query int) error {
		_, err := search(index, query)
		return err
	})
	for i := range micros {
		for _, took := range micros[i] {
			costs[i].micros += took / float64(queries.Len())
		}
	}
	return costs, err
}
