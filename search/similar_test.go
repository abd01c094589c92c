package search_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/search"
)

// A likeFolder is a folder of related texts, and what brute force knows of them.
type likeFolder struct {
	*testing.T
	random *rand.Rand
	root   string
	words  map[string][]string // by name
}

func newLikeFolder(t *testing.T, seed uint64) *likeFolder {
	return &likeFolder{t, rand.New(rand.NewPCG(seed, 0)), t.TempDir(), map[string][]string{}}
}

func (f *likeFolder) must(err error) {
	f.Helper()
	if err != nil {
		f.Fatal(err)
	}
}

func (f *likeFolder) path(name string) string { return filepath.Join(f.root, filepath.FromSlash(name)) }

func (f *likeFolder) write(name string, words ...string) {
	text := strings.Join(words, " ")
	if strings.HasSuffix(name, ".html") { // the index stores the text of these
		text = "<p class=unseen>" + text
	}
	f.must(os.MkdirAll(filepath.Dir(f.path(name)), 0o700))
	f.must(os.WriteFile(f.path(name), []byte(text), 0o600))
	f.words[name] = words
}

func (f *likeFolder) names() []string { return slices.Sorted(maps.Keys(f.words)) }

// compose returns new words, or a small edit of some file's.
func (f *likeFolder) compose() (words []string) {
	added := f.random.IntN(40)
	if names := f.names(); len(names) > 0 && f.random.IntN(3) > 0 {
		words = slices.Clone(f.words[names[f.random.IntN(len(names))]])
		words, added = words[min(len(words), f.random.IntN(3)):], f.random.IntN(3)
	}
	special := strings.Fields("the of Run running runs café CAFE 北京 C++ load_config 🚀 ...")
	special = append(special, strings.Repeat("long", 100))
	for range added {
		if n := f.random.IntN(1 + f.random.IntN(120)); n < len(special) {
			words = append(words, special[n])
		} else {
			words = append(words, fmt.Sprint("w", n))
		}
	}
	return words
}

// change adds, rewrites and removes files.
func (f *likeFolder) change(times int) {
	for range times {
		n := f.random.IntN(40)
		name := fmt.Sprintf("d%d/f%02d%s", n%3, n, []string{".txt", ".html"}[n%4/3])
		if _, exists := f.words[name]; exists && f.random.IntN(2) == 0 {
			f.must(os.Remove(f.path(name)))
			delete(f.words, name)
		} else {
			f.write(name, f.compose()...)
		}
	}
}

func (f *likeFolder) update(engine string) {
	_, err := search.Update(f.Context(), f.root, search.UpdateOptions{Configure: func(s *search.Settings) {
		s.Engines, s.BlockTerms = []string{engine}, 16
	}})
	f.must(err)
}

func (f *likeFolder) open(dir string) *search.Index {
	index, err := search.Open(f.path(dir), search.OpenOptions{})
	f.must(err)
	f.Cleanup(func() { index.Close() })
	return index
}

// eachLikeState calls check on folders with no index, a current one and a stale one.
func eachLikeState(t *testing.T, check func(f *likeFolder, index *search.Index, dir string)) {
	for seed, engine := range []string{"inverted", "sliced", "inverted"} {
		f := newLikeFolder(t, uint64(seed))
		f.change(40)
		whole := f.open("")
		for range 3 {
			check(f, whole, "")
			check(f, f.open("d1"), "d1/")
			f.update(engine)
			check(f, whole, "")
			f.change(8)
		}
	}
}

func plainTerms(words []string) map[string]bool {
	terms := map[string]bool{}
	for _, word := range analyze.Words(strings.Join(words, " ")) {
		terms[analyze.English.Term(word)] = true
	}
	return terms
}

func (f *likeFolder) termsUnder(dir string) map[string]map[string]bool {
	sets := map[string]map[string]bool{}
	for name, words := range f.words {
		if terms := plainTerms(words); len(terms) > 0 && strings.HasPrefix(name, dir) {
			sets[name] = terms
		}
	}
	return sets
}

func plainMeasure(metric search.Metric, a, b map[string]bool) float64 {
	union := maps.Clone(a)
	maps.Copy(union, b)
	shared := len(a) + len(b) - len(union)
	switch metric {
	case search.Hamming:
		return float64(len(union) - shared)
	case search.Cosine:
		return math.Sqrt(float64(shared*shared) / float64(len(a)*len(b)))
	}
	return float64(shared) / float64(len(union))
}

