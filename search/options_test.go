package search_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/internal/fixtures/indextest"
	"github.com/sigsearch/sigsearch/search"
)

// namesFound checks that all engines agree, and returns the sorted names of the files found.
func namesFound(t *testing.T, index *search.Index, query string, opts search.Options) string {
	t.Helper()
	checkEngines(t, index, query, opts, search.DefaultSettings().Engines)
	var names []string
	for _, file := range mustSearch(t, index, query, opts).Files {
		names = append(names, file.Name)
	}
	slices.Sort(names)
	return strings.Join(names, " ")
}

func TestPrefix(t *testing.T) {
	dir, opts := t.TempDir(), search.Options{Prefix: true}
	for name, text := range map[string]string{
		"a": "submitting patches", "b": "Pat is submitting", "c": "one patch", "d": "a spatula",
	} {
		putFile(t, dir, name, text)
	}
	index := updateAndOpen(t, dir, nil)
	for query, want := range map[string]string{
		"pat": "a b c", "pat ": "b", "patches": "a c", "submitting pat": "a b", `"submitting pat`: "a", "submi pat": "",
	} {
		if got := namesFound(t, index, query, opts); got != want {
			t.Errorf("%s finds %q, want %q", query, got, want)
		}
	}
	if best := mustSearch(t, index, "pat", opts).Files[0].Name; best != "b" {
		t.Errorf("%s comes before the file with the whole word", best)
	}
	for query, want := range map[string]string{"zebra subm": "[zebra] [subm]", "patch zeb": "[zeb] [patch]"} {
		if found := mustSearch(t, index, query, opts); fmt.Sprint(found.Absent, found.Present) != want {
			t.Errorf("%s has %v absent and %v present", query, found.Absent, found.Present)
		}
	}
}

func TestARareFragmentDoesNotOutweighTheWordsThatStartWithIt(t *testing.T) {
	dir := t.TempDir()
	for i := range 40 {
		putFile(t, dir, fmt.Sprint(i), []string{"one barrier here", "some other words"}[i%2])
	}
	putFile(t, dir, "about", "barrier barrier barriers")
	putFile(t, dir, "fragment", "ask Mr Barr")
	index := updateAndOpen(t, dir, nil)
	if got := namesFound(t, index, "barr", search.Options{Prefix: true, Limit: 1}); got != "about" {
		t.Errorf("%s comes first", got)
	}
}

func TestTypesAndFolder(t *testing.T) {
	dir := t.TempDir()
	for name := range strings.FieldsSeq("a.go a.md src/b.go src/b.py src2/c.go .hidden/d.go") {
		putFile(t, dir, name, "otter")
	}
	index := updateAndOpen(t, dir, nil)
	for want, opts := range map[string]search.Options{
		"a.go src/b.go src2/c.go": {Types: []string{"go"}},
		"a.md src/b.py":           {Types: []string{"!go"}},
		"src/b.go src/b.py":       {Under: "./src/"},
		"src/b.py":                {Under: "src", Types: []string{"py", "md"}},
		"a.md":                    {Globs: []string{"a*"}, Types: []string{"md", "py"}},
		"":                        {Under: ".hidden"},
	} {
		for _, opts.Cached = range []bool{false, true} {
			if got := namesFound(t, index, "otter", opts); got != want {
				t.Errorf("%+v finds %q, want %q", opts, got, want)
			}
		}
	}
}

func TestTotalIsExactForWords(t *testing.T) {
	dir := t.TempDir()
	for i := range 30 {
		putFile(t, dir, fmt.Sprint(i), []string{"sea otter", "otter at sea", "heron"}[i%3])
	}
	index := updateAndOpen(t, dir, nil)
	putFile(t, dir, "new", "sea otter")
	for query, want := range map[string]search.CountRange{
		"sea otter": {Min: 21, Max: 21}, `"sea otter"`: {Min: 4, Max: 11}, `"sea otter"~1`: {Min: 4, Max: 21},
	} {
		if got := mustSearch(t, index, query, search.Options{Limit: 3, CheckMore: true}).Total; got != want {
			t.Errorf("%s has the total %v, want %v", query, got, want)
		}
	}
}

// A search for all the lines of some words reads exactly the blocks that it counts as candidates.
func TestCandidatesAreTheBlocksRead(t *testing.T) {
	t.Parallel()
	random, tree := rand.New(rand.NewPCG(1, 1)), indextest.NewTree(t, nil)
	for file := range 40 {
		tree.Write(fmt.Sprintf("%d.txt", file), indextest.Text(random, random.IntN(200)))
	}
	opts := search.UpdateOptions{Configure: func(s *search.Settings) { s.BlockTerms = 4 }}
	_, err := search.Update(t.Context(), tree.Root, opts)
	indextest.Must(t, err)
	tree.Remove("7.txt")
	index, err := search.Open(tree.Root, search.OpenOptions{})
	indextest.Must(t, err)
	defer index.Close()
	for _, query := range []string{"lock", "zebra", "lock OR cover", "lock zebra", "lock -zebra", "page OR sign*"} {
		for _, globs := range [][]string{nil, {"!1*"}, {"1*"}} {
			filter := mustSearch(t, index, query, search.Options{Explain: true, Globs: globs}).Filter
			if filter.Candidates != filter.Verified || filter.Candidates == 0 && globs == nil {
				t.Errorf("%s under %v: %+v", query, globs, filter)
			}
		}
	}
}
