package pagedtree

import (
	"io"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/pace"
	"github.com/sigsearch/sigsearch/sigindex/internal/probe"
	"github.com/sigsearch/sigsearch/sigindex/internal/trie"
	"github.com/sigsearch/sigsearch/signature"
)

// build cuts the balanced tree into pages, and then inserts the duplicates.
func build(w io.Writer, src sigindex.Source) error {
	if err := src.CheckSignatures(); err != nil {
		return err
	}
	file, width := memoryFile{}, src.Signatures.Width
	t, err := Create(file, nil, width, Options{})
	if err != nil {
		return err
	}
	shape, err := trie.Balance(src, 1)
	if err != nil {
		return err
	}
	b, pacer := &t.buffer, pace.New(src)
	b.limit = src.Blocks
	if err := b.load(shape.Nodes); err != nil {
		return err
	}
	for _, pair := range shape.Duplicates {
		if !pacer.Step(16) { // an insertion passes many nodes
			return pacer.Err()
		}
		block := uint32(pair)
		k := key{src.Signatures.At(int(block)), width, block}
		path, leaf, err := b.descend(k)
		if err == nil {
			err = b.grow(path, fork(k, leaf, k.signature))
		}
		if err != nil {
			return err
		}
	}
	if err := b.flush(); err != nil {
		return err
	}
	out := section.NewWriter(w)
	for page := range b.pages {
		out.Bytes(file[int64(page*b.pageSize)])
	}
	return out.Flush()
}

// load fills an empty buffer with a shape, from the leaves up: where a subtree
// would overflow a page, its two halves get a page each, as in a split.
func (b *buffer) load(shape []trie.Flat) (err error) {
	all, links := nodes{}, make([]link, len(shape))
	for i, flat := range shape {
		if links[i] = leafFlag | flat.Value; flat.Children > 0 {
			links[i], all = link(all.count()), append(all, 0, 0, flat.Value)
		}
	}
	sizes := make([]int, all.count()) // of what is not in a page yet
	seal := func(l link) link {
		if isNode(l) && err == nil {
			n := make(nodes, 0, sizes[l]*nodeWords)
			n.graft(all, l)
			l, err = b.add(n)
		}
		return l
	}
	for node := all.count() - 1; node >= 0; node-- {
		children := all[node*nodeWords:][:2]
		copy(children, links[2*node+1:])
		sizes[node] = 1
		for _, child := range children {
			if isNode(child) {
				sizes[node] += sizes[child]
			}
		}
		if sizes[node] > b.capacity() {
			children[0], children[1], sizes[node] = seal(children[0]), seal(children[1]), 1
		}
	}
	if len(links) > 0 {
		b.root = seal(links[0])
	}
	return err
}

type index struct {
	header
	own    sigindex.Data
	leaves probe.Leaves
}

func openStored(own, rows sigindex.Data) (sigindex.Index, error) {
	h, err := readHeader(own)
	if err != nil {
		return nil, err
	}
	leaves, err := probe.OpenLeaves(own, rows, h.pages*h.pageSize, 0)
	if err != nil {
		return nil, err
	}
	if leaves.Rows.Width() != h.width {
		return nil, section.Corrupt("a tree of %d-bit signatures has rows of %d", h.width, leaves.Rows.Width())
	}
	return &index{h, own, leaves}, nil
}

func (x *index) Search(q sigindex.Query, drops signature.Signature) (sigindex.Work, error) {
	query, err := x.leaves.Query(q, drops)
	if err != nil {
		return sigindex.Work{}, err
	}
	pages := 0
	read := func(page int) (nodes, error) {
		pages++
		words, err := section.Array[uint32](x.own, page*x.pageSize, x.pageSize/4)
		if err != nil {
			return nil, err
		}
		return x.nodesOf(words)
	}
	work, err := x.walk(query, read, func(blocks []uint32) error { return x.leaves.Check(query, blocks, drops) })
	work.PagesRead = pages
	return work, err
}
