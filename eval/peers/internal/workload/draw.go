package workload

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"os"
	"slices"
	"unicode"
	"unicode/utf8"
)

const (
	prefixLetters = 5
	// candidatesPerQuery is how many words are drawn for each one wanted of a certain frequency.
	candidatesPerQuery = 30
)

// A band is a range of the share of files that hold a word.
type band struct {
	kind      Kind
	low, high float64
}

var bands = []band{{Rare, 0, 0.001}, {Mid, 0.005, 0.02}}

// Draw returns n queries of each kind from the running text: the same ones for
// the same corpus and seed. Rare and Mid may have fewer.
func Draw(c *Corpus, seed uint64, n int) (Queries, error) {
	s := newSampler(c, seed)
	var queries Queries
	for range n {
		for _, kind := range []Kind{Term, And, Or, Phrase, Prefix} {
			words, err := s.words(kind)
			if err != nil {
				return nil, err
			}
			queries = append(queries, Query{kind, words})
		}
	}
	banded, err := s.byFrequency(n)
	return append(queries, banded...), err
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

// byFrequency returns up to n words of each band. If no word is in a band, as in
// a small corpus, the nearest stands in.
func (s *sampler) byFrequency(n int) (Queries, error) {
	var words []string
	tallies := map[string]*tally{}
	for range n * candidatesPerQuery {
		word, err := s.words(Term)
		if err != nil {
			return nil, err
		}
		if tallies[word] == nil {
			words, tallies[word] = append(words, word), &tally{}
		}
	}
	if err := countFiles(s.corpus, tallies); err != nil {
		return nil, err
	}
	var queries Queries
	for _, b := range bands {
		distance := func(word string) float64 {
			share := float64(tallies[word].files) / float64(len(s.corpus.Files))
			return max(b.low-share, share-b.high, 0)
		}
		nearest := slices.Clone(words)
		slices.SortStableFunc(nearest, func(x, y string) int { return cmp.Compare(distance(x), distance(y)) })
		for _, word := range nearest[:min(n, len(nearest))] {
			if distance(word) == distance(nearest[0]) {
				queries = append(queries, Query{b.kind, word})
			}
		}
	}
	return queries, nil
}

// A tally counts the files that hold a word.
type tally struct{ files, lastFile int }

func countFiles(c *Corpus, tallies map[string]*tally) error {
	text := bufio.NewReaderSize(nil, 1<<16)
	for i, file := range c.Files {
		source, err := os.Open(c.Path(file))
		if err != nil {
			return err
		}
		text.Reset(source)
		err = eachWord(text, func(word []byte) {
			if t := tallies[string(word)]; t != nil && t.lastFile != i+1 {
				t.files, t.lastFile = t.files+1, i+1
			}
		})
		source.Close()
		if err != nil {
			return err
		}
	}
	return nil
}

// eachWord visits the runs of letters and digits, in lower case.
func eachWord(text *bufio.Reader, visit func([]byte)) error {
	var word []byte
	for {
		r, _, err := text.ReadRune()
		switch {
		case err == nil && isWordRune(r):
			word = utf8.AppendRune(word, unicode.ToLower(r))
			continue
		case len(word) >= shortestWord:
			visit(word)
		}
		if word = word[:0]; errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}
