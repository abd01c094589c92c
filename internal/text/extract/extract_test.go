package extract

import (
	"strings"
	"testing"
)

func visibleText(t *testing.T, source string) string {
	t.Helper()
	var text strings.Builder
	if err := VisibleText(&text, strings.NewReader(source), 0); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

var pages = map[string]string{
	"": "",
	"<p class=lead>caf&eacute; <b>no</b>ir &#x1F680;&amp;</p><p>next":          "café noir 🚀& next\n",
	"<title>A &lt; B</title><style>p{}</style><script>a<b</script><!-- c -->d": "A < B d\n",
	"<script>\n\n</script><a\nhref=x>four\r\n  five</a><!--\n-->\nseven":       "\n\n\nfour\nfive\n\nseven\n",
	"ot<b\n>ter two\nthree":                                         "otter\ntwo\nthree\n",
	"one&#10;still one":                                             "one still one\n",
	"<tr><td>a<td>b</tr>c<br>d<li>e<my-tag>f":                       "a\tb c d e f\n",
	"H<sub>2</sub>O, fact<sup>1</sup>":                              "H2O, fact 1\n",
	"<script src=x /><title/>shown":                                 "shown\n",
	"<template><p>no</p></template><noscript><b>yes</b></noscript>": "yes\n",
	"<ruby>漢<rt>かん</rt>字<rp>(<rt>じ</ruby>です":                        "漢字です\n",
	"\ufeff<p>marked":                                               "marked\n",
	"1 < 2 <b":                                                      "1 < 2\n",
}

func TestVisibleText(t *testing.T) {
	for source, want := range pages {
		if got := visibleText(t, source); got != want {
			t.Errorf("%q gives %q, want %q", source, got, want)
		}
	}
}

func FuzzVisibleText(f *testing.F) {
	for source := range pages {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		text := visibleText(t, source+"\nend")
		if lines := strings.Count(text, "\n"); lines > strings.Count(source, "\n")+2 {
			t.Errorf("%q has more lines than its source", text)
		}
	})
}
