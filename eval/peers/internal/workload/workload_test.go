package workload

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func write(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		path := filepath.Join(dir, name)
		err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600))
		if err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func load(t *testing.T, files map[string]string) *Corpus {
	t.Helper()
	c, err := Load(write(t, files))
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestLoadTakesEveryTextFile(t *testing.T) {
	c := load(t, map[string]string{".ignore": "a\n", "a": "text", "d/empty": "", "binary": "x\x00", ".git/config": "x"})
	want := []File{{".ignore", 2}, {"a", 4}, {filepath.Join("d", "empty"), 0}}
	if !slices.Equal(c.Files, want) || c.Bytes != 6 || c.LeftOut != 1 || !slices.Equal(c.Pruned, []string{".git"}) {
		t.Errorf("got %+v", c)
	}
}

func TestDrawTakesQueriesFromTheText(t *testing.T) {
	random, files := rand.New(rand.NewPCG(1, 2)), map[string]string{}
	name := func(n int) string {
		return strings.Map(func(r rune) rune { return r - '0' + 'k' }, fmt.Sprintf("%04d", n))
	}
	for i := range 1000 {
		words := []string{"own" + name(i), "ten" + name(i/10), "the", "would", "snake_case", "x86"}
		for range 10 {
			words = append(words, "é"+name(random.IntN(20)))
		}
		random.Shuffle(len(words), func(i, j int) { words[i], words[j] = words[j], words[i] })
		files[fmt.Sprint(i)] = " " + strings.Join(words, " ") + " "
	}
	c := load(t, files)
	draw := func(seed uint64) Queries {
		queries, err := Draw(c, seed, 10)
		if err != nil {
			t.Fatal(err)
		}
		return queries
	}
	queries := draw(1)
	if !slices.Equal(queries, draw(1)) || slices.Equal(queries, draw(2)) {
		t.Error("the seed alone should decide the queries")
	}
	all := strings.Join(slices.Collect(maps.Values(files)), "")
	holding := func(parts ...string) (n int) {
		for _, text := range files {
			if !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(text, " "+part) }) {
				n++
			}
		}
		return n
	}
	for _, kind := range kinds {
		if n := len(queries.Of(kind)); n != 10 {
			t.Errorf("%d %s queries", n, kind)
		}
	}
	for _, q := range queries.Of(Term, And, Or, Phrase, Prefix, Rare, Mid, Infix, Fuzzy) {
		words := strings.Fields(q.Words)
		good := map[Kind]bool{
			Term:   len(words) == 1 && holding(q.Words+" ") > 0,
			And:    len(words) == 2 && words[0] != words[1] && holding(words...) > 0,
			Or:     len(words) == 3,
			Phrase: len(words) == 2 && holding(q.Words+" ") > 0,
			Prefix: len([]rune(q.Words)) == prefixLetters && holding(q.Words) > 0 && holding(q.Words+" ") == 0,
			Infix:  len([]rune(q.Words)) == infixLetters && holding(q.Words) == 0 && strings.Contains(all, q.Words),
			Fuzzy:  slices.ContainsFunc(swaps(q.Words), func(word string) bool { return holding(word+" ") > 0 }),
			Rare:   holding(q.Words+" ") == 1,
			Mid:    holding(q.Words+" ") == 10,
		}[q.Kind]
		for _, word := range words {
			good = good && !slices.Contains([]string{"the", "would", "snake_case", "snake", "x86"}, word)
		}
		if !good {
			t.Errorf("drew %+v", q)
		}
	}
}

// swaps returns what a word becomes when two neighbouring letters change places.
func swaps(word string) (words []string) {
	for i := range len([]rune(word)) - 1 {
		letters := []rune(word)
		letters[i], letters[i+1] = letters[i+1], letters[i]
		words = append(words, string(letters))
	}
	return words
}

