package workload

import (
	"bufio"
	"cmp"
	"errors"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	// candidatesPerQuery is how many words or phrases are drawn for each one wanted of a certain frequency.
	candidatesPerQuery = 30
	// commonWords is how many of the commonest words hard phrases are made of.
	commonWords = 30
)

// A band is a range of the share of files that hold a word or a phrase.
type band struct {
	kind      Kind
	low, high float64
}

var (
	rareBand = band{Rare, 0, 0.001}
	midBand  = band{Mid, 0.005, 0.02}
	hardBand = band{Hard, 0, 0.01}
)

// choose returns the first n candidates that are in the band. If none is, as in a small corpus, the nearest
// stand in.
func (b band) choose(n int, candidates []string, shares map[string]float64) (queries Queries) {
	distance := func(words string) float64 { return max(b.low-shares[words], shares[words]-b.high, 0) }
	nearest := slices.Clone(candidates)
	slices.SortStableFunc(nearest, func(x, y string) int { return cmp.Compare(distance(x), distance(y)) })
	for _, words := range nearest[:min(n, len(nearest))] {
		if distance(words) == distance(nearest[0]) {
			queries = append(queries, Query{b.kind, words})
		}
	}
	return queries
}

// byFrequency returns up to n rare words, and up to n of middling frequency.
func (s *sampler) byFrequency(n int) (Queries, error) {
	var words []string
	for range n * candidatesPerQuery {
		word, err := s.words(Term)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(words, word) {
			words = append(words, word)
		}
	}
	shares, err := sharesOfFiles(s.corpus, words)
	return append(rareBand.choose(n, words, shares), midBand.choose(n, words, shares)...), err
}

// hardPhrases returns up to n phrases of two or three of the commonest words, as many of either length.
// Each word is in many files and the phrase in few, so a search cannot stop after the first candidates.
func (s *sampler) hardPhrases(n int) (Queries, error) {
	common, err := commonest(s.corpus, commonWords)
	if err != nil {
		return nil, err
	}
	arrange := func(length int) (phrases []string) {
		for range n * candidatesPerQuery {
			s.random.Shuffle(len(common), func(i, j int) { common[i], common[j] = common[j], common[i] })
			if phrase := strings.Join(common[:min(length, len(common))], " "); !slices.Contains(phrases, phrase) {
				phrases = append(phrases, phrase)
			}
		}
		return phrases
	}
	pairs, triples := arrange(2), arrange(3)
	shares, err := sharesOfFiles(s.corpus, slices.Concat(pairs, triples))
	return append(hardBand.choose(n-n/2, pairs, shares), hardBand.choose(n/2, triples, shares)...), err
}

// commonest returns the n words of letters that most often stand between spaces, stop words included.
func commonest(c *Corpus, n int) ([]string, error) {
	counts := map[string]int{}
	err := eachFile(c, func(text *bufio.Reader) error {
		return eachRun(text, func(r rune) bool { return !unicode.IsSpace(r) }, func(field []byte) {
			if word := bareWord(string(field)); word != "" {
				counts[word]++
			}
		})
	})
	return mostFrequent(counts, n), err
}

// mostFrequent returns the n keys with the highest counts, or all if there are fewer.
func mostFrequent(counts map[string]int, n int) []string {
	keys := slices.SortedFunc(maps.Keys(counts), func(x, y string) int {
		return cmp.Or(cmp.Compare(counts[y], counts[x]), cmp.Compare(x, y))
	})
	return keys[:min(n, len(keys))]
}

// sharesOfFiles returns the share of the files that hold each word or phrase, as it is spelt.
func sharesOfFiles(c *Corpus, phrases []string) (map[string]float64, error) {
	// A node is the start of a phrase, and next holds its continuations.
	type node struct {
		next            map[string]*node
		files, lastFile int
	}
	root, ends := &node{next: map[string]*node{}}, map[string]*node{}
	for _, phrase := range phrases {
		at := root
		for word := range strings.FieldsSeq(phrase) {
			if at.next[word] == nil {
				at.next[word] = &node{next: map[string]*node{}}
			}
			at = at.next[word]
		}
		ends[phrase] = at
	}
	file := 0
	err := eachFile(c, func(text *bufio.Reader) error {
		file++
		var open []*node // the starts that the latest words spell
		return eachRun(text, isWordRune, func(word []byte) {
			open = append(open, root)
			continued := open[:0]
			for _, start := range open {
				if at := start.next[string(word)]; at != nil {
					continued = append(continued, at)
					if at.lastFile != file {
						at.files, at.lastFile = at.files+1, file
					}
				}
			}
			open = continued
		})
	})
	shares := map[string]float64{}
	for phrase, end := range ends {
		shares[phrase] = float64(end.files) / float64(len(c.Files))
	}
	return shares, err
}

func eachFile(c *Corpus, read func(*bufio.Reader) error) error {
	text := bufio.NewReaderSize(nil, 1<<16)
	for _, file := range c.Files {
		source, err := os.Open(c.Path(file))
		if err != nil {
			return err
		}
		text.Reset(source)
		if err := errors.Join(read(text), source.Close()); err != nil {
			return err
		}
	}
	return nil
}

// eachRun visits the runs of the characters that belong, in lower case.
func eachRun(text *bufio.Reader, belongs func(rune) bool, visit func([]byte)) error {
	var run []byte
	for {
		r, _, err := text.ReadRune()
		switch {
		case err == nil && belongs(r):
			run = utf8.AppendRune(run, unicode.ToLower(r))
			continue
		case len(run) > 0:
			visit(run)
		}
		if run = run[:0]; errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}
