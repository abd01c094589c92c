package ngram_test

import (
	"bytes"
	"errors"
	"fmt"
	"math/rand/v2"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"testing"

	"github.com/sigsearch/sigsearch/internal/index/ngram"
	"github.com/sigsearch/sigsearch/sigindex"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func flush(t testing.TB, b *ngram.Builder) sigindex.Memory {
	var stored bytes.Buffer
	check(t, b.Flush(t.Context(), &stored))
	return stored.Bytes()
}

func store(t testing.TB, texts []string) sigindex.Memory {
	var b ngram.Builder
	for i, text := range texts {
		b.Begin(uint32(i))
		b.Add([]byte(text))
		b.End()
	}
	return flush(t, &b)
}

func open(t testing.TB, data sigindex.Memory, documents int) *ngram.Index {
	x, err := ngram.Open(data, documents)
	check(t, err)
	return x
}

func query(t testing.TB, pattern string) ngram.Query {
	tree, err := syntax.Parse(pattern, syntax.Perl)
	check(t, err)
	return ngram.NewQuery(tree)
}

func search(t testing.TB, x *ngram.Index, pattern string) []ngram.Piece {
	drops, err := x.Search(t.Context(), query(t, pattern))
	check(t, err)
	return drops
}

// randomText returns lines of random words.
func randomText(r *rand.Rand, size int) string {
	text := make([]byte, size)
	for i := range text {
		text[i] = "abcdefghijklmnop  \n"[r.IntN(19)]
	}
	return string(text)
}

func TestQueries(t *testing.T) {
	for pattern, want := range map[string]string{
		`Hello`:           `"hell" "ello"`,
		`abc`:             `anything`,
		`abcd|x`:          `anything`,
		`\babcd\b.*wxyz$`: `"abcd" "wxyz"`,
		`todo|fixme`:      `("todo" | "fixm" "ixme")`,
		`(ab|cd)efgh`:     `"efgh" ("abef" "befg" | "cdef" "defg")`,
		`gr[ae]y`:         `("gray" | "grey")`,
		`colou?r`:         `"colo" ("olor" | "olou" "lour")`,
		`abc+def`:         `"cdef"`,
		`(ab){2,}`:        `"abab"`,
		`[A-Z]+_RES`:      `"_res"`,
		`abcd(efgh)*`:     `"abcd"`,
		`(?i)kelp`:        `("kelp" | "\u212ae" "\x84\xaael" "\xaaelp")`,
		`(?i)bars`:        `("bars" | "bar\xc5" "arſ")`,
		`ab\x{FFFD}cd`:    `anything`,
	} {
		if got := query(t, pattern).String(); got != strings.ReplaceAll(want, `\u212a`, "\u212a") {
			t.Errorf("%s gives %s, want %s", pattern, got, want)
		}
	}
}

// generate returns a pattern, and a function that draws texts that mostly match it.
func generate(r *rand.Rand, depth int) (string, func() string) {
	oneOf := func(texts ...string) func() string { return func() string { return texts[r.IntN(len(texts))] } }
	atoms := [][]string{
		{"a", "a"}, {"B", "B"}, {"cde", "cde"}, {"_fg", "_fg"}, {"é", "é"}, {"日本", "日本"}, {`\n`, "\n"}, {`\B`, ""},
		{"(?i:k)", "k", "K", "\u212a"}, {"(?i:st)", "ST", "ſt"}, {"(?i:σя)", "ΣЯ", "ςя", "σЯ"}, {"(?i:ß)", "ß", "ẞ"},
		{"[x-z]", "x", "z"}, {"(?i:[j-lå])", "J", "\u212a", "\u212b"}, {`\d`, "0", "9"}, {`\w`, "q"},
		{`\s`, " ", "\n"}, {".", "é", "\xff"}, {`\x{FFFD}`, "\xfe"}, {"[^a]", "\n", "b"},
		{strings.Repeat("long", 20), strings.Repeat("long", 20)},
	}
	if depth == 0 {
		atom := atoms[r.IntN(len(atoms))]
		return atom[0], oneOf(atom[1:]...)
	}
	left, drawLeft := generate(r, depth-1)
	right, drawRight := generate(r, r.IntN(depth))
	switch r.IntN(6) {
	case 0:
		return "(" + left + "|" + right + ")", func() string { return oneOf(drawLeft(), drawRight())() }
	case 1:
		bounds := [][2]int{{0, 1}, {0, 2}, {1, 1}, {1, 3}, {2, 2}, {2, 3}, {5, 5}, {0, -1}, {1, -1}}[r.IntN(9)]
		repeat := strings.NewReplacer("{0,1}", "?", "{0,-1}", "*", "{1,-1}", "+").
			Replace(fmt.Sprintf("{%d,%d}", bounds[0], bounds[1]))
		if bounds[1] < 0 {
			bounds[1] = 3
		}
		return "(?:" + left + ")" + repeat, func() (text string) {
			for range bounds[0] + r.IntN(bounds[1]-bounds[0]+1) {
				text += drawLeft()
			}
			return text
		}
	}
	return left + right, func() string { return drawLeft() + drawRight() }
}

// testNoMiss checks the matches that package regexp finds. The texts are short or repetitive, so their signatures
// are sparse, and an n-gram that the query should not have shows.
func testNoMiss(t *testing.T, seed uint64) (filtered bool) {
	r := rand.New(rand.NewPCG(seed, 0))
	pattern, draw := generate(r, 2+r.IntN(5))
	re, err := regexp.Compile(pattern)
	if err != nil {
		return false
	}
	texts, from := []string{draw(), draw(), draw(), "-" + draw() + "-", draw() + draw()}, []int{0, 0, 0, 0, 0}
	for range 2 { // with the end of a piece at any line end of the match
		text := draw()
		from = append(from, ngram.PieceSize-min(1+r.IntN(len(text)+1), ngram.PieceSize))
		texts = append(texts, strings.Repeat("-", from[len(from)-1])+text)
	}
	drops := search(t, open(t, store(t, texts), len(texts)), pattern)
	for i, text := range texts {
		for _, match := range re.FindAllStringIndex(text[from[i]:], -1) {
			for at := int64(from[i] + match[0]); at < int64(from[i]+match[1]); at++ {
				holds := func(p ngram.Piece) bool { return int(p.Document) == i && p.Start <= at && at < p.End }
				if !slices.ContainsFunc(drops, holds) {
					t.Fatalf("seed %d: %s misses %q with %s", seed, pattern, text[from[i]:], query(t, pattern))
				}
			}
		}
	}
	return !query(t, pattern).All()
}

func TestNoMatchIsLost(t *testing.T) {
	const patterns = 1000
	filtered := 0
	for seed := range uint64(patterns) {
		if testNoMiss(t, seed) {
			filtered++
		}
	}
	if filtered < patterns/3 {
		t.Errorf("only %d of %d patterns gave a query", filtered, patterns)
	}
}

func FuzzNoMatchIsLost(f *testing.F) {
	f.Add(uint64(1 << 40))
	f.Fuzz(func(t *testing.T, seed uint64) { testNoMiss(t, seed) })
}

func TestLargePatternsKeepTheirMatches(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	words := strings.Fields(strings.ReplaceAll(randomText(r, 100_000), " ", "q"))
	words = slices.DeleteFunc(words, func(word string) bool { return len(word) < 6 })
	for pattern, text := range map[string]string{
		strings.Join(words, "|"):                                     words[len(words)-1],
		strings.Join(words[:50], "|"):                                words[49],
		strings.Repeat("(", 200) + "ab" + strings.Repeat("c)+", 200): "ab" + strings.Repeat("c", 200),
		strings.Repeat("[ab][cd]?", 2000):                            strings.Repeat("bc", 2000),
		"(?i)" + strings.Repeat("(sk|яд)", 500):                      strings.Repeat("ſKЯд", 250),
	} {
		if len(search(t, open(t, store(t, []string{text}), 1), pattern)) != 1 {
			t.Errorf("%.40s misses its match", pattern)
		}
	}
}

func TestPiecesAreWholeLinesAndFilter(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	texts := []string{"", "ab", randomText(r, 300_000), strings.Repeat("x", 100_000) + "\nend"}
	x := open(t, store(t, texts), len(texts))
	joined := make([]string, len(texts))
	for _, p := range search(t, x, "") {
		before := joined[p.Document]
		startsLine := before == "" || strings.HasSuffix(before, "\n")
		if !startsLine || int(p.Start) != len(before) || int(p.Line) != strings.Count(before, "\n") {
			t.Errorf("%+v follows %d bytes", p, len(before))
		}
		joined[p.Document] += texts[p.Document][p.Start:p.End]
	}
	if !slices.Equal(joined, texts) || x.Pieces() != 13 {
		t.Errorf("the %d pieces do not make up the texts", x.Pieces())
	}
	if drops := search(t, x, texts[2][100_000:100_040]+"|$^nothing-like-this"); len(drops) != 10 {
		t.Errorf("lines of one document drop %d pieces, want its 10", len(drops))
	}
	if drops := search(t, x, strings.ReplaceAll(texts[2][100_000:100_040], "\n", ".")); len(drops) != 1 {
		t.Errorf("a rare string drops %d pieces", len(drops))
	}
}

// Flushing at any points and merging, less some documents, must give the bytes of a build of the others.
func TestMergeEqualsBuild(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	const documents = 5000
	var b ngram.Builder
	var kept []string
	var parts []ngram.Part
	numbers := make([]uint32, documents)
	addPart := func() {
		renumber := func(old uint32) uint32 { return numbers[old] }
		parts = append(parts, ngram.Part{Index: open(t, flush(t, &b), documents), Documents: renumber})
	}
	for i := range numbers {
		text := randomText(r, r.IntN(100))
		if i < 300 {
			text = randomText(r, r.IntN(1<<r.IntN(18)))
		}
		if numbers[i] = ngram.Dropped; i > 600 || r.IntN(4) > 0 {
			numbers[i], kept = uint32(len(kept)), append(kept, text)
		}
		b.Begin(uint32(i))
		for len(text) > 0 {
			n := min(len(text), 1+r.IntN(1<<r.IntN(16)))
			if b.Add([]byte(text[:n])); i < 300 && r.IntN(500) == 0 {
				addPart()
			}
			text = text[n:]
		}
		b.End()
	}
	addPart()
	var merged bytes.Buffer
	check(t, ngram.Merge(t.Context(), &merged, parts))
	if len(parts) < 3 || !bytes.Equal(merged.Bytes(), store(t, kept)) {
		t.Errorf("the merge of %d parts differs from a build", len(parts))
	}
}

func TestDamageIsAnErrorOrHarmless(t *testing.T) {
	sound := store(t, []string{"some text\n", "more text"})
	if _, err := ngram.Open(sound[:len(sound)-1], 2); !errors.Is(err, sigindex.ErrCorrupt) {
		t.Errorf("a short index gives %v", err)
	}
	for at := range sound {
		damaged := slices.Clone(sound)
		damaged[at] ^= 0x84
		for _, pattern := range []string{"text", `text\n`} {
			x, err := ngram.Open(damaged, 2)
			if err == nil {
				_, err = x.Search(t.Context(), query(t, pattern))
			}
			if err != nil && !errors.Is(err, sigindex.ErrCorrupt) {
				t.Errorf("damage at %d gives %v", at, err)
			}
		}
	}
}

func BenchmarkAdd(b *testing.B) {
	text := []byte(randomText(rand.New(rand.NewPCG(7, 8)), 1<<20))
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		var builder ngram.Builder
		builder.Add(text)
	}
}