func TestHardPhrasesAreCommonWordsThatSeldomMeet(t *testing.T) {
	common := strings.Fields(`a the of to be or not in is it if for and on at
		by we us he so do go no up my me an as am ah`)
	files := map[string]string{}
	for i := range 20 {
		// Each common word follows ten others: across a line, an underscore or a capital, they stand in a row.
		text := "rarer"
		for step := 1; step <= 10; step++ {
			for j, word := range common {
				text += " " + word + ",\n" + strings.ToUpper(common[(j+step)%len(common)]) + "_x 0x0 0x0"
			}
		}
		files[fmt.Sprint(i)] = text
	}
	queries, err := newSampler(load(t, files), 1).hardPhrases(100)
	lengths := map[int]int{}
	for _, q := range queries {
		words := strings.Fields(q.Words)
		lengths[len(words)]++
		step := (slices.Index(common, words[1]) - slices.Index(common, words[0]) + len(common)) % len(common)
		uncommon := func(word string) bool { return !slices.Contains(common, word) }
		if q.Kind != Hard || slices.ContainsFunc(words, uncommon) || len(words) == 2 && step <= 10 {
			t.Errorf("drew %+v", q)
		}
	}
	if err != nil || lengths[2] != 50 || lengths[3] != 50 {
		t.Errorf("the lengths are %v, %v", lengths, err)
	}
}

func TestSharesOfFiles(t *testing.T) {
	c := load(t, map[string]string{"1": "a a b_C a b", "2": "b c a", "3": "b", "4": "a x b"})
	want := map[string]float64{"a": 0.75, "a b": 0.25, "a b c": 0.25, "b c": 0.5, "a a a": 0, "c b": 0}
	if got, err := sharesOfFiles(c, slices.Collect(maps.Keys(want))); err != nil || !maps.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestDrawFollowsFrequencyAndNotLength(t *testing.T) {
	text := strings.Repeat(" 0x0000000000000000 cat internationally dog dog", 500)
	s := newSampler(load(t, map[string]string{"a": text}), 1)
	drawn := map[string]int{}
	for range 2000 {
		word, err := s.words(Term)
		if err != nil {
			t.Fatal(err)
		}
		drawn[word]++
	}
	for word, want := range map[string]int{"cat": 500, "internationally": 500, "dog": 1000} {
		if got := drawn[word]; got < want-80 || got > want+80 {
			t.Errorf("drew %s %d times, want about %d", word, got, want)
		}
	}
}

func TestDrawGivesUpWithoutWords(t *testing.T) {
	if _, err := Draw(load(t, map[string]string{"a": "1 22 333"}), 1, 1); !errors.Is(err, errNoWords) {
		t.Errorf("got %v", err)
	}
}

func TestReadQueries(t *testing.T) {
	read := func(text string) (Queries, error) {
		return ReadQueries(filepath.Join(write(t, map[string]string{"q": text}), "q"))
	}
	queries, err := read("\ufeffOR\tOne  two\r\n\r\nphrase\tone two\rprefix\ton")
	if err != nil {
		t.Fatal(err)
	}
	var texts []string
	for _, q := range queries.Or(Queries{{Or, "not taken"}, {Rare, "taken"}}) {
		texts = append(texts, q.Text())
	}
	if want := []string{"one OR two", `"one two"`, "on*", "taken"}; !slices.Equal(texts, want) {
		t.Errorf("got %q, want %q", texts, want)
	}
	for text, want := range map[string]string{
		"": "no queries", "term\ta\nnear\ta b": ":2: write", "term\ta b": "2 words", "and": "0 words",
		"term\tit's": "punctuation",
	} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestPatternsAreMadeOfLongNames(t *testing.T) {
	c := load(t, map[string]string{"a": "short 0x123456 int spin_lock(x);", "b": "", "c": "a_b_c_1 Walrus."})
	patterns, err := DrawPatterns(c, 1, 8)
	if err != nil || len(patterns) != 32 {
		t.Fatalf("got %q, %v", patterns, err)
	}
	forms := map[Kind]string{Literal: "N", Folded: "(?i)N", Alternation: "N|N", Class: `\w*N\W`}
	for _, p := range patterns {
		if strings.NewReplacer("spin_lock", "N", "Walrus", "N").Replace(p.Words) != forms[p.Kind] {
			t.Errorf("got %q", p)
		}
	}
	again, _ := DrawPatterns(c, 1, 8)
	other, _ := DrawPatterns(c, 2, 8)
	if !slices.Equal(patterns, again) || slices.Equal(patterns, other) {
		t.Error("the seed alone should decide the patterns")
	}
	if _, err := DrawPatterns(load(t, map[string]string{"a": "only short words"}), 1, 1); !errors.Is(err, errNoNames) {
		t.Errorf("got %v", err)
	}
}
