package gtree

import (
	"cmp"
	"encoding/binary"
	"io"
	"math/bits"
	"sync"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/probe"
	"github.com/sigsearch/sigsearch/sigindex/internal/trie"
	"github.com/sigsearch/sigsearch/signature"
)

// Offsets within a record, and the padding after the last.
const (
	columnAt = 4
	labelsAt = 6
	padding  = 8
)

func recordSize(l int) int { return labelsAt + max(1, 1<<l/8) }

func build(w io.Writer, src sigindex.Source, l int) error {
	if err := cmp.Or(src.CheckSignatures(), trie.CheckBits(l)); err != nil {
		return err
	}
	shape, err := trie.Balance(src, l)
	if err != nil {
		return err
	}
	nodes := make([]uint32, len(shape.Nodes))
	var records []byte
	record, inner, firstChild := make([]byte, recordSize(l)), 0, 1
	for i, n := range shape.Nodes {
		if n.Children == 0 {
			nodes[i] = trie.LeafFlag | n.Value
			continue
		}
		clear(record)
		binary.LittleEndian.PutUint32(record, uint32(firstChild))
		binary.LittleEndian.PutUint16(record[columnAt:], uint16(n.Value))
		for _, child := range shape.Nodes[firstChild:][:n.Children] {
			record[labelsAt+child.Label/8] |= 1 << (child.Label % 8)
		}
		records = append(records, record...)
		nodes[i] = uint32(inner)
		inner++
		firstChild += int(n.Children)
	}
	out := section.NewWriter(w)
	out.Header(l, len(nodes), inner, len(shape.Duplicates))
	section.Put(out, nodes)
	out.Bytes(records)
	out.Bytes(make([]byte, padding))
	return probe.WriteDuplicates(out, shape.Duplicates)
}

type index struct {
	own             sigindex.Data
	l, nodes, inner int
	leaves          probe.Leaves
}

func (x *index) recordsAt() int   { return section.HeaderSize + 4*x.nodes }
func (x *index) recordsSize() int { return x.inner*recordSize(x.l) + padding }

func open(own, rows sigindex.Data) (sigindex.Index, error) {
	x, duplicates := &index{own: own}, 0
	err := section.Header(own, &x.l, &x.nodes, &x.inner, &duplicates)
	if err != nil {
		return nil, err
	}
	if trie.CheckBits(x.l) != nil {
		return nil, section.Corrupt("a general signature tree cannot test %d bits a node", x.l)
	}
	if x.leaves, err = probe.OpenLeaves(own, rows, x.recordsAt()+x.recordsSize(), duplicates); err != nil {
		return nil, err
	}
	return x, nil
}

func (x *index) Search(q sigindex.Query, drops signature.Signature) (work sigindex.Work, err error) {
	query, err := x.leaves.Query(q, drops)
	if err != nil || x.nodes == 0 {
		return work, err
	}
	nodes, err := section.Array[uint32](x.own, section.HeaderSize, x.nodes)
	if err != nil {
		return work, err
	}
	records, err := section.Bytes(x.own, x.recordsAt(), x.recordsSize())
	if err != nil {
		return work, err
	}
	w := trie.NewWalker(query, x.l)
	defer w.Release()
	for w.Next = append(w.Next, 0); len(w.Next) > 0; {
		work.NodesVisited += len(w.Next)
		if work.NodesVisited > len(nodes) || !fetch(w, nodes) || !x.expand(w, records) {
			return work, section.Corrupt("the nodes of a general signature tree do not form a tree")
		}
	}
	work.SignaturesChecked = len(w.Leaves)
	return work, x.leaves.Check(query, w.Leaves, drops)
}

// fetch sorts the nodes numbered in w.Next into w.Leaves and, by record, into
// w.Level. It reports whether all exist.
func fetch(w *trie.Walker, nodes []uint32) bool {
	some, all, ok := trie.Fetch(w.Next, nodes, w.Next)
	if some&trie.LeafFlag != 0 {
		w.AddLeaves(w.Next)
	}
	if w.Level = w.Level[:0]; all&trie.LeafFlag == 0 {
		w.AddInner(w.Next)
	}
	return ok
}

// expand lists in w.Next the children of w.Level whose labels cover the query.
// It reports whether the records are sound.
func (x *index) expand(w *trie.Walker, records []byte) bool {
	size, words, covering := recordSize(x.l), signature.Words(1<<x.l), coveringLabels()
	valid := ^uint64(0) >> max(0, 64-1<<x.l)
	next := w.Next[:0]
	for _, number := range w.Level {
		if int(number) >= x.inner || len(next) > x.nodes {
			return false
		}
		record := records[int(number)*size:]
		child := binary.LittleEndian.Uint32(record)
		wanted := &covering[w.Want[binary.LittleEndian.Uint16(record[columnAt:])]]
		for i, covers := range wanted[:words] {
			labels := binary.LittleEndian.Uint64(record[labelsAt+8*i:]) & valid
			for follow := labels & covers; follow != 0; follow &= follow - 1 {
				next = append(next, child+uint32(bits.OnesCount64(labels&(follow&-follow-1))))
			}
			child += uint32(bits.OnesCount64(labels))
		}
	}
	w.Next = next
	return true
}

type labelSet [1 << MaxBits / 64]uint64

// coveringLabels returns, for each label of a query, the labels that cover it.
var coveringLabels = sync.OnceValue(func() *[1 << MaxBits]labelSet {
	table := new([1 << MaxBits]labelSet)
	for want := range table {
		for label := want; label < len(table); label = (label + 1) | want {
			signature.Signature(table[want][:]).Set(label)
		}
	}
	return table
})
