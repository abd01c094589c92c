package plan

import (
	"cmp"
	"context"
	"slices"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/inverted"
)

// expand adds up the postings of every word that matches a pattern.
func (p *Plan) expand(ctx context.Context, a *atom, parsed *query.Atom) error {
	a.postings.byFile = make([]uint32, p.Files())
	return eachForm(ctx, p.dictionary, parsed, func(term *inverted.Term, forms []inverted.Form) {
		for _, form := range forms {
			for j, file := range form.Files {
				a.postings.byFile[file] += form.Counts[j]
				a.postings.all.Set(int(file))
			}
		}
		kept := *term
		kept.Text = slices.Clone(term.Text)
		a.terms = append(a.terms, kept)
	})
}

// eachForm calls visit with each term that has words matching a pattern, and with those words.
func eachForm(
	ctx context.Context, index *inverted.Index, parsed *query.Atom, visit func(*inverted.Term, []inverted.Form),
) error {
	// A word and its term have at least their first character in common.
	_, first := utf8.DecodeRune(parsed.Start)
	prefix := string(parsed.Start[:first])
	if parsed.Kind == query.Form {
		prefix = parsed.Term
	}
	var entry inverted.Entry
	var matching []inverted.Form
	for term, err := range index.Terms(prefix) {
		if err != nil {
			return err
		}
		if parsed.Kind == query.Form && string(term.Text) != parsed.Term || segment.IsDefinitionTerm(term.Text) {
			break
		}
		if !term.HasForm(parsed.Matches) {
			continue
		}
		if err := cmp.Or(term.ReadForms(&entry), ctx.Err()); err != nil {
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
	return nil
}
