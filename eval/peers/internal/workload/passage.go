package workload

import (
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/analyze"
)

const (
	shortestWord, longestWord = 3, 20
	passageBytes              = 512
	// These bound the search in a corpus that has hardly any words.
	triesPerPassage, triesPerByte = 100_000, 100
)

// otherStopWords are in Snowball's list of English stop words, but not in that of sigsearch.
var otherStopWords = []string{"cannot", "could", "ought", "would"}

var errNoWords = errors.New("the corpus has too few plain words to draw queries from: choose another directory")

// A passage is the space-separated fields of some text, in lower case and without
// the punctuation around them. One that is not a plain word is empty; the first never is.
type passage []string

// A sampler picks places in a corpus, each plain word as often as any other.
type sampler struct {
	corpus *Corpus
	ends   []int64 // of each file, in the text of them all
	random *rand.Rand
}

func newSampler(c *Corpus, seed uint64) *sampler {
	s, end := &sampler{corpus: c, random: rand.New(rand.NewPCG(seed, 0))}, int64(0)
	for _, file := range c.Files {
		end += file.Size
		s.ends = append(s.ends, end)
	}
	return s
}

// pick returns the words that choose takes from the first passage that suits it.
func (s *sampler) pick(choose func(passage) string) (string, error) {
	for range min(triesPerPassage, triesPerByte*s.corpus.Bytes) {
		p, err := s.passageAt(s.random.Int64N(s.corpus.Bytes))
		if err != nil {
			return "", err
		}
		if len(p) > 0 && p[0] != "" {
			if words := choose(p); words != "" {
				return words, nil
			}
		}
	}
	return "", errNoWords
}

// passageAt starts at a field that begins just after an offset. Taking the next
// field however far off it is would favour the words that follow tables.
func (s *sampler) passageAt(offset int64) (passage, error) {
	i, _ := slices.BinarySearch(s.ends, offset+1)
	file, err := os.Open(s.corpus.Path(s.corpus.Files[i]))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var buffer [passageBytes]byte
	n, err := file.ReadAt(buffer[:], offset-s.ends[i]+s.corpus.Files[i].Size)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	text := string(buffer[:n])
	for start := 1; start <= shortestWord+1 && start < n; start++ {
		if isSpace(text[start-1]) && !isSpace(text[start]) {
			fields := strings.Fields(text[start:])
			if n == passageBytes && len(fields) > 0 {
				fields = fields[:len(fields)-1] // it may be cut short
			}
			for j, field := range fields {
				fields[j] = plainWord(field)
			}
			return fields, nil
		}
	}
	return nil, nil
}

func isSpace(b byte) bool { return b <= ' ' }

// bareWord returns a field in lower case and without the punctuation around it, if only letters remain.
func bareWord(field string) string {
	word := strings.ToLower(strings.Trim(field, `.,;:!?()[]{}<>"'*`+"`"))
	notLower := func(r rune) bool { return !unicode.IsLower(r) }
	if utf8.RuneCountInString(word) > longestWord || strings.ContainsFunc(word, notLower) {
		return ""
	}
	return word
}

// plainWord returns the word in a field, if it is one that someone would search for.
func plainWord(field string) string {
	word := bareWord(field)
	if utf8.RuneCountInString(word) < shortestWord || analyze.English.IsStop(analyze.English.Term(word)) ||
		slices.Contains(otherStopWords, word) {
		return ""
	}
	return word
}
