package literal

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/internal/retrieve/regex/pattern"
)

func TestFindersAgreeWithBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	word := func(length int) string {
		const letters = "abAB@`\x00\xE1\xC1"
		b := make([]byte, length)
		for i := range b {
			b[i] = letters[random.IntN(len(letters))]
		}
		return string(b)
	}
	lowered := strings.NewReplacer("A", "a", "B", "b").Replace
	for range 1500 {
		strs := make([]string, []int{1, 1, 2, 9, 64, 200}[random.IntN(6)])
		shortest, fold := []int{1, 2, 3, 5, 9, 40}[random.IntN(6)], random.IntN(2) == 0
		for i := range strs {
			strs[i] = word(shortest + random.IntN(6))
		}
		planted := strs[random.IntN(len(strs))]
		text := word(random.IntN(150)) + planted[:len(planted)-random.IntN(2)] + word(random.IntN(2)*random.IntN(70))
		want := -1
		for _, s := range strs {
			at := strings.Index(text, s)
			if fold {
				at = strings.Index(lowered(text), lowered(s))
			}
			if at >= 0 && (want < 0 || at < want) {
				want = at
			}
		}
		for _, f := range []Finder{NewFinder(strs, fold), newPortableFinder(newSet(strs, fold))} {
			if got := f.Index([]byte(text)); got != want {
				t.Fatalf("%T of %q, fold %v, in %q: got %d, want %d", f, strs, fold, text, got, want)
			}
		}
	}
}

func TestExtract(t *testing.T) {
	for source, want := range map[string]Required{
		`xdp_do_flush`:      {Strings: []string{"xdp_do_flush"}, Exact: true},
		`TODO|FIXME`:        {Strings: []string{"TODO", "FIXME"}, Exact: true},
		`\bword\b`:          {Strings: []string{"word"}},
		`[A-Z]+_RESUME`:     {Strings: []string{"_RESUME"}},
		`a.*(quux|fizz)\d*`: {Strings: []string{"quux", "fizz"}},
		`(?i)kmalloc`:       {Strings: []string{"malloc"}, Fold: true},
		`\w+\s+\w+`:         {},
		`quux|`:             {},
	} {
		parsed, err := pattern.Parse([]string{source}, pattern.Flags{Unicode: true}, false)
		if err != nil {
			t.Fatal(err)
		}
		got, ok := Extract(parsed.Tree)
		if !ok {
			got = Required{}
		}
		if !slices.Equal(got.Strings, want.Strings) || got.Fold != want.Fold || got.Exact != want.Exact {
			t.Errorf("%#q: got %+v, want %+v", source, got, want)
		}
	}
}
