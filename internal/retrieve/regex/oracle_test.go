package regex

import (
	"bytes"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"
)

// goGenerator keeps to what means the same to Go's regexp, once \b is given as ASCII's.
func goGenerator(seed uint64) generator {
	return generator{
		Rand: rand.New(rand.NewPCG(seed, 1)),
		atoms: []string{
			"a", "b", "ab", "abk", "k", "S", "é", "жé", "世", " ", "-", ".", "[ab]", "[^a]", "[a-zé]", `\pL`, `\p{Han}`,
			"[[:upper:]]", "😀", "(?s:.)", "sab", "ba", `[\p{Lu}.]{3}`, `[[:punct:]]{9}`,
		},
		assertions: []string{"^", "$", `\b`, `\A`, `\z`, "(?:)"},
		letters: []string{
			"a", "a", "b", "ab", "A", "B", "k", "K", "\u212A", "s", "S", "ſ", "é", "É", "ж", "Ж", "世", "😀", " ", "-",
			"\n", "....................",
		},
	}
}

func compareWithGo(t *testing.T, seed uint64) {
	g := goGenerator(seed)
	source, _ := g.pattern(4)
	oracle := regexp.MustCompile("(?m)" + source)
	ours := regexp.MustCompile(`\\b`).ReplaceAllLiteralString(source, `(?-u:\b)`)
	if seed%8 == 0 && !oracle.MatchString("") && !oracle.MatchString(".") {
		ours += `|(?-u:\xFF)` // never matches, but makes the automata read bytes
	}
	byLine := mustCompile(t, Options{}, ours).NewMatcher()
	whole := mustCompile(t, Options{Multiline: true}, ours).NewMatcher()
	for range 6 {
		text := g.text(g.IntN(60))
		for _, want := range startsOfSearches(oracle, text) {
			if got := whole.Captures(text, want.from); !slices.Equal(got, want.groups) {
				t.Fatalf("seed %d: %#q in %q from %d: got %v, want %v", seed, ours, text, want.from, got, want.groups)
			}
		}
		var got, want []string
		for line := range bytes.Lines(text) {
			if oracle.Match(bytes.TrimSuffix(line, []byte("\n"))) {
				want = append(want, string(line))
			}
		}
		if got = matchingLines(byLine, text); !slices.Equal(got, want) {
			t.Fatalf("seed %d: %#q in %q: got lines %q, want %q", seed, ours, text, got, want)
		}
	}
}

type search struct {
	from   int
	groups []int
}

// startsOfSearches returns the oracle's matches, each with a position from which it is the first.
func startsOfSearches(oracle *regexp.Regexp, text []byte) []search {
	searches := []search{{0, oracle.FindSubmatchIndex(text)}}
	for _, groups := range oracle.FindAllSubmatchIndex(text, -1) {
		searches = append(searches, search{groups[0], groups})
	}
	return searches
}

func TestGeneratedPatternsMatchAsInGo(t *testing.T) {
	for seed := range uint64(500) {
		compareWithGo(t, seed)
	}
}

func FuzzAgainstGo(f *testing.F) {
	f.Add(uint64(0))
	f.Fuzz(compareWithGo)
}

// Any pattern is either refused or gives spans that lie in the text and agree between the ways to search.
func FuzzAnyPattern(f *testing.F) {
	f.Add(`(?x) (?P<n>[\w&&[^\d]]+) \b # c`, []byte("é1 \xff\n"), uint8(0))
	f.Add(`(?-u:[\x80-\xff]{1,2}?)|\p{Greek}*$`, []byte("ΟΔΟΣ\r\nab"), uint8(5))
	f.Fuzz(func(t *testing.T, source string, text []byte, flags uint8) {
		o := Options{Word: flags&1 != 0, IgnoreCase: flags&2 != 0, CRLF: flags&4 != 0, NoUnicode: flags&8 != 0}
		re, err := Compile([]string{source}, o)
		if err != nil {
			return
		}
		m := re.NewMatcher()
		var want []string
		for whole := range bytes.Lines(text) {
			line := bytes.TrimSuffix(whole, []byte("\n"))
			if _, _, ok := m.Find(line, 0); ok {
				want = append(want, string(whole))
			}
			for from := range len(line) + 1 {
				start, end, ok := m.Find(line, from)
				groups := m.Captures(line, from)
				inOrder := from <= start && start <= end
				if ok != (groups != nil) || ok && (!inOrder || start != groups[0] || end != groups[1]) {
					t.Fatalf("in %q from %d: Find gives %d, %d, and Captures %v", line, from, start, end, groups)
				}
			}
		}
		if got := matchingLines(m, text); !slices.Equal(got, want) {
			t.Fatalf("FindLine gives %q, and Find %q", got, want)
		}
	})
}
