package charset

import (
	"bytes"
	_ "embed" // for the statistics
	"math"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/internal/text/charset/model"
)

// statistics is written by the command in ./train.
//
//go:embed languages.txt
var statistics string

var languages = sync.OnceValue(func() map[string]*model.Language {
	byName := map[string]*model.Language{}
	for _, language := range model.Parse(statistics) {
		byName[language.Name] = language
	}
	return byName
})

// isCommonIdeograph reports whether r is an everyday character of Chinese, Japanese or Korean.
func isCommonIdeograph(r rune) bool {
	knows := func(name string) bool { return languages()[name].Knows(r) }
	return knows("zh_CN") || knows("zh_TW") || knows("ja") || knows("ko")
}

// EndsWord reports whether r separates the words of a sample. No encoding uses such a byte within a character.
func EndsWord(r rune) bool { return r < '0' && r != '\'' }

const sampleSize = 1 << 10

// sample returns the first distinct words that hold a byte beyond ASCII, each followed by a space.
// The rest of a text reads the same in every candidate, and is often code or markup.
func sample(text []byte) []byte {
	const context = 8 // ASCII bytes kept on either side
	var words []byte
	for i := 0; i < len(text) && len(words) < sampleSize; i++ {
		if text[i] < utf8.RuneSelf {
			continue
		}
		start, last := i, i
		for start > max(i-context, 0) && !EndsWord(rune(text[start-1])) && text[start-1] < utf8.RuneSelf {
			start--
		}
		for ; i < min(len(text), last+context+1, start+sampleSize) && !EndsWord(rune(text[i])); i++ {
			if text[i] >= utf8.RuneSelf {
				last = i
			}
		}
		if !bytes.Contains(words, text[start:i]) {
			words = append(append(words, text[start:i]...), ' ')
		}
	}
	return words
}

// candidate is an encoding and a language that a text may be in.
type candidate struct {
	*definition
	language *model.Language
	cost     int
}

var allCandidates = sync.OnceValue(func() []candidate {
	var all []candidate
	for i, d := range definitions() {
		names := strings.Fields(d.languages)
		if d.name == UTF8 {
			names = Languages()
		}
		for _, name := range names {
			all = append(all, candidate{definition: &definitions()[i], language: languages()[name]})
		}
	}
	return all
})

// guessLegacy returns the encoding in which text is likeliest. That is UTF-8 if it is best read as having stray bytes.
func guessLegacy(text []byte) Encoding {
	// A first round on a few words drops the candidates that are far behind.
	const firstRound, margin = 128, 100 * model.Bit
	words, candidates := sample(text), slices.Clone(allCandidates())
	if len(words) > firstRound {
		candidates = shortlist(candidates, words[:firstRound], margin)
	}
	best, commonest := shortlist(candidates, words, 0)[0], &definitions()[0]
	if best.name != UTF8 && len(words) < sampleSize && bytes.Equal(best.decode(words), commonest.decode(words)) {
		return commonest.name
	}
	return best.name
}

func (d *definition) decode(text []byte) []byte {
	decoded, _ := d.codec.NewDecoder().Bytes(text) // these decoders never fail: they write U+FFFD
	return decoded
}

// shortlist keeps, in their order, the candidates that read words within margin of the lowest cost.
func shortlist(candidates []candidate, words []byte, margin int) []candidate {
	// A byte that is not UTF-8 may be a stray one. In any other encoding it is a sign of the wrong guess.
	const strayByte, undecodable = 2 * model.Bit, 16 * model.Bit
	var decodedText model.Text
	base, limit := 0, math.MaxInt
	for i := range candidates {
		c := &candidates[i]
		if i == 0 || c.definition != candidates[i-1].definition {
			decoded := c.decode(words)
			decodedText.Set(decoded)
			faults := bytes.Count(decoded, []byte("\ufffd"))
			if base = c.rarity*model.Bit + faults*undecodable; c.name == UTF8 {
				base = faults * strayByte
			}
		}
		c.cost = base + c.language.Cost(&decodedText, limit-base)
		limit = min(limit, c.cost+margin+1)
	}
	return slices.DeleteFunc(candidates, func(c candidate) bool { return c.cost >= limit })
}
