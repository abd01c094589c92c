package extract

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/net/html"
)

func visibleText(t *testing.T, source string) string {
	t.Helper()
	var text strings.Builder
	if err := VisibleText(&text, strings.NewReader(source), 0, nil); err != nil {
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
	"<ruby>東<rt><b>とう</b><sup>1</sup></rt>京<rtc><i>きょう</i><rb>都</ruby>": "東京都\n",
	"<ruby>a<rt>never closed<p>b": "a b\n",
	"a<IMG src='alt=x' ALT = heron>b<img alt><img alt=''>c<area alt='d > \"e\"'>": "a heron b c d > \"e\"\n",
	"<img\nalt=\"two\ncaf&eacute;\"\n/>four<p alt=no>":                            "\ntwo\ncafé\nfour\n",
	"<template><img alt=no></template>":                                           "",
	"1 < 2 <b":                                                                    "1 < 2\n",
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

func FuzzAttributeValue(f *testing.F) {
	for _, attributes := range []string{"alt=a", `=alt x='alt=b'ALT = "c>" alt=d`, "/alt/ alt=e", "a= alt=f alt=g/"} {
		f.Add(attributes)
	}
	f.Fuzz(func(t *testing.T, attributes string) {
		tokens := html.NewTokenizer(strings.NewReader("<img " + attributes + ">"))
		if !isTag(tokens.Next()) || strings.ContainsAny(attributes, "&\r\x00") { // which Token would rewrite
			return
		}
		tag := string(tokens.Raw())
		start, end := attributeValue([]byte(tag), "alt")
		want := ""
		for _, attribute := range slices.Backward(tokens.Token().Attr) {
			if attribute.Key == "alt" {
				want = attribute.Val
			}
		}
		if tag[start:end] != want {
			t.Errorf("%q has the value %q, want %q", tag, tag[start:end], want)
		}
	})
}
