package plan

import (
	"cmp"
	"context"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/index/engines"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/inverted"
	"github.com/sigsearch/sigsearch/sigindex"
	"github.com/sigsearch/sigsearch/signature"
)

// An atom is what the segment has for one atom of the query.
type atom struct {
	// From the dictionary, if there is one.
	terms      []inverted.Term // nil if it is everywhere; with their texts up to mostFiltered
	expansions int             // the number of terms
	everywhere bool            // it is too common for its blocks to be listed
	postings   Postings
	starts     []string // of the words that match a fuzzy atom, up to one more than mostStarts

	blocks bitset.Set // nil until needed
}

// Postings returns what the dictionary has for an atom: no files if there is none.
func (p *Plan) Postings(atom int) *Postings { return &p.atoms[atom].postings }

// Expansions returns the number of terms that have a word matching an atom.
func (p *Plan) Expansions(atom int) int { return p.atoms[atom].expansions }

func (p *Plan) lookUp(ctx context.Context, i int) (err error) {
	if p.dictionary == nil {
		return nil
	}
	a, parsed := &p.atoms[i], &p.Query.Atoms[i]
	a.postings.all = p.newSet(p.Files())
	if parsed.Kind == query.Term {
		err = p.lookUpTerm(a, parsed.Term)
	} else {
		err = p.expand(ctx, a, parsed)
	}
	a.postings.Files = p.clone(a.postings.all)
	bitset.And(a.postings.Files, p.scope)
	return cmp.Or(err, ctx.Err())
}

func (p *Plan) lookUpTerm(a *atom, text string) error {
	term, found, err := p.dictionary.Lookup(text)
	if !found {
		return err
	}
	a.terms, a.expansions = append(a.terms, term), 1
	return term.MarkFiles(a.postings.all, &a.postings.counts)
}

// mostFiltered is the most terms that a pattern puts to a signature engine.
// The false drops of more would add up to much of the text, so their blocks
// come from the dictionary that named them.
const mostFiltered = 32

// atomBlocks returns the blocks that may hold a word that matches an atom.
func (p *Plan) atomBlocks(i int) (blocks bitset.Set, err error) {
	a, parsed := &p.atoms[i], &p.Query.Atoms[i]
	if a.blocks != nil {
		return a.blocks, nil
	}
	blocks = p.newSet(p.Blocks())
	switch {
	case a.everywhere:
		blocks = bitset.Full(p.Blocks())
	case p.HasCounts():
		err = a.markBlocks(blocks)
	case parsed.Term != "":
		err = p.filterTerm(parsed.Term, blocks)
	case p.Layout.Triplets && parsed.Kind != query.Fuzzy && p.readsSignatures():
		err = p.filterTriplets(parsed, blocks)
	case p.dictionary == nil:
		blocks = bitset.Full(p.Blocks())
	case a.expansions > mostFiltered:
		err = a.markBlocks(blocks)
	default:
		for j := 0; j < len(a.terms) && err == nil; j++ {
			err = p.filterTerm(string(a.terms[j].Text), blocks)
		}
	}
	if err == nil {
		p.addNoiseBlocks(i, blocks)
		a.blocks = blocks
	}
	return blocks, err
}

func (p *Plan) readsSignatures() bool {
	return engines.Set{p.Request.Engine}.HasSignatures()
}

// markBlocks adds the blocks that the dictionary lists for the atom's terms.
func (a *atom) markBlocks(blocks bitset.Set) error {
	for i := range a.terms {
		if err := a.terms[i].MarkBlocks(blocks); err != nil {
			return err
		}
	}
	return nil
}

func (p *Plan) filterTerm(term string, blocks bitset.Set) error {
	if p.Layout.Language.IsStop(term) { // signatures leave these out
		blocks.Or(bitset.Full(p.Blocks()))
		return nil
	}
	q := sigindex.Query{Signature: signature.New(p.Layout.Code.Width), Terms: []uint64{signature.Hash([]byte(term))}}
	p.Layout.Code.Add(q.Signature, q.Terms[0])
	return p.search(q, blocks)
}

func (p *Plan) filterTriplets(parsed *query.Atom, blocks bitset.Set) error {
	text := string(parsed.Text)
	switch parsed.Kind {
	case query.Prefix:
		text = segment.WordStart + text
	case query.Suffix:
		text += segment.WordEnd
	}
	q := sigindex.Query{Signature: signature.New(p.Layout.Code.Width)}
	p.Layout.Code.AddTriplets(q.Signature, []byte(text))
	return p.search(q, blocks)
}

func (p *Plan) search(q sigindex.Query, blocks bitset.Set) error {
	drops := signature.New(p.Blocks())
	work, err := p.filter.Search(q, drops)
	p.Work.Add(work)
	blocks.Or(drops)
	return err
}
