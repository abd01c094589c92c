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

// The kinds of query.
const (
	Term   Kind = "term"
	And    Kind = "and"
	Or     Kind = "or"
	Phrase Kind = "phrase"
	Hard   Kind = "hard" // a phrase of very common words that seldom stand together
	Rare   Kind = "rare" // a word in few files
	Mid    Kind = "mid"  // a word in about one file of a hundred
	Prefix Kind = "prefix"
	Infix  Kind = "infix"
	Fuzzy  Kind = "fuzzy" // any word within two edits
)

var (
	kinds = []Kind{Term, And, Or, Phrase, Hard, Rare, Mid, Prefix, Infix, Fuzzy}
	// ofSeveralWords are the kinds that may have more than one word.
	ofSeveralWords = []Kind{And, Or, Phrase, Hard}
)

// A Query is a kind and some words, which each system writes in its own syntax.
type Query struct {
	Kind  Kind
	Words string // letters and digits in lower case, with single spaces between the words; or a pattern
}

// Text writes the query in the syntax of sigsearch. That of FTS5 is the same, but lacks Infix and Fuzzy.
func (q Query) Text() string {
	switch q.Kind {
	case Or:
		return strings.ReplaceAll(q.Words, " ", " OR ")
	case Phrase, Hard:
		return `"` + q.Words + `"`
	case Prefix:
		return q.Words + "*"
	case Infix:
		return "*" + q.Words + "*"
	case Fuzzy:
		return q.Words + "~2"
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

// Lacking returns the kinds of which there is no query.
func (qs Queries) Lacking() []Kind {
	return slices.DeleteFunc(slices.Clone(kinds), func(kind Kind) bool { return len(qs.Of(kind)) > 0 })
}

// Or adds, from others, the kinds that qs lacks.
func (qs Queries) Or(others Queries) Queries { return slices.Concat(qs, others.Of(qs.Lacking()...)) }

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
		case len(words) == 0, len(words) > 1 && !slices.Contains(ofSeveralWords, kind):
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
