// Package plan narrows a query down to the files and blocks of one segment
// that may match. An engine only says which blocks may hold a term; all that
// is built on that is built here, once for all engines.
package plan

import (
	"context"
	"slices"
	"sync"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/sigindex"
)

// A Request is what to plan.
type Request struct {
	Query   *query.Query
	Layout  segment.Layout
	Engine  string
	ByName  NameMatches
	InNoise []*Noise // for each atom; nil if there is none
}

// NameMatches holds, for each leaf of a query, the files whose paths match it. It is nil if paths do not count.
type NameMatches []bitset.Set

// Truths returns what a file's path says of each leaf.
func (m NameMatches) Truths(file int) (truths []query.Truth) {
	for _, files := range m {
		if files.Has(file) {
			truths = append(truths, query.True)
		} else {
			truths = append(truths, query.Unknown)
		}
	}
	return truths
}

// A Plan is a query's candidates in one segment.
type Plan struct {
	*segment.Segment
	// Possible holds every file in scope that matches, and perhaps others. Certain holds only files that match.
	// Neither may be changed.
	Possible, Certain bitset.Set
	Work              sigindex.Work
	// PairsTested counts the blocks that were tested for a pair of words, and PairsPassed those that may have it.
	PairsTested, PairsPassed int
	// Sieve passes the query's words in the files as they were indexed. It is nil unless it beats the query's own.
	Sieve *analyze.Sieve

	Request
	*arena
	scope      bitset.Set
	dictionary *inverted.Index // nil if the index has none
	filter     sigindex.Index  // nil if the engine is the dictionary
	leaves     []leaf
	mutex      sync.Mutex // for what is computed during verification
	candidates [purposes]bitset.Set
}

// A leaf is the candidates of one word, phrase or proximity group of the query.
type leaf struct {
	possible bitset.Set // files
	exact    bool       // they all match
	blocks   bitset.Set // nil until needed
}

// New plans a search of the files in scope. The caller must Close the plan.
func New(ctx context.Context, request Request, s *segment.Segment, scope bitset.Set) (p *Plan, err error) {
	q := request.Query
	memory := newArena(len(q.Atoms))
	p = &memory.plan
	*p = Plan{Segment: s, Request: request, arena: memory, scope: scope, leaves: make([]leaf, len(q.Leaves))}
	if p.Layout.Has(engines.Inverted) {
		if p.dictionary, err = s.Inverted(); err != nil {
			return nil, err
		}
	}
	engine, err := s.Engine(request.Engine)
	if err != nil {
		return nil, err
	}
	p.filter = engine.Filter
	for i := range p.atoms {
		if err := p.lookUp(ctx, i); err != nil {
			return nil, err
		}
		p.addNoise(i)
	}
	for i := range p.leaves {
		if err := p.planLeaf(i); err != nil {
			return nil, err
		}
	}
	p.Possible, p.Certain = p.combine(&q.Root)
	p.Sieve = p.newSieve()
	return p, s.Err()
}

// HasCounts reports whether the engine knows each word's count in each file.
func (p *Plan) HasCounts() bool { return p.filter == nil }

// planLeaf finds the files that may match a leaf: those that hold all its words in blocks that fit.
func (p *Plan) planLeaf(i int) error {
	l, parsed := &p.leaves[i], p.Query.Leaves[i]
	if atom, simple := parsed.Simple(); simple && p.HasCounts() {
		l.possible, l.exact = p.atoms[atom].postings.Files, true
		return nil
	}
	l.possible = p.clone(p.scope)
	if p.HasCounts() {
		for _, sequence := range parsed.Sequences {
			for _, e := range sequence {
				bitset.And(l.possible, p.atoms[e.Atom].postings.Files)
			}
		}
	}
	if bitset.IsEmpty(l.possible) {
		l.blocks = p.newSet(p.Blocks())
		return nil
	}
	blocks, err := p.leafBlocks(i)
	if err == nil {
		p.KeepFilesWith(l.possible, blocks)
	}
	return err
}

// IsExact reports whether all the possible files match.
func (p *Plan) IsExact() bool {
	return same(p.Possible, p.Certain) || slices.Equal(p.Possible, p.Certain)
}

// same reports whether two sets are one in memory.
func same(a, b bitset.Set) bool { return len(a) > 0 && &a[0] == &b[0] }

// combine returns the files that may match a node, and those that must. Where the index is exact, they are the
// same set. NOT swaps the two, so that no approximate set is ever complemented.
func (p *Plan) combine(n *query.Node) (possible, certain bitset.Set) {
	if n.Op == query.Match {
		l := p.leaves[n.Leaf]
		// That a file holds a word says nothing certain about any one line.
		if possible, certain = l.possible, l.possible; !l.exact || p.Query.OneLine {
			certain = p.newSet(p.Files())
		}
		if p.ByName != nil {
			return p.apply(bitset.Set.Or, possible, certain, p.ByName[n.Leaf], p.ByName[n.Leaf])
		}
		return possible, certain
	}
	possible, certain = p.combine(&n.Children[0])
	if n.Op == query.Not {
		if possible, certain = p.apply(bitset.AndNot, p.scope, p.scope, certain, possible); p.Query.OneLine {
			certain = p.newSet(p.Files())
		}
	}
	operation := bitset.Set.Or
	if n.Op == query.And {
		operation = bitset.And
	}
	for i := 1; i < len(n.Children); i++ {
		nextPossible, nextCertain := p.combine(&n.Children[i])
		possible, certain = p.apply(operation, possible, certain, nextPossible, nextCertain)
	}
	return possible, certain
}

// apply returns new sets: a joined with c by an operation, and b with d.
func (p *Plan) apply(operation func(s, other bitset.Set), a, b, c, d bitset.Set) (first, second bitset.Set) {
	first = p.clone(a)
	if operation(first, c); same(a, b) && same(c, d) {
		return first, first
	}
	second = p.clone(b)
	operation(second, d)
	return first, second
}

// AppendTruths appends what is known of each leaf in a file.
func (p *Plan) AppendTruths(truths []query.Truth, file int) []query.Truth {
	for i := range p.leaves {
		switch l := &p.leaves[i]; { // not a copy: another worker may be setting its blocks
		case p.ByName != nil && p.ByName[i].Has(file):
			truths = append(truths, query.True)
		case !l.possible.Has(file):
			truths = append(truths, query.False)
		case l.exact && !p.Query.OneLine:
			truths = append(truths, query.True)
		default:
			truths = append(truths, query.Unknown)
		}
	}
	return truths
}

// CountPossible returns how many files may match a part of the query.
func (p *Plan) CountPossible(n *query.Node) int {
	possible, _ := p.combine(n)
	return possible.Weight()
}
