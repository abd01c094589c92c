package workload

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/eval/internal/collection"
	"github.com/sigsearch/sigsearch/internal/cpu/interrupt"
)

// CommonWords is how many of the commonest words the phrases of the workload [Common] are made of.
const CommonWords = 30

// DrawPhrases returns workloads of up to size distinct phrases each: two and three words that stand in a row in the
// text, and any two of the words that are in the most blocks. Their Terms are in order, and may be stop words.
func DrawPhrases(ctx context.Context, c *collection.Collection, size int, seed uint64) ([]Workload, error) {
	common, err := commonest(ctx, c)
	if err != nil {
		return nil, err
	}
	anyTwo := func(random *rand.Rand) []entry {
		if len(common) < 2 {
			return nil
		}
		order := random.Perm(len(common))
		return []entry{common[order[0]], common[order[1]]}
	}
	s := sampler{Collection: c, language: c.Layout.Language}
	// These streams differ from those of Draw.
	stream := func(n int) *rand.Rand { return rand.New(rand.NewPCG(seed, uint64(100+n))) }
	return []Workload{
		{lengthName(2), 2, distinct(ctx, size, stream(2), s.inARow(2))},
		{lengthName(3), 3, distinct(ctx, size, stream(3), s.inARow(3))},
		{Common, 2, distinct(ctx, size, stream(0), anyTwo)},
	}, ctx.Err()
}

// commonest returns the terms that are in the most blocks.
func commonest(ctx context.Context, c *collection.Collection) (common []entry, _ error) {
	for e, err := range interrupt.Seq(ctx.Err, c.Entries) {
		if err != nil {
			return nil, err
		}
		if len(common) < CommonWords || len(e.Blocks) > common[CommonWords-1].blocks {
			common = append(common, entry{string(e.Term), commonestForm(e), len(e.Blocks)})
			slices.SortStableFunc(common, func(a, b entry) int { return cmp.Compare(b.blocks, a.blocks) })
			common = common[:min(len(common), CommonWords)]
		}
	}
	return common, nil
}

// inARow returns a draw of so many consecutive words of one block.
func (s *sampler) inARow(length int) func(*rand.Rand) []entry {
	return func(random *rand.Rand) (chosen []entry) {
		var words []string
		for _, word := range analyze.Words(s.Text(random.IntN(len(s.Blocks)))) {
			words = append(words, word)
		}
		if len(words) < length {
			return nil
		}
		for _, word := range words[random.IntN(len(words)-length+1):][:length] {
			// Folding can put a space into a word, and the truth could not tell that from a phrase.
			if len(word) > longestWord || strings.Contains(word, " ") {
				return nil
			}
			chosen = append(chosen, entry{term: s.language.Term(word), word: word})
		}
		return chosen
	}
}
