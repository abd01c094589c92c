package sdtree

import (
	"cmp"
	"sort"

	"github.com/sigsearch/sigsearch/internal/store/section"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/internal/arguments"
	"github.com/sigsearch/sigsearch/sigindex/internal/bitslice"
	"github.com/sigsearch/sigsearch/sigindex/internal/probe"
	"github.com/sigsearch/sigsearch/signature"
)

// An Index is a stored SD-tree. It is a [sigindex.Index].
type Index struct {
	nodes bitslice.Matrix
	rows  probe.Signatures
}

// Open is the Open of [Organisation], for callers of [Index.EqualPrefix].
func Open(own, rows sigindex.Data) (*Index, error) {
	r, err := probe.Open(rows)
	if err != nil {
		return nil, err
	}
	nodes := bitslice.Matrix{Data: own, Offset: section.HeaderSize, Width: r.Width()}
	if err := section.Header(own, &nodes.Blocks); err != nil {
		return nil, err
	}
	if nodes.Blocks != r.Len() {
		return nil, section.Corrupt("an SD-tree of %d blocks has %d rows", nodes.Blocks, r.Len())
	}
	if err := section.CheckSize(own, nodes.End()+6*nodes.Blocks); err != nil {
		return nil, err
	}
	return &Index{nodes, r}, nil
}

// A visit is the state of one search: the query, and the signature node of its last bit.
type visit struct {
	query, node signature.Signature
	bit         int
	order       []uint32
	shared      []uint16
}

// visit starts a search. For a query without bits it sets every drop and returns nil.
func (x *Index) visit(q sigindex.Query, drops signature.Signature) (*visit, error) {
	blocks := x.nodes.Blocks
	query, err := arguments.Query(q, x.nodes.Width, drops, blocks)
	if err != nil {
		return nil, err
	}
	v := &visit{query: query, bit: lastBit(query)}
	if v.bit < 0 {
		drops.SetFirst(blocks)
		return nil, nil
	}
	var errs [3]error
	v.node, errs[0] = x.nodes.Slice(v.bit)
	v.order, errs[1] = section.Array[uint32](x.nodes.Data, x.nodes.End(), blocks)
	v.shared, errs[2] = section.Array[uint16](x.nodes.Data, x.nodes.End()+4*blocks, blocks)
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	return v, x.nodes.CheckEnd(v.node)
}

// continues reports whether the signature at a place is in the same list as the one
// before: both have the node's bit and the same prefix.
func (v *visit) continues(place int) bool {
	return place > 0 && int(v.shared[place]) >= v.bit && v.node.Has(place-1)
}

func (v *visit) block(place int) (int, error) {
	if block := int(v.order[place]); block < len(v.order) {
		return block, nil
	}
	return 0, section.Corrupt("an SD-tree names block %d of %d", v.order[place], len(v.order))
}

// Search sets in drops the blocks whose signatures cover the query's. It counts
// each prefix that it compares as a signature.
func (x *Index) Search(q sigindex.Query, drops signature.Signature) (sigindex.Work, error) {
	v, err := x.visit(q, drops)
	if v == nil || err != nil {
		return sigindex.Work{}, err
	}
	// Only the first member of each list is compared, in file order so as to use the cache.
	work := sigindex.Work{NodesVisited: 1}
	var followers []int32
	for place := range v.node.Bits() {
		block, err := v.block(place)
		if err != nil {
			return work, err
		}
		if v.continues(place) {
			followers = append(followers, int32(place))
		} else {
			drops.Set(block)
			work.SignaturesChecked++
		}
	}
	if err := x.rows.Sweep(v.query, drops); err != nil {
		return work, err
	}
	for _, place := range followers {
		if drops.Has(int(v.order[place-1])) {
			drops.Set(int(v.order[place]))
		}
	}
	return work, nil
}

// EqualPrefix is the paper's own look-up, for measuring what it loses: it sets
// in found only the drops that equal the query up to the query's last bit.
func (x *Index) EqualPrefix(q sigindex.Query, found signature.Signature) (sigindex.Work, error) {
	v, err := x.visit(q, found)
	if v == nil || err != nil {
		return sigindex.Work{}, err
	}
	work := sigindex.Work{NodesVisited: 1}
	first, listed := sort.Find(len(v.order), func(place int) int {
		block, blockErr := v.block(place)
		row, rowErr := x.rows.Range(block, block+1)
		if err = cmp.Or(err, blockErr, rowErr); err != nil {
			return 0
		}
		work.SignaturesChecked++
		return compare(v.query, row.At(0), v.bit+1)
	})
	for place := first; listed && err == nil; listed = place < len(v.order) && v.continues(place) {
		var block int
		if block, err = v.block(place); err == nil {
			found.Set(block)
		}
		place++
	}
	return work, err
}
