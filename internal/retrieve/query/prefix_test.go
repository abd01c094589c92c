package query

import "testing"

func TestUnfinishedQueries(t *testing.T) {
	for text, want := range map[string]string{
		"submitting Pat": "(submit AND (pat OR pat*))",
		"barriers":       "(barrier OR barriers*)",
		"spin_lo":        `("spin lo" OR "spin lo*")`,
		`x "memory bar`:  `(x AND ("memori bar" OR "memori bar*"))`,
		"x (y OR ze":     "(x AND (y OR (ze OR ze*)))",
		"x ((y OR":       "(x AND y)",
		`x "`:            "x", "x -(": "x", "x -": "x",
		// The last word is finished, or says for itself how it is to match.
		"pat ": "pat", "pat.": "pat", "pat .": "pat", `"pat"`: "pat", `"x pat `: `"x pat"`, "(pat)": "pat",
		"x -pat": "(x AND NOT pat)", "pat*": "pat*", "*pat": "*pat", "pat~1": "pat~1", "=Pat": "=Pat",
		`"x pat"~2`: `"x, pat"~2`, "C++": "c++~0", "北京": `"北京"`,
	} {
		if q, err := Parse(text, Options{Prefix: true}); err != nil || q.String() != want {
			t.Errorf("%s gives %v (%v), want %s", text, q, err, want)
		}
	}
	for text, want := range map[string]string{
		"how to pin thr": "((pin OR thr) OR thr*)", "pin the": "pin", "the": "(the OR the*)", "pin?": "pin",
	} {
		if q, err := Parse(text, Options{Prefix: true, Any: true}); err != nil || q.String() != want {
			t.Errorf("%s as plain language gives %v (%v), want %s", text, q, err, want)
		}
	}
}

func TestEveryStartOfAQueryParses(t *testing.T) {
	const text = `a (="b c" OR NOT (d_e* AND "f g"~2)) -(h~ 北京) -"i"`
	for end := range text + " " {
		if _, err := Parse(text[:end], Options{Prefix: true}); err != nil && end > 0 {
			t.Errorf("%s: %v", text[:end], err)
		}
	}
}

func TestUnfinishedGroupedNumber(t *testing.T) {
	const want = `(paid AND (("12 500" OR 12500) OR "12 500*"))`
	if q, err := Parse("paid 12,500", Options{Prefix: true}); err != nil || q.String() != want {
		t.Errorf("got %v (%v), want %s", q, err, want)
	}
}
