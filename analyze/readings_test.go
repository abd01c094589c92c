package analyze

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// A readPiece is a plain word or an ambiguity, with the words of each of its readings.
type readPiece struct {
	start, end int
	readings   [][]placedWord
}

func readAll(text []byte, sieve *Sieve) (pieces []readPiece, count int) {
	var t Tokenizer
	t.ResetWithReadings(text, sieve)
	for len(t.Next()) > 0 {
		words, ambiguities := appendBatch(nil, &t), t.Ambiguities()
		for i := 0; i < len(words); {
			if len(ambiguities) == 0 || ambiguities[0].First != i {
				pieces = append(pieces, readPiece{words[i].start, words[i].end, [][]placedWord{words[i : i+1]}})
				i++
				continue
			}
			a := ambiguities[0]
			piece := readPiece{start: a.Start, end: a.End}
			for i < a.First+len(a.Words) {
				end := i + 1 + a.Words[i-a.First].After
				piece.readings, i = append(piece.readings, words[i:end]), end
			}
			if a.Shortest == 0 {
				piece.readings = append(piece.readings, nil)
			}
			pieces, ambiguities = append(pieces, piece), ambiguities[1:]
		}
	}
	return pieces, t.Count()
}

// describe writes each ambiguity as (one reading|another).
func describe(pieces []readPiece) string {
	var all []string
	for _, piece := range pieces {
		var readings []string
		for _, reading := range piece.readings {
			readings = append(readings, spellings(reading))
		}
		if all = append(all, strings.Join(readings, "|")); len(readings) > 1 {
			all[len(all)-1] = "(" + all[len(all)-1] + ")"
		}
	}
	return strings.Join(all, " ")
}

func TestReadings(t *testing.T) {
	for _, c := range [][2]string{
		{"fetchInvoiceTotals(HTTPServer)", "(fetchinvoicetotals|fetch invoice totals) (httpserver|http server)"},
		{"sha256Sum base64URL useC++", "(sha256sum|sha256 sum) (base64url|base64 url) (usec|use c++)"},
		{"URLs getIDsFor URLIsValid IPv6", "urls (getidsfor|get ids for) (urlisvalid|url is valid) ipv6"},
		{"0xFF 0xDEADbeef I2C Word x86 O'Brien", "0xff 0xdeadbeef i2c word x86 o brien"},
		{"größeÄndern 调用getData方法", "(grosseandern|grosse andern) 调 用 (getdata|get data) 方 法"},
		{"'myName' McCoy's", "(myname|my name) (mccoy|mc coy)"},

		{"\x1b[1;31merror\x1b[0m \x1b[K \x1b(B", "(1 31merror 0m|error) (k|) (b|)"},
		{"wal\x1b[1mrus", "(wal 1mrus|wal rus|walrus)"},
		{"\x1b]8;;http://a.b\x1b\\link\x1b]8;;\a", "(8 http a b link 8|link)"},
		{`\033[1mred \u001b[0mred \e[4mred`, "(033 1mred|red) (u001b 0mred|red) (e 4mred|red)"},

		{`one\nwalrus\tx\n"`, "one (nwalrus|walrus) (tx|x) (n|)"},
		{`C:\new\dir a\\nb`, "c (new|ew) dir a (nb|b)"},
		{`caf\u00e9 caf\xc3\xa9 caf\xe9`, "(caf u00e9|cafe) (caf xc3 xa9|cafe) (caf xe9|cafe)"},
		{`caf\303\251 caf\u{e9} a\0b`, "(caf 303 251|cafe) (caf u e9|cafe) a (0b|b)"},
		{`\u5317\u4eac \ud83d\ude80 \U0001f680`, "(u5317|北) (u4eac|京) (ud83d ude80|🚀) (u0001f680|🚀)"},
		{`\nmyName`, "(nmyname|nmy name|myname|my name)"},
		{`baker\u2019s \ud83d \u12 \Uffffffff \x`, "(baker u2019s|baker) (ud83d|) u12 uffffffff x"},
		{`{\"name\":\"other\"} example\.com`, "name other example com"},

		{"annual%20report z%c3%bcrich c%2b%2b", "annual (20report|report) (z c3 bcrich|zurich) (c 2b 2b|c++)"},
		{"%02x %d 100% %c3x", "02x d 100 c3x"},

		{`K{\"o}hler Garc\'{\i}a G\"odel`, "(k o hler|kohler) (garc i a|garcia) (g odel|godel)"},
		{`Fran{\c c}ois Erd\H{o}s Stra{\ss}e`, "(fran c c ois|francois) (erd h o s|erdos) (stra ss e|strasse)"},
		{`{\O}rsted Mart{\'\i}n Gau\ss{}`, "(o rsted|orsted) (mart i n|martin) (gau ss|gauss)"},

		{"12,500 1.234.567 9'000", "(12 500|12500) (1 234 567|1234567) (9 000|9000)"},
		{"1\u00a0000 ۱۲٬۵۰۰ 1,234.567", "(1 000|1000) (12 500|12500) (1 234|1234) 567"},
		{"1234,567 1,23 1,2345 v1.234 1 000", "1234 567 1 23 1 2345 v1 234 1 000"},

		{"read-\nonly ab- \r\n  cd ef-\n\n\fgh", "(read only|readonly) (ab cd|abcd) (ef gh|efgh)"},
		{"a-\n\nb 1-\nc d-\n2 e -\nf g-h", "a b 1 c d 2 e f g h"},
	} {
		if pieces, _ := readAll([]byte(c[0]), nil); describe(pieces) != c[1] {
			t.Errorf("%q gives %s, want %s", c[0], describe(pieces), c[1])
		}
	}
}

