package search_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/search"
)

// skewedWord returns one of a few words, some far more often than others.
func skewedWord(r *rand.Rand) string {
	words := strings.Fields("otter heron stoat vole wren badger marten shrew newt adder lynx")
	return words[r.IntN(1+r.IntN(len(words)))]
}

// putSkewedFile writes a file that may have its words in its name, its headings or a definition. Those in
// the folder "long" are far longer than the rest, so that a scope changes the average size.
func putSkewedFile(t *testing.T, r *rand.Rand, dir string, number int) (name string) {
	words := func(n int) (list []string) {
		for range n {
			list = append(list, []string{skewedWord(r), "and", "so", "on"}[r.IntN(1+r.IntN(4))])
		}
		return list
	}
	folder := []string{"short", "short/wren", "long", "vendor"}[number%4]
	text := strings.Repeat("filler ", 40*r.IntN(2)) + strings.Join(words(1+r.IntN(1+r.IntN(60))), " ") + "\n"
	if folder == "long" {
		text += strings.Repeat(strings.Join(words(3), " ")+" filler\n", r.IntN(100))
	}
	name = fmt.Sprint(number, ".txt")
	switch r.IntN(24) {
	case 0:
		name = strings.Join(words(1+r.IntN(7)), "-") + "-" + name
	case 1:
		name, text = fmt.Sprint(number, ".md"), "# "+strings.Join(words(1+r.IntN(7)), " ")+"\n"+text
	case 2:
		name, text = fmt.Sprint(number, ".md"), "# Notes\n"+text+"## "+skewedWord(r)+"\n"
	case 3:
		name, text = fmt.Sprint(number, ".py"), "def "+skewedWord(r)+"():\n"+text
	}
	putFile(t, dir, folder+"/"+name, text)
	return folder + "/" + name
}

// The scan scores every file. The index skips most of these by their stored bounds.
func TestSkippingLosesNoneOfTheBest(t *testing.T) {
	t.Parallel()
	r, dir := rand.New(rand.NewPCG(16, 1)), filepath.Join(t.TempDir(), "stoat")
	var names []string
	for number := range 900 {
		names = append(names, putSkewedFile(t, r, dir, number))
	}
	updateAndOpen(t, dir, nil)
	for number := range 60 {
		if err := os.Remove(filepath.Join(dir, names[15*number])); err != nil {
			t.Fatal(err)
		}
		putSkewedFile(t, r, dir, len(names)+number)
	}
	index := updateAndOpen(t, dir, nil)

	forms := []string{"%[1]s", "%[1]s", "%s %s", "%s OR %s OR %s", `"%s %s"`, "%s NOT %s", "%s %.2s*", "%s (%s OR %s)"}
	for i := range 96 {
		query, _, _ := strings.Cut(fmt.Sprintf(forms[i%len(forms)], skewedWord(r), skewedWord(r), skewedWord(r)), "%!")
		opts := search.Options{Detail: search.PathsOnly, Rank: []search.Ranking{"", "", search.RankBM25}[r.IntN(3)]}
		opts.Under = []string{"", "", "long", "short"}[r.IntN(4)]
		opts.Engine = search.Scan
		want := mustSearch(t, index, query, opts).Files
		for _, limit := range []int{1, 2, 3, 5, 10, 20, 50} {
			opts.Engine, opts.Limit = "", limit
			got, best := mustSearch(t, index, query, opts).Files, want[:min(limit, len(want))]
			if !reflect.DeepEqual(got, best) {
				t.Fatalf("%s with %+v gives %v, and the scan %v", query, opts, namesOf(got), namesOf(best))
			}
		}
	}
}
