package regex

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func mustCompile(t testing.TB, o Options, patterns ...string) *Regexp {
	t.Helper()
	re, err := Compile(patterns, o)
	if err != nil {
		t.Fatal(err)
	}
	return re
}

func matchingLines(m *Matcher, text []byte) (lines []string) {
	for {
		start, end, ok := m.FindLine(text)
		if !ok {
			return lines
		}
		lines, text = append(lines, string(text[start:end])), text[end:]
	}
}

func TestMatches(t *testing.T) {
	for _, c := range []struct {
		pattern    string
		options    Options
		text, want string
	}{
		{`\bna\w+e\b`, Options{}, "naïve énaïve", "[naïve] énaïve"},
		{`\B.`, Options{}, "éé é", "é[é] é"},
		{`οδος`, Options{IgnoreCase: true}, "ΟΔΟΣ οδοσ", "[ΟΔΟΣ] [οδοσ]"},
		{`[ß]`, Options{IgnoreCase: true}, "ẞ ss", "[ẞ] ss"},
		{`k`, Options{IgnoreCase: true}, "K\u212A", "[K][\u212A]"},
		{`k`, Options{IgnoreCase: true, NoUnicode: true}, "K\u212A", "[K]\u212A"},
		{`a\S`, Options{SmartCase: true}, "AB", "[AB]"},
		{`a[B]`, Options{SmartCase: true}, "AB aB", "AB [aB]"},
		{`\p{Lu}`, Options{SmartCase: true}, "aB", "a[B]"},
		{`\p{ script = greek }\p{Decimal_Number}\PL`, Options{}, "α٣-α٣a", "[α٣-]α٣a"},
		{`a.(`, Options{Fixed: true}, "ab( a.(", "ab( [a.(]"},
		{`a.b`, Options{}, "a\xFFb a\uFFFDb", "a\xFFb [a\uFFFDb]"},
		{`a.b`, Options{NoUnicode: true}, "a\xFFb aéb", "[a\xFFb] aéb"},
		{`\b(?-u:\xC3.)\b`, Options{}, "é éa", "[é] éa"},
		{`\xFF`, Options{}, "\xFFÿ", "\xFF[ÿ]"},
		{`a*`, Options{}, "baab", "[]b[aa]b[]"},
		{`a|ab|abc`, Options{}, "abc", "[a]bc"},
		{`abc|a|ab`, Options{}, "abc ab", "[abc] [a]b"},
		{`-x`, Options{Word: true}, "-x a-x -x", "[-x] a-x [-x]"},
		{`a|ab`, Options{Word: true}, "ab éa a", "[ab] éa [a]"},
		{`a|ab`, Options{WholeLine: true}, "ab", "[ab]"},
		{`a\s+b`, Options{Multiline: true}, "a\n\nb", "[a\n\nb]"},
		{`a.b`, Options{Multiline: true}, "a\nb", "a\nb"},
		{`a.b`, Options{Multiline: true, DotAll: true}, "a\nb", "[a\nb]"},
		{`\Aa`, Options{Multiline: true}, "a\na", "[a]\na"},
		{"(?x) a \\  b # comment\n [c d]", Options{}, "a bd a b ", "[a bd] a b "},
		{`(?i)a(?-i)b|c`, Options{}, "Ab AB C c", "[Ab] AB C [c]"},
		{
			strings.Repeat("a", 99) + "b", Options{}, strings.Repeat("a", 999) + "b",
			strings.Repeat("a", 900) + "[" + strings.Repeat("a", 99) + "b]",
		},
		{`https?:\/\/`, Options{}, "http://", "[http://]"},
	} {
		m, got, done := mustCompile(t, c.options, c.pattern).NewMatcher(), "", 0
		for start, end := range m.All([]byte(c.text), 0) {
			got, done = got+c.text[done:start]+"["+c.text[start:end]+"]", end
		}
		if got += c.text[done:]; got != c.want {
			t.Errorf("%#q with %+v: got %q, want %q", c.pattern, c.options, got, c.want)
		}
	}
}