func TestReadingsHaveTheOffsetsOfTheOriginal(t *testing.T) {
	const text = `a K{\"o}hlerCaf\u00e9 b`
	pieces, count := readAll([]byte(text), nil)
	want := []placedWord{{"kohler", 2, 12, 1}, {"cafe", 12, 21, 2}}
	if got := pieces[1].readings[len(pieces[1].readings)-1]; !slices.Equal(got, want) || count != 3 {
		t.Errorf("got %v among %d words, want %v among 3", got, count, want)
	}
}

func TestEncodedDataIsSeldomSplit(t *testing.T) {
	data := make([]byte, 30_000)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	text, split := base64.StdEncoding.AppendEncode(nil, data), 0
	pieces, _ := readAll(text, nil)
	for _, piece := range pieces {
		if len(piece.readings) > 1 {
			split += piece.end - piece.start
		}
	}
	if split > len(text)/5 {
		t.Errorf("%d of %d bytes are split into parts", split, len(text))
	}
}

func randomAmbiguousText(r *rand.Rand, pieces int) (text []byte) {
	fragments := []string{
		"a", "Wor", "wor", "C", "ID", "s", "0x", "1", "500", ",500", ".", "'", " ", " ", "-\n", "-", "\n", "\f",
		"++", "#",
		`\`, `\n`, `\u00e9`, `\u5317`, `\xc3`, `\xa9`, "%", "%20", "%C3%BC", `{\"o}`, `\'e`, "{", "}", "\x1b",
		"\x1b[1;3m", "\x1b]0;a b", "\a",
		"É", "é", "\u0301", "北", "½", "℃", "’", "\u00a0", "‐", "۵", "🇦", "\xff", "\u200d",
	}
	// Some texts lack some fragments, line ends for one.
	r.Shuffle(len(fragments), func(i, j int) { fragments[i], fragments[j] = fragments[j], fragments[i] })
	fragments = fragments[:2+r.IntN(len(fragments)-1)]
	for range pieces {
		text = append(text, fragments[r.IntN(len(fragments))]...)
	}
	return text
}

// checkReadings holds the plain reading to the plain tokenizer, the cues to a look at every
// stretch, and the sieve and Cut to the readings of the whole.
func checkReadings(t *testing.T, text []byte) {
	t.Helper()
	pieces, count := readAll(text, nil)
	plain, _ := split(text, nil)
	var first []placedWord
	for _, piece := range pieces {
		if len(plain) > len(first) && plain[len(first)].start < piece.end {
			first = append(first, piece.readings[0]...)
		}
	}
	samePlace := func(a, b placedWord) bool { return a.word == b.word && a.start == b.start && a.end == b.end }
	if !slices.EqualFunc(first, plain, samePlace) {
		t.Fatalf("the plain reading of %q is %v, want %v", text, first, plain)
	}

	var cued, every stretchFinder
	cued.reset(text, nil, new(foldCache))
	every.reset(text, nil, cued.cache)
	for every.end < len(text) {
		every.scan(every.end)
		// An apostrophe keeps words in one stretch, and their capitals need no cue.
		if !every.hasSecondReading() || len(every.edits) == 0 && every.wordEnd == 0 {
			continue
		}
		for more := cued.next(); more && cued.start < every.start; {
			more = cued.next()
		}
		if cued.start != every.start || cued.end != every.end {
			t.Fatalf("no cue leads to %q in %q", text[every.start:every.end], text)
		}
	}

	for _, prefix := range []string{"wor", "*rd"} {
		wanted := func(pieces []readPiece) (words []placedWord) {
			for _, piece := range pieces {
				words = append(words, slices.Concat(piece.readings...)...)
			}
			return slices.DeleteFunc(words, func(w placedWord) bool { return !hasPrefix(w.word, prefix) })
		}
		sieved, n := readAll(text, NewSieve([]string{prefix}))
		if n != count || !slices.Equal(wanted(sieved), wanted(pieces)) {
			t.Fatalf("the sieve for %q loses or misplaces a word of %q", prefix, text)
		}
	}
}

func checkCut(t *testing.T, text []byte, cut int) {
	t.Helper()
	whole, _ := readAll(text, nil)
	before, _ := readAll(text[:cut], nil)
	after, _ := readAll(text[cut:], nil)
	if describe(append(before, after...)) != describe(whole) {
		t.Fatalf("a cut between %q and %.60q changes the readings", text[max(cut-60, 0):cut], text[cut:])
	}
}

func TestReadingsAreTheSameByEveryPath(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for i := range 1000 {
		text := randomAmbiguousText(r, r.IntN(12+i%10*i%10*20))
		checkReadings(t, text)
		// A block may start at any word or ambiguity.
		pieces, _ := readAll(text, nil)
		if at := r.IntN(len(pieces) + 1); at > 0 && at < len(pieces) && pieces[at].start >= pieces[at-1].end {
			checkCut(t, text, pieces[at].start)
		}
	}
}

func TestCutKeepsReadingsWhole(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	for range 40 {
		text := randomAmbiguousText(r, 20_000)[:18<<10]
		if cut := Cut(text[:16<<10]); cut < 16<<10-4 { // or else one word fills the piece
			checkCut(t, text, cut)
		}
	}
}

func FuzzReadings(f *testing.F) {
	f.Add([]byte("myWord's \x1b[1mcaf\\u00e9%20K{\\\"o}hler 12,500 re-\nad 北京Éa"))
	f.Fuzz(checkReadings)
}

func TestCueKernelsAgreeWithBytewiseRules(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	text := make([]byte, 1<<15+1)
	for i := range text {
		text[i] = []byte{byte(r.IntN(256)), byte(r.IntN(256)), "0x-\n\r \t"[r.IntN(7)]}[r.IntN(3)]
	}
	for _, kernel := range []func([]byte, []cueClasses){classifyCues, classifyCuesPortable} {
		classes := make([]cueClasses, len(text)/64)
		kernel(text, classes)
		for i, c := range text[:len(text)-1] {
			has := func(mask uint64) bool { return mask>>(i%64)&1 == 1 }
			m, pair := classes[i/64], string(text[i:i+2])
			got := []bool{has(m.lower), has(m.upper), has(m.digit), has(m.hex), has(m.grouping), has(m.certain)}
			want := []bool{
				c >= 'a' && c <= 'z', c >= 'A' && c <= 'Z', c >= '0' && c <= '9', pair == "0x",
				c == ',' || c == '.' || c == '\'',
				c >= 0x80 || c == '\\' || c == '%' || c == 0x1b || c == '-' && strings.ContainsAny(pair[1:], " \t\r\n"),
			}
			if !slices.Equal(got, want) {
				t.Fatalf("%q has the classes %v, want %v", pair, got, want)
			}
		}
	}
}

func ExampleTokenizer_ResetWithReadings() {
	var t Tokenizer
	t.ResetWithReadings([]byte(`call fetchTotals`), nil)
	for _, token := range t.Next() {
		fmt.Println(token.Position, string(t.AppendWord(nil, token)))
	}
	// Output:
	// 0 call
	// 1 fetchtotals
	// 1 fetch
	// 2 totals
}

func BenchmarkReadings(b *testing.B) {
	for name, line := range map[string]string{
		"plain":     "\tif (unlikely(!try_module_get(dev->owner))) return -ENODEV; /* gone */\n",
		"camelCase": "\tif err := conn.SetReadDeadline(time.Now().Add(idleTimeout)); err != nil {\n",
		"escapes":   "\tdev_err(dev, \"cannot map %s: %d\\n\", name, err);\n",
		"russian":   "Каждый охотник желает знать, где сидит фазан.\n",
	} {
		b.Run(name, func(b *testing.B) {
			text := bytes.Repeat([]byte(line), 2000)
			var t Tokenizer
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				t.ResetWithReadings(text, nil)
				for batch := t.Next(); len(batch) > 0; {
					batch = t.Next()
				}
			}
		})
	}
}

func TestSieveKeepsThePartsOfANameWithAnInfix(t *testing.T) {
	for padding := range 130 {
		checkReadings(t, []byte(strings.Repeat(" ", padding)+"passWord newKeyboard hardDisk"))
	}
}
