package collection

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/signature"
)

func load(t *testing.T, words []string) *Collection {
	dir, random := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	for n := range 6 {
		var text strings.Builder
		for range 1 + 400*n {
			text.WriteString(words[random.IntN(len(words))] + []string{" ", "\n", ", the "}[random.IntN(3)])
		}
		path := filepath.Join(dir, fmt.Sprint(n, []string{".txt", ".html"}[n%2]))
		if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	opts := Options{
		Layout: segment.Layout{Language: analyze.English, BlockTerms: 4, Code: signature.Code{Width: 8, Weight: 1}},
	}
	listing, err := List(t.Context(), dir, opts.Corpus)
	if err != nil {
		t.Fatal(err)
	}
	c, err := Load(t.Context(), listing, opts, func(float64) {})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// The truth and the timed verifier read the text in different ways.
func TestTruthAgreesWithTheVerifier(t *testing.T) {
	c := load(t, strings.Fields("Running runs heron's naïve NAIVE ½ 北京 load_config C++ reed marsh"))
	terms := []string{"run", "heron", "naiv", "2", "京", "config", "c", "absent"}
	truth, err := c.Scan(t.Context(), terms, func(float64) {})
	if err != nil || truth.Known.Weight() != len(c.Blocks) {
		t.Fatal(truth, err)
	}
	v := Verifier{Collection: c}
	for _, term := range terms {
		q, err := query.Parse(term, query.Options{})
		if err != nil {
			t.Fatal(err)
		}
		v.verifier.Prepare(q)
		var want []uint32
		for i := range c.Blocks {
			if v.matches(t.Context(), c.Blocks[i:i+1]) == 1 {
				want = append(want, uint32(i))
			}
		}
		got := slices.Sorted(slices.Values(truth.BlocksOf[term]))
		if !slices.Equal(got, want) || len(want) == 0 && term != "absent" {
			t.Errorf("%s: the truth has %d blocks, and the verifier %d", term, len(got), len(want))
		}
	}
}

func TestTruthOfPhrases(t *testing.T) {
	c := load(t, strings.Fields("b c d e f g"))
	phrases := []string{"b c", "c c", "the b", "b c d", "b the c", "b b b", "b absent"}
	truth, err := c.Scan(t.Context(), phrases, func(float64) {})
	if err != nil {
		t.Fatal(err)
	}
	for _, phrase := range phrases {
		var want []uint32
		var words []string
		for i, block := range c.Blocks {
			if block.Start == 0 {
				words = []string{""}
			}
			// A phrase may start with the last word of the block before.
			words = append(words[len(words)-1:], strings.Fields(strings.ReplaceAll(c.Text(i), ",", ""))...)
			if strings.Contains(" "+strings.Join(words, " ")+" ", " "+phrase+" ") {
				want = append(want, uint32(i))
			}
		}
		got := slices.Sorted(slices.Values(truth.BlocksOf[phrase]))
		if !slices.Equal(got, want) || len(want) == 0 && phrase != "b absent" {
			t.Errorf("%s: got %v, want %v", phrase, got, want)
		}
	}
}

func TestSampleSpreadsOverTheBlocks(t *testing.T) {
	v := Verifier{Collection: load(t, strings.Fields("b c d e f g h j k l"))}
	total := len(v.Collection.Blocks)
	all := signature.New(total)
	all.SetFirst(total)
	if runs, sampled := v.sample(all, 1); sampled != total ||
		!slices.Equal(slices.Concat(runs...), v.Collection.Blocks) {
		t.Errorf("a stride of 1 takes %d of %d blocks", sampled, total)
	}
	runs, sampled := v.sample(all, 4)
	if sampled < total/6 || sampled > total/3 || runs[len(runs)-1][0].file != 5 {
		t.Errorf("a stride of 4 takes %d of %d blocks, up to file %d", sampled, total, runs[len(runs)-1][0].file)
	}
	for _, run := range runs {
		if run[0].file != run[len(run)-1].file {
			t.Error("a run spans files")
		}
	}
}
