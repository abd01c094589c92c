package plan

import (
	"context"

	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/internal/text/evidence"
	"github.com/sigsearch/sigsearch/inverted"
)

// EvidenceOfAtom returns the files that have a word matching an atom in a name, a title
// or the like. In place of counts the postings hold [evidence.Fields].
func (p *Plan) EvidenceOfAtom(ctx context.Context, index *inverted.Index, parsed *query.Atom) (*Postings, error) {
	if parsed.Kind == query.Term {
		return p.evidenceOfTerm(index, parsed.Term)
	}
	postings := p.newPostings(p.Files())
	t := p.newTally(postings.all)
	err := t.eachMatch(ctx, index, parsed, false, func(_ *inverted.Term, forms []inverted.Form) {
		for i := range forms {
			t.uniteAll(forms[i].Postings)
		}
	})
	postings.values = t.finish()
	return postings, err
}

// DefinitionsOf returns the files that define a name, or nil.
// In place of counts the postings hold [evidence.Kinds].
func (p *Plan) DefinitionsOf(key evidence.Key) (postings *Postings, err error) {
	err = p.Definitions(key, func(file int, kinds evidence.Kinds) {
		if postings == nil {
			postings = p.newPostings(p.Files())
			postings.values = make([]uint32, 0, 16)
		}
		postings.all.Set(file)
		postings.values = append(postings.values, uint32(kinds))
	})
	return postings, err
}

// evidenceOfTerm returns nil if no file has the term.
func (p *Plan) evidenceOfTerm(index *inverted.Index, text string) (*Postings, error) {
	term, found, err := index.Lookup(text)
	if !found {
		return nil, err
	}
	postings := p.newPostings(p.Files())
	return postings, term.MarkFiles(postings.all, &postings.counts)
}