func TestSimilarEqualsBruteForce(t *testing.T) {
	outside := newLikeFolder(t, 0)
	eachLikeState(t, func(f *likeFolder, index *search.Index, dir string) {
		outside.write("outside", append(f.compose(), "w20")...)
		queries, sets := map[string][]string{outside.path("outside"): outside.words["outside"]}, f.termsUnder(dir)
		for _, name := range slices.Sorted(maps.Keys(f.termsUnder("")))[:12] {
			queries[f.path(name)] = f.words[name]
		}
		for i, path := range slices.Sorted(maps.Keys(queries)) {
			metric := []search.Metric{search.Jaccard, search.Cosine, search.Hamming}[i%3]
			opts := search.SimilarOptions{Limit: i % 4, Metric: metric}
			var want []search.Neighbour
			query := plainTerms(queries[path])
			for name, terms := range sets {
				value := plainMeasure(opts.Metric, query, terms)
				if f.path(name) != path && (value > 0 || opts.Metric == search.Hamming) {
					want = append(want, search.Neighbour{Path: f.path(name), Name: name, Similarity: value})
				}
			}
			slices.SortFunc(want, func(a, b search.Neighbour) int {
				if opts.Metric == search.Hamming {
					a.Similarity, b.Similarity = b.Similarity, a.Similarity
				}
				return cmp.Or(cmp.Compare(b.Similarity, a.Similarity), cmp.Compare(a.Name, b.Name))
			})
			if opts.Limit > 0 {
				want = want[:min(len(want), opts.Limit)]
			}
			for i := range want {
				want[i].Name = nameFromRoot(f, index, want[i].Name)
			}
			if got, err := index.Similar(t.Context(), path, opts); err != nil || !slices.Equal(got, want) {
				t.Fatalf("%s in %q, %+v:\ngot  %v, %v\nwant %v", path, dir, opts, got, err, want)
			}
		}
	})
}

// nameFromRoot allows for a subfolder being the root while there is no index.
func nameFromRoot(f *likeFolder, index *search.Index, name string) string {
	relative, err := filepath.Rel(index.Root(), f.path(name))
	f.must(err)
	return filepath.ToSlash(relative)
}

func TestSimilarLeavesOutOnlyTheFileItself(t *testing.T) {
	f := newLikeFolder(t, 0)
	f.write("original", "sea", "otter")
	f.write("copy.md", "sea", "otter")
	f.write("excluded.txt", "sea", "otter")
	link := filepath.Join(t.TempDir(), "link")
	if err := os.Symlink(f.path("original"), link); err != nil {
		t.Skip("no symbolic links here:", err)
	}
	got, err := f.open("").Similar(t.Context(), link, search.SimilarOptions{Globs: []string{"!*.txt"}})
	want := []search.Neighbour{{Path: f.path("copy.md"), Name: "copy.md", Similarity: 1}}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestSimilarReportsWhatItCannotRead(t *testing.T) {
	f := newLikeFolder(t, 0)
	f.write("text", "otter")
	f.write("broken.gz", "\x1f\x8b\x08")
	var skipped []search.Skipped
	opts := search.SimilarOptions{Skipped: func(s search.Skipped) { skipped = append(skipped, s) }}
	_, err := f.open("").Similar(t.Context(), f.path("text"), opts)
	if err != nil || len(skipped) != 1 || skipped[0].Name != "broken.gz" || !skipped[0].Fault {
		t.Errorf("skipped %v, %v", skipped, err)
	}
}

func TestSimilarRefuses(t *testing.T) {
	f := newLikeFolder(t, 0)
	f.write("text", "otter")
	f.write("wordless", "...")
	f.write("binary", "\x00\x01\x02\x00\x00")
	index := f.open("")
	for _, c := range []struct {
		name string
		opts search.SimilarOptions
		want string
	}{
		{"wordless", search.SimilarOptions{}, "no words"},
		{"binary", search.SimilarOptions{}, "binary"},
		{"", search.SimilarOptions{}, "folder"},
		{"text", search.SimilarOptions{Limit: -1}, "negative"},
		{"text", search.SimilarOptions{Metric: "dice"}, "unknown metric"},
	} {
		_, err := index.Similar(t.Context(), f.path(c.name), c.opts)
		if refusal, ok := errors.AsType[*search.QueryError](err); !ok || !strings.Contains(refusal.Message, c.want) {
			t.Errorf("%q, %+v: got %v, want %q", c.name, c.opts, err, c.want)
		}
	}
	_, err := index.Similar(t.Context(), f.path("missing"), search.SimilarOptions{})
	if !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing file gives %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := index.Similar(ctx, f.path("text"), search.SimilarOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled call gives %v", err)
	}
}
