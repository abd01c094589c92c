package writer

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
	"github.com/sigsearch/sigsearch/internal/index"
	"github.com/sigsearch/sigsearch/internal/text/cutter"
)

// drawNumbers returns a text of a few common numbers among some others.
func drawNumbers(random *rand.Rand, size, others int) string {
	var text strings.Builder
	for text.Len() < size {
		fmt.Fprintf(&text, "%d %d %d\n", random.IntN(40), random.IntN(40), 40+random.IntN(others))
	}
	return text.String()
}

// Files are added and replaced, and some are spilled: between blocks, or within one that goes on for megabytes.
// After every update, the signatures must keep each block for the pairs that end in it.
func TestPairsSurviveSpillsAndMerges(t *testing.T) {
	random, dir := rand.New(rand.NewPCG(1, 2)), t.TempDir()
	location := index.Location{Root: dir, Dir: filepath.Join(dir, ".sigsearch")}
	texts := map[string]string{}
	for round := range 7 {
		for _, name := range []string{fmt.Sprint(round), fmt.Sprint(random.IntN(3), "again")} {
			texts[name] = drawNumbers(random, []int{100, 200_000, 100, 700_000, 100, 100, 100}[round], 50_000)
			if round == 3 {
				texts[name] += drawNumbers(random, 400_000, 1)
			}
			if err := os.WriteFile(filepath.Join(dir, name), []byte(texts[name]), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		small := Limits{Builder: 64 << 10, Merge: 4 << 20}
		if _, err := Update(t.Context(), location, Options{Limits: small}); err != nil {
			t.Fatal(err)
		}
		s, err := index.Open(location, nil)
		if err != nil {
			t.Fatal(err)
		}
		for _, seg := range s.Segments {
			if err := seg.Check(t.Context(), s.Layout); err != nil {
				t.Fatal(err)
			}
			checkPairs(t, seg, texts)
		}
		s.Close()
	}
}

// checkPairs tries the first two pairs and the last of each block, and that another rules out most.
func checkPairs(t *testing.T, seg index.LiveSegment, texts map[string]string) {
	t.Helper()
	signatures, err := seg.Pairs()
	if err != nil {
		t.Fatal(err)
	}
	drops := func(words []string) bitset.Set {
		blocks := bitset.Full(seg.Blocks())
		pair := cutter.Pair(cutter.Fingerprint([]byte(words[0])), cutter.Fingerprint([]byte(words[1])))
		if err := signatures.Narrow(blocks, pair); err != nil {
			t.Fatal(err)
		}
		return blocks
	}
	for file, name := range seg.Paths(seg.Live) {
		first, _ := seg.BlockRange(file)
		var words []string
		for i, extent := range seg.AppendExtents(nil, file) {
			words = append(words[max(len(words)-1, 0):], strings.Fields(texts[name][extent.Start:extent.End])...)
			for _, at := range []int{0, 1, len(words) - 2} {
				if at >= 0 && at+2 <= len(words) && !drops(words[at:]).Has(first+i) {
					t.Fatalf("block %d of %s is ruled out for %s", i, name, words[at:at+2])
				}
			}
		}
	}
	if passed := drops([]string{"7", "0"}).Weight(); passed > 10+seg.Blocks()/3 {
		t.Errorf("%d blocks of %d pass for a pair that few have", passed, seg.Blocks())
	}
}
