package search_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/search"
)

// Random queries seldom land on the one pair that a signature lacks. So this asks for each pair that is in doubt:
// in a text of its own, with blocks that end at every place in turn.
func TestEveryPairOfEveryReadingIsFound(t *testing.T) {
	r, dir := rand.New(rand.NewPCG(1, 3)), t.TempDir()
	filesOf := map[string][]string{}
	for i := range 3 * len(ambiguousPhrases) {
		var w textWriter
		for range 2 {
			w.writeLexeme(drawLexeme(r))
			w.text.WriteString(" ")
		}
		// One ambiguity alone, then beside itself, and then beside any other.
		row := []int{i % len(ambiguousPhrases), i % len(ambiguousPhrases), r.IntN(len(ambiguousPhrases))}
		for _, phrase := range row[:1+i/len(ambiguousPhrases)] {
			w.writePhrase(ambiguousPhrases[phrase])
			w.text.WriteString(" ")
		}
		w.writeLexeme(drawLexeme(r))
		text := w.finish(fmt.Sprint(i))
		putFile(t, dir, text.name, text.text)
		for j, word := range text.words {
			for _, next := range word.next {
				phrase := `"` + word.written + " " + text.words[j+next.distance].written + `"`
				filesOf[phrase] = append(filesOf[phrase], text.name)
			}
		}
	}
	for _, blockTerms := range []int{1, 2, 3, 128} {
		index := updateAndOpen(t, dir, func(s *search.Settings) { s.BlockTerms = blockTerms })
		for _, phrase := range slices.Sorted(maps.Keys(filesOf)) {
			found := linesOf(mustSearch(t, index, phrase, search.Options{Detail: search.PathsOnly, Cached: true}).Files)
			for _, name := range filesOf[phrase] {
				if _, has := found[name]; !has {
					t.Errorf("with blocks of %d terms, %s is not found in %s", blockTerms, phrase, name)
				}
			}
		}
	}
}

func TestPairSignaturesSpareReadingAndCanBeLeftOut(t *testing.T) {
	dir := t.TempDir()
	for i := range 400 {
		putFile(t, dir, fmt.Sprint(i), "not to worry, or be late. 京北 config load")
	}
	putFile(t, dir, "match", "to be or not to be 北京 load_config")
	queries := []string{`"to be or not to be"`, "北京", "load_config", "=load_config", `"load_config be"~9`}
	for _, noPairs := range []bool{false, true, false} {
		index := updateAndOpen(t, dir, func(s *search.Settings) { s.NoPairs = noPairs })
		for _, query := range queries {
			for _, engine := range search.DefaultSettings().Engines {
				results := mustSearch(t, index, query, search.Options{Engine: engine, Detail: search.PathsOnly})
				names := strings.Join(slices.Collect(maps.Keys(linesOf(results.Files))), " ")
				if read := results.Filter.Verified; names != "match" || read > 20 != noPairs {
					t.Errorf("%s by %s, NoPairs %v: %d blocks read, found %s", query, engine, noPairs, read, names)
				}
			}
		}
	}
}
