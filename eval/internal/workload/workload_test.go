package workload

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/eval/internal/collection"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/signature"
)

func TestGiven(t *testing.T) {
	workloads, refused := Given([]string{
		"# a comment", "", "running engines", "  The Herons ", "hard one\t\"load_config\" loads", "#pragma",
		"hard one\t=Marshes",
		"a OR b", "heron -marsh", "run*", "to be", `"open`,
	}, analyze.English)
	want := "[{1 word 1 [{herons [heron]} {pragma [pragma]}]} {2 words 2 [{running engines [run engin]}]} " +
		"{hard one, 1 word 1 [{marshes [marsh]}]} {hard one, 2 words 2 [{load config [load config]}]}]"
	if got := fmt.Sprint(workloads); got != want {
		t.Errorf("got %s", got)
	}
	if len(refused) != 5 || !strings.HasPrefix(refused[0].Error(), "line 8: ") {
		t.Errorf("refused %v", refused)
	}
}

func TestDraw(t *testing.T) {
	dir := t.TempDir()
	for n := range 20 {
		text := fmt.Sprintf("The herons of marsh%d, only%d, %s", n%2, n, strings.Repeat("x", longestWord+1))
		if err := os.WriteFile(filepath.Join(dir, fmt.Sprint(n)), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	listing, err := collection.List(t.Context(), dir, corpus.Options{})
	if err != nil {
		t.Fatal(err)
	}
	layout := segment.Layout{Language: analyze.English, BlockTerms: 8, Code: signature.Code{Width: 8, Weight: 1}}
	c, err := collection.Load(t.Context(), listing, collection.Options{Layout: layout}, func(float64) {})
	if err != nil {
		t.Fatal(err)
	}
	workloads, err := Draw(t.Context(), c, 100, 1)
	if err != nil {
		t.Fatal(err)
	}
	var sizes []int
	for _, w := range workloads {
		sizes = append(sizes, len(w.Queries))
	}
	// The pairs are herons with each of 22 words, and each rare word with its marsh.
	if want := []int{100, 20, 3, 42, 0, 0, 0}; !slices.Equal(sizes, want) {
		t.Errorf("got %v queries, want %v", sizes, want)
	}
	isHerons := func(q Query) bool { return q.Text == "herons" && q.Terms[0] == "heron" }
	if !slices.ContainsFunc(workloads[2].Queries, isHerons) {
		t.Errorf("common words: %v", workloads[2].Queries)
	}
}
