package automaton

import (
	"math"
	"math/rand/v2"
	"regexp"
	"testing"

	"github.com/sigsearch/sigsearch/internal/retrieve/regex/pattern"
)

func TestFullCacheIsDroppedAndAnswersStay(t *testing.T) {
	const source = `a[ab]{12}c` // thousands of states
	parsed, err := pattern.Parse([]string{source}, pattern.Flags{Unicode: true}, false)
	if err != nil {
		t.Fatal(err)
	}
	program, err := Compile(parsed.Tree, NoLines)
	if err != nil {
		t.Fatal(err)
	}
	random, text := rand.New(rand.NewPCG(1, 2)), make([]byte, 20_000)
	for i := range text {
		if text[i] = "ab"[random.IntN(2)]; i%101 == 0 {
			text[i] = 'c'
		}
	}
	s, from := program.NewSearcher(), 0
	s.forward.limit = 2000
	for _, want := range regexp.MustCompile(source).FindAllIndex(text, -1) {
		end, ok := s.End(text, from, math.MaxInt, false)
		if !ok || end != want[1] || s.Start(text, from, end) != want[0] {
			t.Fatalf("from %d: got the end %d, want %v", from, end, want)
		}
		from = end
	}
	if size := 4 * len(s.forward.table); s.forward.resets < 10 || size > s.forward.limit {
		t.Errorf("the table has %d bytes after %d resets", size, s.forward.resets)
	}
}
