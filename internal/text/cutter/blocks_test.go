package cutter

import (
	"fmt"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/analyze"
)

func TestBlocksWithReadingsKeepAmbiguitiesWhole(t *testing.T) {
	for text, want := range map[string]string{
		// The name has three new terms, and there is room for one.
		"ant bee cat dogFish cat": "[ant bee cat] ambiguous[dogfish dog fish cat]",
		// Colour codes are no words in one reading, so the block goes on until it has one in each.
		"\x1b[1m \x1b[2m \x1b[3m \x1b[4m \x1b[5m ant bee": "[1m 2m 3m 4m 5m ant] [bee]",
		// A word that two readings share counts once.
		`\nCat`: "[ncat n cat]",
	} {
		blocker := NewBlocker(analyze.English, 4)
		blocker.UseReadings()
		var blocks []string
		err := blocker.Cut(strings.NewReader(text), int64(len(text)), func(block *Block) error {
			var words []string
			for _, w := range block.Words {
				for range w.Count {
					words = append(words, string(blocker.Vocabulary().Spelling(w.Word)))
				}
			}
			blocks = append(blocks, map[bool]string{true: "ambiguous"}[block.Ambiguous]+fmt.Sprint(words))
			return nil
		})
		if got := strings.Join(blocks, " "); got != want || err != nil {
			t.Errorf("%q gives %s, %v; want %s", text, got, err, want)
		}
	}
}