func TestLines(t *testing.T) {
	for _, c := range []struct {
		patterns []string
		options  Options
		text     string
		want     []string
	}{
		{nil, Options{}, "a\n\n", nil},
		{[]string{""}, Options{}, "", nil},
		{[]string{"x", ""}, Options{}, "a\n\nb", []string{"a\n", "\n", "b"}},
		{
			[]string{strings.Repeat("a", 99) + "b"}, Options{},
			strings.Repeat("a", 999) + "\n" + strings.Repeat("a", 99) + "b",
			[]string{strings.Repeat("a", 99) + "b"},
		},
		{[]string{"^$"}, Options{}, "a\n\nb\n", []string{"\n"}},
		{[]string{`\Aa\z`}, Options{}, "b\na\nab\n", []string{"a\n"}},
		{[]string{`a\sb`, `a[^x]b`}, Options{}, "a\nb\n", nil},
		{[]string{"(?i)a", "b"}, Options{}, "A\nB\n", []string{"A\n"}},
		{[]string{"a$"}, Options{}, "a\r\n", nil},
		{[]string{"a$", "b.c"}, Options{CRLF: true}, "a\r\nb\rc\r\na\n", []string{"a\r\n", "a\n"}},
		{[]string{"^b$"}, Options{NullData: true}, "c\x00a\nb\x00", []string{"a\nb\x00"}},
	} {
		got := matchingLines(mustCompile(t, c.options, c.patterns...).NewMatcher(), []byte(c.text))
		if !slices.Equal(got, c.want) {
			t.Errorf("%q with %+v in %q: got %q, want %q", c.patterns, c.options, c.text, got, c.want)
		}
	}
}

// The prefilter finds its string on every line here, so it is set aside and taken up again many times.
func TestMatchesAmongFalseAlarms(t *testing.T) {
	var text strings.Builder
	var want []string
	for i := range 40_000 {
		if text.WriteString("-zq-\n"); i%997 == 0 {
			want = append(want, fmt.Sprintf("%dzq\n", i))
			text.WriteString(want[len(want)-1])
		}
	}
	got := matchingLines(mustCompile(t, Options{}, `\w+zq`).NewMatcher(), []byte(text.String()))
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestRefusalsNameTheReason(t *testing.T) {
	for reason, patterns := range map[string][]string{
		"look-around":            {`a(?=b)`, `(?!a)`, `(?<=a)b`, `(?<!a)b`},
		"back-references":        {`(a)\1`, `(?P<a>a)(?P=a)`, `\k<a>`},
		"too large":              {`a{200000}`, `((a{999}){999}){999}`, `(){2000000000}`, strings.Repeat("a", 5<<20)},
		"ranges":                 {strings.Repeat(`\w`, 9999)},
		"deep":                   {strings.Repeat("(", 999), strings.Repeat("[", 999), "a" + strings.Repeat("*", 999)},
		"--multiline":            {`a\nb`, "a\nb", `[\n]`, `\x0A`},
		"unclosed":               {`(a`, `[a`, `[]`, `\p{L`, `(?i`, `(?P<a`},
		"unopened":               {`a)`},
		"nothing to repeat":      {`*a`, `a|+`, `(?i)*`, `{1}`},
		"invalid repetition":     {`a{`, `a{,2}`, `a{3,2}`, `a{x}`},
		"invalid range":          {`[b-a]`, `[\d-z]`, `[a-\d]`},
		"invalid character code": {`\xZ`, `\x{110000}`, `\uD800`},
		"unknown":                {`\q`, `\p{Elvish}`, `[\b]`},
		"no character":           {`[^\s\S]`, `[a&&b]`},
		"Unicode off":            {`(?-u)é`, `(?-u)\pL`},
		"flag":                   {`(?z)`, `(?ii)`, `(?i-)`},
		"name":                   {`(?P<1>a)`, `(?P<a>a)(?P<a>b)`},
		"not UTF-8":              {"\xFF"},
		"backslash":              {`a\`},
	} {
		for _, p := range patterns {
			if _, err := Compile([]string{p}, Options{}); err == nil || !strings.Contains(err.Error(), reason) {
				t.Errorf("%#.40q: got %v, want an error with %q", p, err, reason)
			}
		}
	}
}

func TestExpand(t *testing.T) {
	re, text := mustCompile(t, Options{Word: true}, `(a)(?P<n>b)(c)?`), []byte(" ab ")
	groups := re.NewMatcher().Captures(text, 0)
	for template, want := range map[string]string{
		"$0.$2$1": "ab.ba", "$n-${n}x": "b-bx", "$1x$3$4$other": "", "$$1 $ $- ${ ${} ${1 $": "$1 $ $- ${ ${} ${1 $",
	} {
		if got := string(re.Expand(nil, []byte(template), text, groups)); got != want {
			t.Errorf("%q: got %q, want %q", template, got, want)
		}
	}
}
