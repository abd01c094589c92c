package workload

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
)

// Given groups a user's queries, one a line, by their labels and their numbers
// of terms. A line may start with a label and a tab. Blank lines and those that
// start with "# " are skipped. A query that is not a conjunction of words is
// left out, with an error in refused.
func Given(lines []string, language analyze.Language) (workloads []Workload, refused []error) {
	var labels []string
	ranks := map[string]int{} // of each workload's label
	for i, line := range lines {
		if line = strings.TrimSpace(line); line == "" || line == "#" || strings.HasPrefix(line, "# ") {
			continue
		}
		label, text, labelled := strings.Cut(line, "\t")
		if !labelled {
			label, text = "", line
		}
		q, err := parse(text, language)
		if err != nil {
			refused = append(refused, fmt.Errorf("line %d: %w", i+1, err))
			continue
		}
		if label = cleanLabel(label); !slices.Contains(labels, label) {
			labels = append(labels, label)
		}
		name := strings.TrimPrefix(label+", "+lengthName(len(q.Terms)), ", ")
		at := slices.IndexFunc(workloads, func(w Workload) bool { return w.Name == name })
		if at < 0 {
			at, workloads = len(workloads), append(workloads, Workload{Name: name, Words: len(q.Terms)})
			ranks[name] = slices.Index(labels, label)
		}
		workloads[at].Queries = append(workloads[at].Queries, q)
	}
	slices.SortFunc(workloads, func(a, b Workload) int { return cmp.Or(ranks[a.Name]-ranks[b.Name], a.Words-b.Words) })
	return workloads, refused
}

// cleanLabel keeps only letters and digits, so that a label cannot act as an escape
// sequence, markup or a formula in a report.
func cleanLabel(label string) string {
	separates := func(r rune) bool { return !unicode.In(r, unicode.L, unicode.M, unicode.N) }
	return strings.Join(strings.FieldsFunc(label, separates), " ")
}

// parse takes a phrase as its words, which is how a search filters it.
func parse(text string, language analyze.Language) (Query, error) {
	q, err := query.Parse(text, query.Options{Language: language})
	if err != nil {
		return Query{}, err
	}
	if !isConjunction(q.Root) {
		return Query{}, errors.New("the query has OR or NOT")
	}
	var entries []entry
	for _, atom := range q.Atoms {
		if atom.Term == "" {
			return Query{}, errors.New("the query has a wildcard or a fuzzy word")
		}
		seen := slices.ContainsFunc(entries, func(e entry) bool { return e.term == atom.Term })
		if !seen && !language.IsStop(atom.Term) {
			entries = append(entries, entry{term: atom.Term, word: wordFor(atom, language)})
		}
	}
	if len(entries) == 0 {
		return Query{}, errors.New("the query has only stop words")
	}
	return queryOf(entries), nil
}

func wordFor(atom query.Atom, language analyze.Language) string {
	for _, word := range analyze.Words(atom.Written) {
		if language.Term(word) == atom.Term {
			return word
		}
	}
	return atom.Term
}

func isConjunction(node query.Node) bool {
	if node.Op == query.Or || node.Op == query.Not {
		return false
	}
	return !slices.ContainsFunc(node.Children, func(child query.Node) bool { return !isConjunction(child) })
}
