// Package workload makes the queries of a comparison.
package workload

import (
	"bytes"
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/eval/internal/collection"
	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/inverted"
)

// A Workload is a group of queries with the same number of words.
type Workload struct {
	Name    string
	Words   int
	Queries []Query
}

// A Query asks for the blocks that hold all of some distinct terms, none of
// them a stop word.
type Query struct {
	Text  string // a folded word for each term
	Terms []string
}

// The names of the one-word workloads.
const (
	Absent = "absent"
	Rare   = "rare"
	Common = "common"
)

const (
	// A rare term is in at most one block in so many, and a common one in at least.
	rareOneIn, commonOneIn = 1000, 100
	// longestWord keeps out what nobody would type, such as lines of base64.
	longestWord = 40
	// attempts is how many draws a query may take before the text counts as used up.
	attempts = 8
)

// An entry is a term of the collection.
type entry struct {
	term, word string
	blocks     int
}

// A sampler draws random queries from a collection.
type sampler struct {
	*collection.Collection
	language analyze.Language
	entries  []entry // in the order of their terms
}

// Draw returns workloads of size distinct queries each: absent, rare and common
// words, and 2, 4, 8 and 16 words from one block. A small collection may give
// fewer queries, or none.
func Draw(ctx context.Context, c *collection.Collection, size int, seed uint64) ([]Workload, error) {
	s := sampler{Collection: c, language: c.Layout.Language}
	for e, err := range interrupt.Seq(ctx.Err, c.Entries) {
		if err != nil {
			return nil, err
		}
		if term := string(e.Term); !s.language.IsStop(term) {
			s.entries = append(s.entries, entry{term, commonestForm(e), len(e.Blocks)})
		}
	}
	// Each workload has its own random stream, so a change to one does not alter the others.
	stream := func(n int) *rand.Rand { return rand.New(rand.NewPCG(seed, uint64(n))) }
	rare, common := s.pools(size)
	workloads := []Workload{
		{Absent, 1, distinct(ctx, size, stream(-1), s.absent)},
		{Rare, 1, choose(size, stream(-2), rare)},
		{Common, 1, choose(size, stream(-3), common)},
	}
	for _, words := range []int{2, 4, 8, 16} {
		queries := distinct(ctx, size, stream(words), s.fromBlock(words))
		workloads = append(workloads, Workload{lengthName(words), words, queries})
	}
	return workloads, ctx.Err()
}

func lengthName(words int) string { return termtext.Count(words, "word") }

// commonestForm returns the form of a term that is in the most files.
func commonestForm(e *inverted.Entry) string {
	return string(slices.MaxFunc(e.Forms, func(a, b inverted.Form) int {
		return cmp.Or(cmp.Compare(len(a.Files), len(b.Files)), bytes.Compare(b.Word, a.Word))
	}).Word)
}

// pools returns the rare and the common terms. If fewer than size are common,
// the next most frequent join them.
func (s *sampler) pools(size int) (rare, common []entry) {
	for _, e := range s.entries {
		switch {
		case len(e.word) > longestWord:
		case e.blocks <= max(1, len(s.Blocks)/rareOneIn):
			rare = append(rare, e)
		default:
			common = append(common, e)
		}
	}
	slices.SortStableFunc(common, func(a, b entry) int { return cmp.Compare(b.blocks, a.blocks) })
	for len(common) > size && common[len(common)-1].blocks*commonOneIn < len(s.Blocks) {
		common = common[:len(common)-1]
	}
	return rare, common
}

func choose(size int, random *rand.Rand, pool []entry) []Query {
	queries := make([]Query, min(size, len(pool)))
	for i, chosen := range random.Perm(len(pool))[:len(queries)] {
		queries[i] = queryOf(pool[chosen : chosen+1])
	}
	return queries
}

func queryOf(entries []entry) Query {
	var words, terms []string
	for _, e := range entries {
		words, terms = append(words, e.word), append(terms, e.term)
	}
	return Query{strings.Join(words, " "), terms}
}

// distinct collects different queries from a draw that may give nothing.
func distinct(ctx context.Context, size int, random *rand.Rand, draw func(*rand.Rand) []entry) (queries []Query) {
	seen := map[string]bool{"": true}
	for tries := 0; tries < attempts*size && len(queries) < size && ctx.Err() == nil; tries++ {
		q := queryOf(draw(random))
		if key := strings.Join(slices.Sorted(slices.Values(q.Terms)), " "); !seen[key] {
			seen[key], queries = true, append(queries, q)
		}
	}
	return queries
}

// absent makes up a word that starts as one of the text does, so that neither
// the dictionary nor the verifier can turn it down at its first letters.
func (s *sampler) absent(random *rand.Rand) []entry {
	const kept, added = 5, 3
	var word []byte
	if len(s.entries) > 0 {
		model := s.entries[random.IntN(len(s.entries))].word
		for i := 0; i < min(len(model), kept) && 'a' <= model[i] && model[i] <= 'z'; i++ {
			word = append(word, model[i])
		}
	}
	for len(word) < kept+added {
		word = append(word, byte('a'+random.IntN(26)))
	}
	term := s.language.Term(string(word))
	_, present := slices.BinarySearchFunc(s.entries, term, func(e entry, term string) int {
		return strings.Compare(e.term, term)
	})
	if present || s.language.IsStop(term) {
		return nil
	}
	return []entry{{term: term, word: string(word)}}
}

// fromBlock returns a draw of so many different terms of one block.
func (s *sampler) fromBlock(words int) func(*rand.Rand) []entry {
	var blocks []int
	for i, block := range s.Blocks {
		if int(block.Terms) >= words {
			blocks = append(blocks, i)
		}
	}
	return func(random *rand.Rand) (chosen []entry) {
		if len(blocks) == 0 {
			return nil
		}
		var spellings []string
		for _, word := range analyze.Words(s.Text(blocks[random.IntN(len(blocks))])) {
			spellings = append(spellings, word)
		}
		slices.Sort(spellings)
		spellings = slices.Compact(spellings)
		for _, i := range random.Perm(len(spellings)) {
			word, term := spellings[i], s.language.Term(spellings[i])
			taken := slices.ContainsFunc(chosen, func(e entry) bool { return e.term == term })
			if taken || len(word) > longestWord || s.language.IsStop(term) {
				continue
			}
			if chosen = append(chosen, entry{term: term, word: word}); len(chosen) == words {
				return chosen
			}
		}
		return nil
	}
}
