// Package engines lists the signature organisations that an index can hold.
package engines

import (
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

// All returns every organisation, in the order that reports show them.
func All() []sigindex.Organisation {
	return []sigindex.Organisation{
		sequential.Organisation(),
		sliced.Organisation(),
		tree.Organisation(),
		gtree.Organisation(),
		stree.Organisation(),
		sdtree.Organisation(),
		graph.Organisation(),
		pagedtree.Organisation(),
		compressed.Organisation(),
		multilevel.Organisation(),
		weighted.Organisation(),
	}
}

// Named returns the organisation with this name.
func Named(name string) (sigindex.Organisation, bool) {
	for _, o := range All() {
		if o.Name == name {
			return o, true
		}
	}
	return sigindex.Organisation{}, false
}
