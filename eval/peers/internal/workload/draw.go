package workload

import "slices"

const (
	prefixLetters, infixLetters = 5, 4
	// shortestFuzzy is the least length of a misspelt word: two edits turn a short one into almost any other.
	shortestFuzzy = 6
)

// Draw returns n queries of each kind from the running text: the same ones for
// the same corpus and seed. Rare, Mid and Hard may have fewer.
func Draw(c *Corpus, seed uint64, n int) (Queries, error) {
	s := newSampler(c, seed)
	plain, err := s.draw(n, Term, And, Or, Phrase, Prefix)
	if err != nil {
		return nil, err
	}
	banded, err := s.byFrequency(n)
	if err != nil {
		return nil, err
	}
	wildcards, err := s.draw(n, Infix, Fuzzy)
	if err != nil {
		return nil, err
	}
	hard, err := s.hardPhrases(n)
	return slices.Concat(plain, hard, banded, wildcards), err
}

// draw returns n queries of each of some kinds that need no count of the corpus's words.
func (s *sampler) draw(n int, kinds ...Kind) (queries Queries, err error) {
	for range n {
		for _, kind := range kinds {
			words, err := s.words(kind)
			if err != nil {
				return nil, err
			}
			queries = append(queries, Query{kind, words})
		}
	}
	return queries, nil
}

func (s *sampler) words(kind Kind) (string, error) {
	switch kind {
	case And:
		return s.pick(s.nearbyPair)
	case Or:
		return s.unrelated(3)
	case Phrase:
		return s.pick(adjacentPair)
	case Prefix:
		return s.pick(prefix)
	case Infix:
		return s.pick(s.infix)
	case Fuzzy:
		return s.pick(s.misspelt)
	}
	return s.pick(func(p passage) string { return p[0] })
}

func (s *sampler) nearbyPair(p passage) string {
	if other := p[s.random.IntN(len(p))]; other != "" && other != p[0] {
		return p[0] + " " + other
	}
	return ""
}

func (s *sampler) unrelated(n int) (string, error) {
	word, err := s.words(Term)
	if err != nil || n == 1 {
		return word, err
	}
	rest, err := s.unrelated(n - 1)
	return word + " " + rest, err
}

func adjacentPair(p passage) string {
	if len(p) < 2 || p[1] == "" {
		return ""
	}
	return p[0] + " " + p[1]
}

func prefix(p passage) string {
	if letters := []rune(p[0]); len(letters) > prefixLetters {
		return string(letters[:prefixLetters])
	}
	return ""
}

// infix takes letters from inside a word, with at least one left out at either end.
func (s *sampler) infix(p passage) string {
	letters := []rune(p[0])
	if len(letters) < infixLetters+2 {
		return ""
	}
	start := 1 + s.random.IntN(len(letters)-infixLetters-1)
	return string(letters[start : start+infixLetters])
}

// misspelt swaps two neighbouring letters of a word.
func (s *sampler) misspelt(p passage) string {
	letters := []rune(p[0])
	if len(letters) < shortestFuzzy {
		return ""
	}
	i := s.random.IntN(len(letters) - 1)
	if letters[i] == letters[i+1] {
		return ""
	}
	letters[i], letters[i+1] = letters[i+1], letters[i]
	return string(letters)
}
