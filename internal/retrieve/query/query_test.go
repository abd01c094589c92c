package query

import (
	"errors"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"Running":                      "run",
		"a b OR c AND NOT d":           "((a AND b) OR (c AND NOT d))",
		"a (b OR -c) -(d e)":           "(a AND (b OR NOT c) AND NOT (d AND e))",
		"a or b not c":                 "(a AND or AND b AND not AND c)",
		`"war of the Worlds" -"x y"`:   `("war of the world" AND NOT "x y")`,
		"“curly quotes”":               `"cur quot"`,
		`"OR" =AND -NOT`:               "(or AND =AND AND NOT not)",
		`"read-only memory"~5 "x"~2`:   `("read onli, memori"~5 AND x)`,
		"load_config() printf(x)":      `("load config" AND printf AND x)`,
		"--force - a -- -> p->q (a)-b": `(forc AND a AND "p q" AND a AND b)`,
		"runni* *lock *lock* a*b * x":  `(runni* AND *lock AND *lock* AND "a b" AND x)`,
		`read-on* "char *p"`:           `("read on*" AND "char p")`,
		"recieve~ abc~2 runs~0 a~b ~":  `(recieve~1 AND abc~2 AND runs~0 AND "a b")`,
		"=Barriers =a_B =baker’s":      `(=Barriers AND "=a_=B" AND =baker's)`,
		`="New York"`:                  `"=New =York"`,
		`27" a"b c”d ("e")`:            `(27 AND "a b" AND "c d" AND e)`,
		"12,500 =1,000 1\u00a0000 1.5": `(("12 500" OR 12500) AND "=1,=000" AND ("1 000" OR 1000) AND "1 5")`,
		`"paid 1'000 in"`:              `("paid 1 000 in" OR "paid 1000 in")`,
		"C++ c# C":                     "(c++~0 AND c#~0 AND c)",
		"北京* 北、京 Go语言":                 `("北京" AND "北 京" AND "go 语言")`,
		"a\u3000b ((c)) () \"\"":       "(a AND b AND c)",
	} {
		if q, err := Parse(text, Options{}); err != nil || q.String() != want {
			t.Errorf("%s gives %v (%v), want %s", text, q, err, want)
		}
	}
}

func TestErrorsSayWhatAndWhere(t *testing.T) {
	for text, want := range map[string]string{
		"":                             "has no word",
		"?! ()":                        "has no word",
		`é "open`:                      "quote is not closed at column 3",
		"a (b (c)":                     "bracket is not closed at column 3",
		"a b)":                         "closes nothing at column 4",
		"a OR":                         "OR lacks a word to apply to at column 3",
		"OR a":                         "OR lacks a word to apply to at column 1",
		"a AND OR b":                   "AND lacks",
		"AND a":                        "AND lacks",
		"a NOT ()":                     "NOT lacks",
		"a~3":                          "too many edits",
		`"a b"~99999999999999999999`:   "too many words",
		"a*~":                          "combined",
		strings.Repeat("(", 5000):      "nest more than",
		strings.Repeat("a ", 5000):     "more than 4096 words",
		strings.Repeat("a", 1_000_000): "longer than",
	} {
		_, err := Parse(text, Options{})
		if _, ok := errors.AsType[*Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s gives %v, want %s", text, err, want)
		}
	}
	if _, err := Parse("a OR -b", Options{OneLine: true}); err == nil {
		t.Error("a query that an empty line satisfies is accepted within a line")
	}
}

func TestWeights(t *testing.T) {
	for _, c := range []struct {
		text  string
		any   bool
		query string
		want  string
	}{
		{`(the herons - "heron OR marsh?`, true, "(heron OR marsh)", "21"},
		{"why does the build fail", true, "(build OR fail)", "11"},
		{"why does a doe run", false, "(whi AND doe AND a AND doe AND run)", "0101"},
		{"the willing", true, "will", "1"},
		{"to be", true, "(to OR be)", "11"},
		{"the heron -marsh", false, "(the AND heron AND NOT marsh)", "010"},
		{"the -marsh NOT NOT the", false, "(the AND NOT marsh AND NOT NOT the)", "20"},
	} {
		q, err := Parse(c.text, Options{Any: c.any})
		if err != nil {
			t.Fatal(err)
		}
		weights := ""
		for _, atom := range q.Atoms {
			weights += string(rune('0' + atom.QueryFrequency))
		}
		if q.String() != c.query || weights != c.want {
			t.Errorf("%s gives %s with weights %s", c.text, q, weights)
		}
	}
}

// distance is the textbook table for edits that do not overlap.
func distance(a, b []rune) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			switch {
			case i == 0 || j == 0:
				d[i][j] = i + j
			case a[i-1] == b[j-1]:
				d[i][j] = d[i-1][j-1]
			default:
				d[i][j] = 1 + min(d[i-1][j], d[i][j-1], d[i-1][j-1])
			}
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}

func TestWithinEqualsEditDistance(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	random := func() (word []rune) {
		for range r.IntN(7) {
			word = append(word, []rune("abяю北")[r.IntN(5)])
		}
		return word
	}
	for range 20000 {
		a, b, edits := random(), random(), r.IntN(3)
		if got := WithinEdits([]byte(string(a)), []byte(string(b)), edits); got != (distance(a, b) <= edits) {
			t.Fatalf("%q and %q within %d: %v", string(a), string(b), edits, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{`a -(b OR "c d"~2) =E_f's *g* h~ 北京`, `-="x`, "NOT (", "\xff½ C++"} {
		f.Add(seed, false, false)
		f.Add(seed, false, true)
	}
	f.Fuzz(func(t *testing.T, text string, plain, prefix bool) {
		q, err := Parse(text, Options{Any: plain, Prefix: prefix})
		if err != nil {
			if _, ok := errors.AsType[*Error](err); !ok {
				t.Fatalf("an error of another type: %v", err)
			}
			return
		}
		for i, leaf := range q.Leaves {
			if leaf.Words() == 0 || q.DescribeLeaf(i) == "" {
				t.Fatalf("an empty leaf in %s", q)
			}
		}
		if q.Root.Evaluate(make([]Truth, len(q.Leaves))) == Unknown {
			t.Fatalf("%s is undecided", q)
		}
	})
}
