// Package engines is the table of engines: the structures with which an index answers the question "which
// blocks may hold this term?". They are the inverted index and each organisation of a signature file.
// To add an organisation, write its package under sigindex and give it a line in [All].
package engines

import (
	"slices"
	"sync"

	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/sigindex/compressed"
	"github.com/sigsearch/sigsearch/sigindex/graph"
	"github.com/sigsearch/sigsearch/sigindex/gtree"
	"github.com/sigsearch/sigsearch/sigindex/multilevel"
	"github.com/sigsearch/sigsearch/sigindex/pagedtree"
	"github.com/sigsearch/sigsearch/sigindex/sdtree"
	"github.com/sigsearch/sigsearch/sigindex/sequential"
	"github.com/sigsearch/sigsearch/sigindex/sliced"
	"github.com/sigsearch/sigsearch/sigindex/stree"
	"github.com/sigsearch/sigsearch/sigindex/tree"
	"github.com/sigsearch/sigsearch/sigindex/weighted"
)

// Inverted names the one engine that is not a signature file. It also serves every other engine as the
// dictionary of terms, and holds the counts for ranking.
const Inverted = "inverted"

// All returns every engine, in the order in which segments store them and reports show them.
func All() []Engine {
	return []Engine{
		{Codec: invertedCodec(), Default: true, Priority: 3, Cost: Cost{File: 120, Block: 24, Term: 2}},
		{Codec: codecOf(sequential.Organisation()), Default: true, Priority: 1, Cost: Cost{Block: 8}},
		{
			Codec: codecOf(sliced.Organisation()), Default: true, Priority: 2, Cost: Cost{Block: 8},
			AsRows: sliced.AsRows,
		},
		{Codec: codecOf(tree.Organisation()), Default: true, Cost: Cost{Block: 48}},
		{Codec: codecOf(gtree.Organisation()), Default: true, Cost: Cost{Block: 48}},
		{Codec: codecOf(stree.Organisation()), Cost: Cost{Block: 160, RowTenths: 22}},
		{Codec: codecOf(sdtree.Organisation()), Cost: Cost{Block: 112, RowTenths: 10}},
		{Codec: codecOf(graph.Organisation()), Cost: Cost{Block: 112, RowTenths: 10}},
		{Codec: codecOf(pagedtree.Organisation()), Cost: Cost{Block: 112, RowTenths: 10}},
		{Codec: codecOf(compressed.Organisation()), Cost: Cost{Term: 110, Posting: 8}},
		{Codec: codecOf(multilevel.Organisation()), Cost: Cost{Block: 32, Term: 64, Posting: 4, RowTenths: 12}},
		{Codec: codecOf(weighted.Organisation()), Cost: Cost{Block: 32, Term: 64, Posting: 4, RowTenths: 12}},
	}
}

var table = sync.OnceValue(All)

// Named returns the engine with this name.
func Named(name string) (Engine, bool) {
	all := table()
	if i := slices.IndexFunc(all, func(e Engine) bool { return e.Name == name }); i >= 0 {
		return all[i], true
	}
	return Engine{}, false
}

// An Engine is a line of the table.
type Engine struct {
	Codec
	Default  bool // a new index holds it
	Priority int  // a search that names no engine takes the one with the highest
	Cost     Cost
	// AsRows, unless nil, gives the signatures in the stored form to the other engines and to merges, so that a
	// segment need not store them again as rows.
	AsRows func(stored sigindex.Data) (sigindex.Data, error)
}

// A Cost is the memory that writing an engine holds at its peak, in bytes for each file, block, term and posting.
// It includes the moments when slices grow.
type Cost struct {
	File, Block, Term, Posting int
	// RowTenths is the copies that it makes of the signatures, in tenths. It is zero for an engine that reads
	// them in passes, as they can then stay in a file.
	RowTenths int
}
