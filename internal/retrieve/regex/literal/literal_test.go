package literal

import (
	"math/rand/v2"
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
		for _, f := range []Finder{newFinder(strs, fold), newPortableFinder(newSet(strs, fold))} {
			if got, gaveUp := f.Index([]byte(text)); got != want && (!gaveUp || want >= 0 && got > want) {
				t.Fatalf("%T of %q, fold %v, in %q: got %d, want %d", f, strs, fold, text, got, want)
			}
		}
	}
}

func TestRunFindersAgreeWithBruteForce(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 600 {
		r := run{ByteSet{[2]uint64{random.Uint64(), random.Uint64()}, random.IntN(2) == 0}, 1 + random.IntN(maxRun)}
		text, marks := make([]byte, random.IntN(700)), ""
		for i := range text {
			inside := random.IntN(r.length/3+2) > 0
			for text[i] = byte(random.Int()); r.bytes.Has(text[i]) != inside; {
				text[i] = byte(random.Int())
			}
			marks += map[bool]string{true: "+", false: "-"}[inside]
		}
		for _, f := range []Finder{newRunFinder(r), &r} {
			want := strings.Index(marks, strings.Repeat("+", r.length))
			if got, _ := f.Index(text); got != want {
				t.Fatalf("%T of %d in %s: got %d, want %d", f, r.length, marks, got, want)
			}
		}
	}
}

func TestPrefilters(t *testing.T) {
	for _, c := range []struct {
		source string
		text   string // with | where the prefilter should stop
		exact  bool
	}{
		{`xdp_do_flush`, "xdp_do |xdp_do_flush", true},
		{`TODO|FIXME`, "todo |FIXME", true},
		{`\bword\b`, "s|words", false},
		{`[A-Z]+_RESUME`, "PM_SUSPEND pm|_RESUME", false},
		{`a.*(quux|fizz)\d*`, "a |fizz quux", false},
		{`(?i)kmalloc`, "alloc k|MALLOC", false},
		{`\b[0-9a-f]{8}\b`, "deadbee x|deadbeef", false},
		{`\p{Greek}`, "plain |é", false},
		{`\w+\s*\w+`, "has none", false},
		{`quux|`, "has none", false},
	} {
		parsed, err := pattern.Parse([]string{c.source}, pattern.Flags{Unicode: true}, false)
		if err != nil {
			t.Fatal(err)
		}
		p, got := NewPrefilter(parsed.Tree), -1
		if p.Finder != nil {
			got, _ = p.Index([]byte(strings.Replace(c.text, "|", "", 1)))
		}
		if got != strings.Index(c.text, "|") || p.Exact != c.exact {
			t.Errorf("%#q in %q: stopped at %d, and Exact is %v", c.source, c.text, got, p.Exact)
		}
	}
}

func TestFindersGiveUpOnRepetitiveText(t *testing.T) {
	strs, text := []string{strings.Repeat("a", 999) + "b"}, []byte(strings.Repeat("a", 99_999))
	for _, f := range []Finder{newFinder(strs, true), newPortableFinder(newSet(strs, true))} {
		if at, gaveUp := f.Index(text); !gaveUp || at > 100 {
			t.Errorf("%T: got %d, %v", f, at, gaveUp)
		}
	}
}
