package writer

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp/syntax"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/index/ngram"
)

// Each file has a marker of its own at a random place. After every update, the signatures must drop that piece
// of that file, and little else.
func TestNgramsSurviveSpillsAndMerges(t *testing.T) {
	random, dir := rand.New(rand.NewPCG(1, 2)), t.TempDir()
	location := index.Location{Root: dir, Dir: filepath.Join(dir, ".sigsearch")}
	markers := map[string]string{}
	offsets := map[string]int64{}
	for round := range 7 {
		for _, name := range []string{fmt.Sprint(round), fmt.Sprint(random.IntN(3), "again")} {
			var text strings.Builder
			for size := []int{100, 200_000, 100, 1_400_000, 100, 100, 100}[round]; text.Len() < size; {
				fmt.Fprintf(&text, "word%d\n", random.IntN(3000))
			}
			at := random.IntN(text.Len())
			markers[name], offsets[name] = fmt.Sprintf("%x", random.Uint64()), int64(at)
			content := text.String()[:at] + markers[name] + text.String()[at:]
			if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		small := Limits{Builder: 256 << 10, Merge: 2 << 20}
		if _, err := Update(t.Context(), location, Options{Limits: small}); err != nil {
			t.Fatal(err)
		}
		s, err := index.Open(location, nil)
		if err != nil {
			t.Fatal(err)
		}
		found := 0
		for _, seg := range s.Segments {
			signatures, err := seg.Ngrams()
			if err != nil || seg.Check(t.Context(), s.Layout) != nil {
				t.Fatal(err, seg.Check(t.Context(), s.Layout))
			}
			for file, name := range seg.Paths(seg.Live) {
				pattern, _ := syntax.Parse(markers[name], syntax.Literal)
				drops, err := signatures.Search(t.Context(), ngram.NewQuery(pattern))
				holds := func(p ngram.Piece) bool {
					return int(p.Document) == file && p.Start <= offsets[name] && offsets[name] < p.End
				}
				found++
				if err != nil || !seg.Coded().Has(file) || !slices.ContainsFunc(drops, holds) || len(drops) > 2 {
					t.Errorf("round %d, %s: %v, %v", round, name, drops, err)
				}
			}
		}
		if s.Close(); found != len(markers) {
			t.Errorf("round %d: %d files of %d", round, found, len(markers))
		}
	}
}
