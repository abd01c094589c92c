package corpus

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/analyze"
)

func TestBlocksTileTheTextWithDTermsEach(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for round := range 30 {
		var b strings.Builder
		for range r.IntN(200) * (1 + round%10/9*500) {
			b.WriteString([]string{"the", "runs", "running", "café's", "北京", fmt.Sprint("w", r.IntN(50))}[r.IntN(6)])
			b.WriteString([]string{" ", "\n", "_"}[r.IntN(3)])
		}
		text, blockTerms := b.String(), 1+r.IntN(20)
		blocker := NewBlocker(analyze.English, blockTerms)
		var end, line int64
		err := blocker.Cut(strings.NewReader(text), int64(len(text)), func(block *Block) error {
			wantWords, gotWords := map[string]uint32{}, map[string]uint32{}
			var wantTerms, gotTerms []string
			for _, word := range analyze.Words(text[block.Start:block.End]) {
				wantWords[word]++
				if term := analyze.English.Term(word); term != "the" && !slices.Contains(wantTerms, term) {
					wantTerms = append(wantTerms, term)
				}
			}
			for _, w := range block.Words {
				gotWords[string(blocker.Vocabulary().Spelling(w.Word))] = w.Count
			}
			for _, term := range block.Terms {
				gotTerms = append(gotTerms, string(blocker.Vocabulary().Spelling(term)))
			}
			full := len(gotTerms) == blockTerms || block.End == int64(len(text)) && len(gotTerms) < blockTerms
			sameWords := slices.Equal(gotTerms, wantTerms) && maps.Equal(gotWords, wantWords)
			if block.Start != end || block.Line != line || !full || !sameWords {
				return fmt.Errorf("wrong block %+v for %q", block, text[block.Start:block.End])
			}
			end, line = block.End, line+int64(strings.Count(text[block.Start:block.End], "\n"))
			if r.IntN(200) == 0 {
				blocker.Forget()
			}
			return nil
		})
		if err != nil || end != int64(len(text)) {
			t.Fatalf("round %d ends at %d of %d: %v", round, end, len(text), err)
		}
	}
}
