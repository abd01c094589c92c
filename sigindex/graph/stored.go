package graph

import (
	"io"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/pace"
	"github.com/sigsearch/sigsearch/sigindex/internal/probe"
	"github.com/sigsearch/sigsearch/signature"
)

func build(w io.Writer, src sigindex.Source) error {
	if err := src.CheckSignatures(); err != nil {
		return err
	}
	n := make(nodes, 0, src.Blocks*nodeWords)
	var duplicates []uint64
	pacer := pace.New(src)
	for block := range src.Blocks {
		if !pacer.Step(1) {
			return pacer.Err()
		}
		s, bit := src.Signatures.At(block), 0
		if block > 0 {
			nearest := n[n.target(n.find(s).back)*nodeWords+keyAt]
			if bit = src.Signatures.At(int(nearest)).FirstDifference(s); bit < 0 {
				duplicates = append(duplicates, probe.Duplicate(nearest, uint32(block)))
				continue
			}
		}
		n = n.grow()
		n.attach(len(n)/nodeWords-1, uint32(block), s, bit)
	}
	out := section.NewWriter(w)
	out.Header(len(n)/nodeWords, len(duplicates))
	section.Put(out, n)
	return probe.WriteDuplicates(out, duplicates)
}

type index struct {
	own    sigindex.Data
	nodes  int
	leaves probe.Leaves
}

func open(own, rows sigindex.Data) (sigindex.Index, error) {
	x, duplicates := &index{own: own}, 0
	err := section.Header(own, &x.nodes, &duplicates)
	if err != nil {
		return nil, err
	}
	if x.leaves, err = probe.OpenLeaves(own, rows, section.HeaderSize+4*nodeWords*x.nodes, duplicates); err != nil {
		return nil, err
	}
	return x, nil
}

func (x *index) Search(q sigindex.Query, drops signature.Signature) (sigindex.Work, error) {
	query, err := x.leaves.Query(q, drops)
	if err != nil {
		return sigindex.Work{}, err
	}
	stored, err := section.Array[uint32](x.own, section.HeaderSize, nodeWords*x.nodes)
	if err != nil {
		return sigindex.Work{}, err
	}
	return nodes(stored).search(query, func(blocks []uint32) error { return x.leaves.Check(query, blocks, drops) })
}
