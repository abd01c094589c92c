package workload

import (
	"errors"
	"os"
	"regexp"
	"slices"
	"strings"
)

// The kinds of regular expression. The Words of such a query are the pattern itself.
const (
	Literal     Kind = "literal"
	Folded      Kind = "folded"
	Alternation Kind = "alternation"
	Class       Kind = "class"
	NoLiteral   Kind = "no literal"
)

// PatternsWithoutLiteral are the same for every corpus. No index of substrings narrows them much.
var PatternsWithoutLiteral = Queries{
	{NoLiteral, `[0-9a-f]{40}`},
	{NoLiteral, `[A-Z][a-z]+[A-Z][a-z]+[0-9]{2}`},
	{NoLiteral, `\w{5}\s+\w{5}\s+\w{5}\s+\w{5}\s+\w{5}`},
}

// triesPerName bounds the search in a corpus that has hardly any names.
const triesPerName = 1000

var (
	asciiName  = regexp.MustCompile(`\w+`)
	sixLetters = regexp.MustCompile(`^(?:[0-9_]*[A-Za-z]){6}`)

	errNoNames = errors.New("the corpus has too few names of six ASCII letters to draw patterns from: " +
		"choose another directory")
)

// DrawPatterns returns n selective patterns of each kind: every branch has a literal with six letters
// or more, taken from the corpus. They are the same for the same corpus and seed.
func DrawPatterns(c *Corpus, seed uint64, n int) (Queries, error) {
	s := newSampler(c, seed)
	forms := Queries{{Literal, `NAME`}, {Folded, `(?i)NAME`}, {Alternation, `NAME|NAME`}, {Class, `\w*NAME\W`}}
	var patterns Queries
	for _, form := range forms {
		for range n {
			parts := strings.Split(form.Words, "NAME")
			pattern := parts[0]
			for _, rest := range parts[1:] {
				name, err := s.name()
				if err != nil {
					return nil, err
				}
				pattern += name + rest
			}
			patterns = append(patterns, Query{form.Kind, pattern})
		}
	}
	return patterns, nil
}

// name picks a file, and then one of its different names, as someone would who reads a file and looks
// a name up. Drawing from the running text would give mostly keywords and the macros of generated files.
func (s *sampler) name() (string, error) {
	for range triesPerName {
		text, err := os.ReadFile(s.corpus.Path(s.corpus.Files[s.random.IntN(len(s.corpus.Files))]))
		if err != nil {
			return "", err
		}
		names := asciiName.FindAllString(string(text), -1)
		slices.Sort(names)
		names = slices.DeleteFunc(slices.Compact(names), func(name string) bool {
			return !sixLetters.MatchString(name)
		})
		if len(names) > 0 {
			return names[s.random.IntN(len(names))], nil
		}
	}
	return "", errNoNames
}
