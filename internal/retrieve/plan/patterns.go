package plan

import (
	"context"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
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
	byFile, postings := make([]uint32, p.Files()), 0
	err := eachMatch(ctx, p.dictionary, parsed, true, func(term *inverted.Term, lists []inverted.Form) {
		for _, list := range lists {
			for i, file := range list.Files {
				byFile[file] += list.Counts[i]
			}
			postings += len(list.Files)
		}
		if a.expansions++; a.expansions > mostListed && 2*postings >= p.Blocks() {
			a.terms, a.everywhere = nil, true
			return
		}
		if len(a.terms) == cap(a.terms) { // memory that is never touched costs nothing, but each copy does
			a.terms = slices.Grow(a.terms, 7*len(a.terms))
		}
		a.terms = append(a.terms, *term)
		if kept := &a.terms[len(a.terms)-1]; len(a.terms) <= mostFiltered {
			kept.Text = slices.Clone(term.Text)
		} else {
			kept.Text = nil
		}
	})
	a.postings.byFile = byFile
	for file, count := range byFile {
		a.postings.all[file/64] |= uint64(min(count, 1)) << (file % 64)
	}
	return err
}

// eachMatch calls visit with each term that has words matching a pattern, and with the postings of those words.
// If summed, it may pass their sum instead.
func eachMatch(
	ctx context.Context, index *inverted.Index, parsed *query.Atom, summed bool,
	visit func(*inverted.Term, []inverted.Form),
) error {
	var entry inverted.Entry
	var sum [1]inverted.Form
	var matching []inverted.Form
	differs := func(word []byte) bool { return !parsed.Matches(word) }
	for term, err := range interrupt.Seq(ctx.Err, index.Candidates(parsed.Pattern())) {
		if err != nil {
			return err
		}
		switch {
		case parsed.Kind == query.Form && string(term.Text) != parsed.Term:
		case summed && !term.HasForm(differs):
			if err := term.ReadFiles(&sum[0].Postings); err != nil {
				return err
			}
			visit(term, sum[:])
		case term.HasForm(parsed.Matches):
			if err := term.ReadForms(&entry); err != nil {
				return err
			}
			matching = matching[:0]
			for _, form := range entry.Forms {
				if parsed.Matches(form.Word) {
					matching = append(matching, form)
				}
			}
			visit(term, matching)
		}
	}
	return nil
}
