package numformat

import (
	"math"
	"strings"
	"testing"
)

var examples = []struct {
	code  string
	value float64
	want  string
}{
	{"General", 48213, "48213"},
	{"General", 0.1 + 0.2000000000000001, "0.3"},
	{"General", 4006381333931, "4006381333931"},
	{`General" kg"`, -2.5, "-2.5 kg"},
	{"@", 12, "12"},
	{"0.00", 1.005, "1.01"},
	{"0.00", -0.001, "0.00"},
	{"#,##0", 999999.5, "1,000,000"},
	{"#.##", 0.5, ".5"},
	{".00", 12.5, "12.50"},
	{"00000", 501, "00501"},
	{"(000) 000-0000", 5551234567, "(555) 123-4567"},
	{`0.0,,"M"`, 1234567, "1.2M"},
	{"0.00%", 0.025, "2.50%"},
	{"0.00E+00", 197820000, "1.98E+08"},
	{"0.00E+00", 0.0009999, "1.00E-03"},
	{"##0.0E+0", 45000, "45.0E+3"},
	{"# ?/?", 2.5, "2 1/2"},
	{"# ??/??", math.Pi, "3 1/7"},
	{"# ?/8", 1.99, "2"},
	{"?/16", 1.25, "20/16"},
	{"[$€-407] #,##0.00", 1599.99, "€ 1,599.99"},
	{`"$"#,##0.00_);[Red]\("$"#,##0.00\)`, -1599.99, "($1,599.99)"},
	{`"yes";"no";"zero"`, 0, "zero"},
	{";;;", 7, ""},
	{`[>1000]"big" 0;[<0]"neg" 0;"small" 0`, 12, "small 12"},
	{`[>1000]"big" 0;[<0]"neg" 0;"small" 0`, -12, "neg 12"},
	{Builtin(14), 45292, "1/1/2024"},
	{"yyyy-mm-dd", 1, "1900-01-01"},
	{"yyyy-mm-dd", 61, "1900-03-01"},
	{"yyyy-mm-dd", 1e9, "1000000000"},
	{`[$-F800]dddd\,\ mmmm\ dd\,\ yyyy`, 39219, "Thursday, May 17, 2007"},
	{"DD/MM/YY HH:MM", 45292.99999999, "02/01/24 00:00"},
	{"h:mm AM/PM", 0.0104166667, "12:15 AM"},
	{"[h]:mm:ss", 1.5, "36:00:00"},
	{"mm:ss.0", 61.5 / 86400, "01:01.5"},
	{`yyyy"年"m"月"d"日"`, 45292, "2024年1月1日"},
}

func TestNumber(t *testing.T) {
	for _, e := range examples {
		if got := strings.TrimSpace(Parse(e.code).Number(e.value, false)); got != e.want {
			t.Errorf("%v as %s is %q, want %q", e.value, e.code, got, e.want)
		}
	}
	if got := Parse("yyyy-mm-dd").Number(1, true); got != "1904-01-02" {
		t.Errorf("day 1 from 1904 is %s", got)
	}
}

func TestAroundText(t *testing.T) {
	if before, after := Parse(`0;0;0;"Dr "@"!"`).AroundText(); before != "Dr " || after != "!" {
		t.Errorf("got %q and %q", before, after)
	}
}

func FuzzNumber(f *testing.F) {
	for _, e := range examples {
		f.Add(e.code, e.value)
	}
	f.Fuzz(func(t *testing.T, code string, value float64) {
		if shown := Parse(code).Number(value, false); len(shown) > 1000+10*len(code) {
			t.Errorf("%v as %q takes %d bytes", value, code, len(shown))
		}
	})
}
