package plan

import (
	"slices"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
)

// A fuzzy word says nothing of how its matches start, so a verifier would have to look at every word of a text.
// But the dictionary has named the matches, and the first bytes of those make a sieve.
const (
	startLength = 3
	mostStarts  = 64
)

// addStart records how a word that matches a fuzzy atom starts.
func (a *atom) addStart(word []byte) {
	start := word[:min(len(word), startLength)]
	if len(a.starts) <= mostStarts && !slices.Contains(a.starts, string(start)) {
		a.starts = append(a.starts, string(start))
	}
}

// newSieve returns the value of [Plan.Sieve].
func (p *Plan) newSieve() *analyze.Sieve {
	if !p.hasFuzzy() || p.dictionary == nil {
		return nil
	}
	var starts []string
	for i := range p.atoms {
		switch a, parsed := &p.atoms[i], &p.Query.Atoms[i]; {
		case parsed.Kind != query.Fuzzy:
			starts = append(starts, parsed.SievePrefix())
		case len(a.starts) > mostStarts || p.noiseOf(i) != nil:
			return nil
		default:
			starts = append(starts, a.starts...)
		}
	}
	return analyze.NewSieve(starts)
}

func (p *Plan) hasFuzzy() bool {
	return slices.ContainsFunc(p.Query.Atoms, func(a query.Atom) bool { return a.Kind == query.Fuzzy })
}

// IsQuickerWhole reports whether reading all of a file takes less time than finding its candidate blocks. That holds
// for a short file whose words can be sieved, if nothing else needs the blocks of a pattern's many terms.
func (p *Plan) IsQuickerWhole(file int) bool {
	const mostBlocks = 32
	manyTerms := false
	for i := range p.atoms {
		manyTerms = manyTerms || p.atoms[i].expansions > mostFiltered
	}
	for i := range p.leaves {
		manyTerms = manyTerms && p.leaves[i].exact
	}
	if !manyTerms || p.Sieve == nil && p.hasFuzzy() {
		return false
	}
	first, end := p.BlockRange(file)
	return end-first <= mostBlocks
}
