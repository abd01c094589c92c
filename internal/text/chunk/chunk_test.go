package chunk

import (
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/analyze"
)

func TestChunksKeepWordsWholeOnLongLines(t *testing.T) {
	for _, unit := range []string{"lorem ipsum, ", "c++,baker's,", "北京、été"} {
		text := strings.Repeat(unit, 3*maxChunk/len(unit)/2)
		var tokenizer analyze.Tokenizer
		count := func(text []byte) int {
			tokenizer.Reset(text, nil)
			for len(tokenizer.Next()) > 0 {
				continue
			}
			return tokenizer.Count()
		}
		var chunker Reader
		words, size := 0, 0
		err := chunker.Each(strings.NewReader(text), 0, int64(len(text))+5, func(chunk Chunk) bool {
			words, size = words+count(chunk.Text), size+len(chunk.Text)
			return len(chunk.Text) <= maxChunk
		})
		if want := count([]byte(text)); err != nil || size != len(text) || words != want {
			t.Errorf("%q: %d words in %d bytes, want %d in %d (%v)", unit, words, size, want, len(text), err)
		}
	}
}
