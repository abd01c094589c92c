package verify

import (
	"bytes"
	"slices"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
)

// A wordCache remembers which atoms each word matches. Its stems are kept for the next query.
type wordCache struct {
	query      *query.Query
	language   analyze.Language
	vocabulary *analyze.Vocabulary
	ids        []analyze.WordID
	listOf     []int32 // for each word, an index into lists; 0 until it is first met
	lists      [][]int
}

const (
	vocabularyLimit = 4 << 20 // bytes, above which the cache starts afresh
	noAtoms         = 1       // the index of the empty list
)

func (c *wordCache) prepare(q *query.Query) {
	if c.vocabulary == nil || c.language != q.Language {
		c.vocabulary = analyze.NewVocabulary(q.Language)
	}
	c.query, c.language = q, q.Language
	c.forgetMatches()
}

func (c *wordCache) forgetMatches() {
	clear(c.listOf)
	c.lists = append(c.lists[:0], nil, nil)
}

// wordIDs returns the words of the tokenizer's batch.
func (c *wordCache) wordIDs(t *analyze.Tokenizer) []analyze.WordID {
	if c.vocabulary.Size() > vocabularyLimit {
		c.vocabulary = analyze.NewVocabulary(c.language)
		c.forgetMatches()
	}
	c.ids = c.vocabulary.AppendIDs(c.ids[:0], t)
	if n := c.vocabulary.Len(); n > len(c.listOf) {
		c.listOf = slices.Grow(c.listOf, n-len(c.listOf))[:n]
	}
	return c.ids
}

func (c *wordCache) atomsOf(id analyze.WordID) []int {
	if c.listOf[id] == 0 {
		c.matchAtoms(id)
	}
	return c.lists[c.listOf[id]]
}

func (c *wordCache) matchAtoms(id analyze.WordID) {
	var atoms []int
	for i := range c.query.Atoms {
		atom, word := &c.query.Atoms[i], c.vocabulary.Spelling(id)
		if !bytes.HasPrefix(word, atom.Start) {
			continue // so that most words are never stemmed
		}
		if atom.Kind == query.Term {
			word = c.vocabulary.Spelling(c.vocabulary.Term(id))
		}
		if atom.Matches(word) {
			atoms = append(atoms, i)
		}
	}
	if c.listOf[id] = noAtoms; len(atoms) > 0 {
		c.listOf[id], c.lists = int32(len(c.lists)), append(c.lists, atoms)
	}
}
