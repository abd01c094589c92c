package search_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/search"
)

// With thousands of words, an index has signatures of its dictionary and the sums of first letters, and lists no
// blocks for a pattern that is nearly everywhere. The scan has none of those.
func TestPatternsOfManyWordsEqualTheScan(t *testing.T) {
	t.Parallel()
	r, dir := rand.New(rand.NewPCG(16, 2)), t.TempDir()
	syllables := strings.Fields("lo ck ta re ci ve ma nu жу ßa")
	word := func() string {
		text := []string{"s", "s", "sp", "ж", "b"}[r.IntN(5)]
		for range 1 + r.IntN(5) {
			text += syllables[r.IntN(len(syllables))]
		}
		return text + []string{"", "", "ing", "y", "ies"}[r.IntN(5)]
	}
	for file := range 3 {
		var text strings.Builder
		for range 9000 {
			text.WriteString(word() + []string{" ", " ", "\n"}[r.IntN(3)])
		}
		putFile(t, dir, fmt.Sprint(file, "/many.txt"), text.String())
	}
	for file := range 40 {
		putFile(t, dir, fmt.Sprint(file%3, "/", word(), ".txt"), word()+" "+word()+"\n")
	}
	index := updateAndOpen(t, dir, nil)
	for _, query := range []string{
		"s*", "ж*", "sp*", "s* NOT b*", "*lock*", "*ck*", "*ies", "*жуta*", "srecive~2", "жtaying~1", "bta-s*",
	} {
		for _, globs := range [][]string{nil, {"!1"}} {
			got := mustSearch(t, index, query, search.Options{Globs: globs}).Files
			want := mustSearch(t, index, query, search.Options{Globs: globs, Engine: search.Scan}).Files
			if len(want) == 0 || !reflect.DeepEqual(got, want) {
				t.Errorf("%s with the globs %q gives %d files that differ from the scan's %d",
					query, globs, len(got), len(want))
			}
		}
	}
}
