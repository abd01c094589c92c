package workload

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"unicode"
)

// A Kind is a sort of query.
type Kind string

// The kinds of query. Term, Rare and Mid are one word each.
const (
	Term   Kind = "term"
	And    Kind = "and"
	Or     Kind = "or"
	Phrase Kind = "phrase"
	Rare   Kind = "rare"
	Mid    Kind = "mid"
	Prefix Kind = "prefix"
)

var kinds = []Kind{Term, And, Or, Phrase, Rare, Mid, Prefix}

// A Query is a kind and some words, which each system writes in its own syntax.
type Query struct {
	Kind  Kind
	Words string // letters and digits in lower case, with single spaces between the words; or a pattern
}

// Text writes the query in the syntax that sigsearch and FTS5 have in common.
func (q Query) Text() string {
	switch q.Kind {
	case Or:
		return strings.ReplaceAll(q.Words, " ", " OR ")
	case Phrase:
		return `"` + q.Words + `"`
	case Prefix:
		return q.Words + "*"
	}
	return q.Words
}

// Queries are in the order in which they run.
type Queries []Query

// Of returns the queries of some kinds.
func (qs Queries) Of(kinds ...Kind) Queries {
	return slices.DeleteFunc(slices.Clone(qs), func(q Query) bool { return !slices.Contains(kinds, q.Kind) })
}

// First returns the first n queries of each of some kinds.
func (qs Queries) First(n int, kinds ...Kind) (first Queries) {
	for _, kind := range kinds {
		of := qs.Of(kind)
		first = append(first, of[:min(n, len(of))]...)
	}
	return first
}

// Or adds, from others, the kinds that qs lacks.
func (qs Queries) Or(others Queries) Queries {
	lacking := slices.DeleteFunc(slices.Clone(kinds), func(kind Kind) bool { return len(qs.Of(kind)) > 0 })
	return slices.Concat(qs, others.Of(lacking...))
}

// Write makes the file that ReadQueries reads.
func (qs Queries) Write(path string) error {
	var text []byte
	for _, q := range qs {
		text = fmt.Appendf(text, "%s\t%s\n", q.Kind, q.Words)
	}
	return os.WriteFile(path, text, 0o600)
}

// ReadQueries reads a file with a query on each line: its kind, then its words.
func ReadQueries(path string) (Queries, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var queries Queries
	text := strings.NewReplacer("\ufeff", "", "\r\n", "\n", "\r", "\n").Replace(string(data))
	for i, line := range strings.Split(text, "\n") {
		fields := strings.Fields(strings.ToLower(line))
		if len(fields) == 0 {
			continue
		}
		kind, words := Kind(fields[0]), fields[1:]
		problem := ""
		switch {
		case !slices.Contains(kinds, kind):
			problem = fmt.Sprintf("write UTF-8 lines that start with one of %v and a tab", kinds)
		case len(words) == 0, len(words) > 1 && kind != And && kind != Or && kind != Phrase:
			problem = fmt.Sprintf("a %s query cannot have %d words", kind, len(words))
		case strings.ContainsFunc(strings.Join(words, ""), func(r rune) bool { return !isWordRune(r) }):
			problem = "systems read punctuation differently: write only letters and digits"
		}
		if problem != "" {
			return nil, fmt.Errorf("%s:%d: %s", path, i+1, problem)
		}
		queries = append(queries, Query{kind, strings.Join(words, " ")})
	}
	if len(queries) == 0 {
		return nil, fmt.Errorf("%s holds no queries", path)
	}
	return queries, nil
}

func isWordRune(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }
