package charset

import (
	"math/rand/v2"
	"strings"
	"testing"

	web "golang.org/x/net/html/charset"
	"golang.org/x/text/encoding/htmlindex"
)

func TestDeclarations(t *testing.T) {
	const right, wrong = "<meta charset=koi8-r>", "<meta charset=latin2>"
	for page, want := range map[string]Encoding{
		"<!-- " + wrong + " -->" + right: "koi8-r",
		"<!-->" + right:                  "koi8-r",
		"<!-- " + wrong:                  "",
		"<?php " + wrong + right:         "koi8-r",
		"<script>if (a<b) w('" + wrong + "')</scripts></SCRIPT >" + right:        "koi8-r",
		"<script src=a.js charset=latin2></script>" + right:                      "koi8-r",
		"<script src='a.js'/>" + right:                                           "koi8-r",
		"<title>" + wrong + "</title>" + right:                                   "koi8-r",
		"<a title='>" + wrong + "'>" + right:                                     "koi8-r",
		"<metadata charset=latin2>" + right:                                      "koi8-r",
		"<meta name=keywords content='charset=latin2'>" + right:                  "koi8-r",
		"<meta data-charset=latin2>" + right:                                     "koi8-r",
		"<meta charset=klingon>" + right:                                         "koi8-r",
		"<meta charset=koi8-r charset=latin2>":                                   "koi8-r",
		"<meta/charset = ' KOI8-R '>":                                            "koi8-r",
		"<meta charset=koi8-r/>":                                                 "koi8-r",
		"<meta content='a>b;charset;charset = \"koi\"' HTTP-EQUIV=Content-Type>": "koi8-r",
		"<meta http-equiv=refresh content='0;url=?charset=latin2'>":              "",
		"<meta content='text/html; charset=latin2'>":                             "",
		"<meta charset=utf-16>" + wrong:                                          "",
		"<meta charset=latin2":                                                   "",
		"<style>" + strings.Repeat("p{}", 9000) + "</style>" + right:             "koi8-r",
		"<?xml version='1.0' encoding = \"koi8-r\"?>":                            "koi8-r",
		"<?xml version='1.0' encoding='latin2'?>" + right:                        "koi8-r",
		"<?xml version='1.0'?><a encoding='latin2'>":                             "",
		"<?xml-stylesheet href='a?encoding=\"latin2\"'?>":                        "",
		"<!-- <?xml version='1.0' encoding='latin2'?> -->":                       "",
	} {
		got := Detect([]byte(page+" caf\xe9"), Hints{HTML: true})
		if want == "" && !got.Guessed || want != "" && got != (Detection{Encoding: want}) {
			t.Errorf("%.80s: got %+v, want %q", page, got, want)
		}
	}
	both := "<?xml version='1.0' encoding='koi8-r'?>" + wrong + "caf\xe9"
	if got := Detect([]byte(both), Hints{HTML: true, XML: true}); got.Encoding != "koi8-r" {
		t.Errorf("XHTML gives %+v", got)
	}
}

func TestMetaAgreesWithAnotherParser(t *testing.T) {
	parts := []string{"<!--", "-->", "<script>", "</script>", "<title>", "</title>", "<p a='", "'>", `<p a="`, `">`,
		"<!x", "<?x", " < ", "text", "<meta name=a content='charset=big5'>", "<meta charset=koi8-r>",
		"<META CHARSET='euc-kr' >", "<link charset=big5>",
		`<meta http-equiv="Content-Type" content="text/html; charset=euc-jp">`}
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		var page string
		for range 1 + random.IntN(6) {
			page += parts[random.IntN(len(parts))]
		}
		if strings.Contains(page, "<!--") && strings.Contains(page, "<script>") { // the two nest by rules of their own
			continue
		}
		_, want, _ := web.DetermineEncoding([]byte(page), "")
		if got := metaEncoding([]byte(page)); string(got) != strings.TrimPrefix(want, "windows-1252") {
			t.Fatalf("%s: got %q, want %q", page, got, want)
		}
	}
}

func TestWebLabels(t *testing.T) {
	for _, entry := range webLabels {
		labels := strings.TrimSuffix(entry.labels, "x-user-defined") // which is windows-1252 only in <meta>
		for label := range strings.FieldsSeq(labels) {
			codec, err := htmlindex.Get(label)
			name, _ := htmlindex.Name(codec)
			if want, _ := Lookup(name); err != nil || want == "" || lookupLabel([]byte(label)) != want {
				t.Errorf("%s is %s, not %s: %v", label, name, lookupLabel([]byte(label)), err)
			}
		}
	}
}

func FuzzDeclared(f *testing.F) {
	f.Add("<?xml encoding='big5'?><!--a--><script>b</script><meta http-equiv=content-type content='charset=\"koi\"'/>")
	f.Fuzz(func(t *testing.T, page string) {
		name := declared([]byte(page), Hints{HTML: true})
		if name != "" && bySimpleName()[simplify(string(name))] != name {
			t.Errorf("%q is no encoding", name)
		}
	})
}
