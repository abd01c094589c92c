package plan

import (
	"context"
	"slices"

	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/inverted"
)

// A pattern with more terms than this, and a posting for every other block or more, is taken to be in every block.
// Reading their lists would take long, and rule out little.
const mostListed = 1024

// expand adds up the postings of every word that matches a pattern.
func (p *Plan) expand(ctx context.Context, a *atom, parsed *query.Atom) error {
	if parsed.Kind == query.Prefix {
		sum, terms, err := p.dictionary.PrefixSum(parsed.Text)
		if err != nil {
			return err
		}
		if terms > 0 {
			a.expansions, a.everywhere = terms, true
			return sum.MarkFiles(a.postings.all, &a.postings.counts)
		}
	}
	t, postings := p.newTally(a.postings.all), 0
	err := t.eachMatch(ctx, p.dictionary, parsed, true, func(term *inverted.Term, lists []inverted.Form) {
		for i := range lists {
			t.addAll(lists[i].Postings)
			postings += len(lists[i].Files)
		}
		if parsed.Kind == query.Fuzzy {
			term.HasForm(func(word []byte) bool {
				if parsed.Matches(word) {
					a.addStart(word)
				}
				return false // so that it goes on to the next
			})
		}
		if a.expansions++; a.expansions > mostListed && 2*postings >= p.Blocks() {
			a.terms, a.everywhere = nil, true
			return
		}
		if len(a.terms) == cap(a.terms) { // memory that is never touched costs nothing, but each copy does
			a.terms = slices.Grow(a.terms, max(len(a.terms), min(32*len(a.terms), 2*mostListed), mostFiltered))
		}
		a.terms = append(a.terms, *term)
		if kept := &a.terms[len(a.terms)-1]; len(a.terms) <= mostFiltered {
			kept.Text = slices.Clone(term.Text)
		} else {
			kept.Text = nil
		}
	})
	a.postings.values = t.finish()
	return err
}

// eachMatch calls visit with each term that has words matching a pattern, and with the postings of those words.
// If summed, it may pass their sum instead.
func (t *tally) eachMatch(
	ctx context.Context, index *inverted.Index, parsed *query.Atom, summed bool,
	visit func(*inverted.Term, []inverted.Form),
) error {
	const checkEvery = 64
	terms := 0
	differs := func(word []byte) bool { return !parsed.Matches(word) }
	for term, err := range index.Candidates(parsed.Pattern()) {
		if terms++; err == nil && terms%checkEvery == 0 {
			err = ctx.Err()
		}
		switch {
		case err != nil, parsed.Kind == query.Form && string(term.Text) != parsed.Term:
		case summed && !term.HasForm(differs):
			sum := slices.Grow(t.entry.Forms[:0], 1)[:1]
			if t.entry.Forms, err = sum, term.ReadFiles(&sum[0].Postings); err == nil {
				visit(term, sum)
			}
		case term.HasForm(parsed.Matches):
			if err = term.ReadForms(&t.entry); err == nil {
				visit(term, t.matchingForms(parsed))
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// matchingForms returns those of the entry's forms that match a pattern.
func (t *tally) matchingForms(parsed *query.Atom) []inverted.Form {
	t.matching = t.matching[:0]
	for _, form := range t.entry.Forms {
		if parsed.Matches(form.Word) {
			t.matching = append(t.matching, form)
		}
	}
	return t.matching
}
