package charset

import (
	"bytes"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

func encode(t testing.TB, name Encoding, text string) []byte {
	t.Helper()
	at := slices.IndexFunc(definitions(), func(d definition) bool { return d.name == name })
	encoded, err := definitions()[at].codec.NewEncoder().Bytes([]byte(text))
	if err != nil {
		t.Fatalf("%q in %s: %v", text, name, err)
	}
	return encoded
}

// unmarked encodes text without a byte-order mark.
func unmarked(t testing.TB, name Encoding, text string) []byte {
	encoded := encode(t, name, text)
	if at := slices.IndexFunc(wideForms[:], func(f wideForm) bool { return f.name == name }); at >= 0 {
		return encoded[wideForms[at].width:]
	}
	return encoded
}

func decode(t testing.TB, name Encoding, data []byte) string {
	t.Helper()
	text, err := io.ReadAll(name.NewReader(bytes.NewReader(data)))
	if err != nil {
		t.Fatalf("decoding %q from %s: %v", data, name, err)
	}
	return string(text)
}

var sentences = []struct {
	text      string
	encodings []Encoding
}{
	{"Le train pour Besançon est déjà parti, hélas.", []Encoding{"windows-1252", "ibm850", "macintosh"}},
	{"Die Brücke über den Fluss ist für Fußgänger geöffnet.", []Encoding{"windows-1252", "ibm850", "macintosh"}},
	{"Le cœur de ma sœur vaut plus que 5 €.", []Encoding{"windows-1252", "iso-8859-15"}},
	{"Mañana iré a la estación con el niño.", []Encoding{"windows-1252"}},
	{"På søndag kører vi til Århus.", []Encoding{"windows-1252"}},
	{"Wczoraj kupiłem świeże bułki i książkę.", []Encoding{"windows-1250", "iso-8859-2"}},
	{"Příští týden půjdeme všichni do lesa na houby.", []Encoding{"windows-1250", "iso-8859-2"}},
	{"A kávéfőző a tűzhely mögött áll.", []Encoding{"iso-8859-2"}},
	{"Вчера мы долго гуляли по берегу реки.", []Encoding{"windows-1251", "koi8-r", "ibm866", "iso-8859-5"}},
	{"Вчера мы долго гуляли по берегу реки.", []Encoding{"gb18030", "shift_jis", "euc-jp", "euc-kr"}},
	{"СЧЁТ НА ОПЛАТУ ТОВАРОВ", []Encoding{"windows-1251", "koi8-r"}},
	{"Вона їде до Києва зі своїми дітьми.", []Encoding{"windows-1251", "koi8-u"}},
	{"Το πλοίο φεύγει αύριο το πρωί από το λιμάνι.", []Encoding{"windows-1253", "iso-8859-7"}},
	{"Yarın sabah çocuklarla dağa çıkmayı düşünüyoruz.", []Encoding{"windows-1254"}},
	{"מחר בבוקר ניסע לים עם הילדים", []Encoding{"windows-1255"}},
	{"سنذهب غدا إلى السوق مع الأطفال", []Encoding{"windows-1256", "iso-8859-6"}},
	{"Rytoj važiuosime į mišką grybų rinkti, jei nelis visą dieną.", []Encoding{"windows-1257"}},
	{"พรุ่งนี้เราจะไปตลาดด้วยกัน", []Encoding{"windows-874"}},
	{"明日は駅の前で友達と会う予定です。", []Encoding{"shift_jis", "euc-jp", iso2022JP}},
	{"我们明天早上一起去图书馆看书。", []Encoding{"gb18030"}},
	{"我們明天早上一起去圖書館看書。", []Encoding{"big5"}},
	{"내일 아침에 친구와 시장에 갑니다.", []Encoding{"euc-kr"}},
}

func TestOneSentenceIsEnough(t *testing.T) {
	for _, sentence := range sentences {
		for _, name := range append(sentence.encodings, utf16LE, utf16BE, utf32LE, utf32BE) {
			inCode := "int main(void) { return 0; } /* " + sentence.text + " */\n"
			for _, text := range []string{sentence.text + "\n", inCode} {
				data := unmarked(t, name, text)
				found := Detect(data, Hints{})
				if got := decode(t, found.Encoding, data); got != text || !found.Guessed || found.Binary {
					t.Errorf("%s: %+v gives %q, want %q", name, found, got, text)
				}
			}
		}
	}
}

func TestOneWesternCharacterIsEnough(t *testing.T) {
	for _, text := range []string{
		"café", "Jérôme and Björn", "© 2001", "£5", "20°C", "5 µm", "don’t", "“so”", "a – b", "à la", "É", "São Paulo",
		"1 2 3 4 5 6 7 8 9 1 2 3 4 5 6 7 8 9 é", "1\t2\t3\t4\t5\t6\t7\t8\t9\tcafé", "a0b0c0d0e0f0g0h0i0j0 café",
	} {
		if found := Detect(encode(t, "windows-1252", text), Hints{}); found.Encoding != "windows-1252" {
			t.Errorf("%q: %+v", text, found)
		}
	}
}

func TestStrayBytesLeaveUTF8(t *testing.T) {
	texts := []string{"", "plain", "needle\xff", "\xffneedle", "foo\x81bar", "café \xff\xfe",
		"\ufeffcaf\xe9", "naïve \xe9", "cut \xe2\x80"}
	for _, sentence := range sentences {
		for at := range len(sentence.text) {
			texts = append(texts, sentence.text[:at]+"\xe9"+sentence.text[at:])
		}
	}
	for _, text := range texts {
		if found := Detect([]byte(text), Hints{}); found != (Detection{Encoding: UTF8}) {
			t.Errorf("%q: %+v", text, found)
		}
	}
}

func TestOrderOfPrecedence(t *testing.T) {
	const greek, long = "\xe1\xe2\xe3", "我们明天早上一起去图书馆看书，然后在学校门口等他们。"
	known := func(name Encoding) Detection { return Detection{Encoding: name} }
	guessed := func(name Encoding) Detection { return Detection{Encoding: name, Guessed: true} }
	noZero := string(unmarked(t, utf16LE, strings.ReplaceAll(long, "一", "")))
	lateZero := string(unmarked(t, utf16BE, strings.Repeat("我们明天去", 900)+"\n"))
	for name, c := range map[string]struct {
		data  string
		hints Hints
		want  Detection
	}{
		"mark over option":       {string(encode(t, utf16BE, "é")), Hints{Forced: "koi8-r"}, known(utf16BE)},
		"mark of UTF-32":         {string(encode(t, utf32LE, "é")), Hints{}, known(utf32LE)},
		"mark alone":             {"\xff\xfe", Hints{}, known(utf16LE)},
		"false mark":             {"\xff\xfe plain words follow", Hints{Forced: UTF8}, known(UTF8)},
		"UTF-8 over option":      {"café", Hints{Forced: "koi8-r"}, known(UTF8)},
		"UTF-8 over wide option": {"café!", Hints{Forced: utf16LE}, known(UTF8)},
		"UTF-8 over declaration": {"<meta charset=koi8-r>café", Hints{HTML: true}, known(UTF8)},
		"option over guess":      {"caf\xe9", Hints{Forced: "koi8-r"}, known("koi8-r")},
		"wide option":            {"a\x00", Hints{Forced: utf16BE}, known(utf16BE)},
		"option past ASCII":      {"plain", Hints{Forced: "koi8-r", Truncated: true}, known("koi8-r")},
		"cut character":          {"plain \xe2\x80", Hints{Truncated: true}, known(UTF8)},
		"XML":                    {`<?xml version="1.0" encoding='ISO-8859-7'?>` + greek, Hints{}, known("iso-8859-7")},
		"meta": {`<META name=a><Meta Charset="cp1253"/>` + greek,
			Hints{HTML: true}, known("windows-1253")},
		"http-equiv": {`<meta http-equiv=Content-Type content="text/html; charset=latin2">` + greek,
			Hints{HTML: true}, known("iso-8859-2")},
		"meta outside HTML":       {"<meta charset=koi8-r> caf\xe9", Hints{}, guessed("windows-1252")},
		"false claim of UTF-8":    {"<meta charset=utf-8> caf\xe9", Hints{HTML: true}, guessed("windows-1252")},
		"terminal colours":        {"\x1b[1mbold\x1b(B\x1b[m", Hints{}, known(UTF8)},
		"UTF-16 without a zero":   {noZero, Hints{}, guessed(utf16LE)},
		"UTF-16 with a late zero": {lateZero, Hints{}, guessed(utf16BE)},
	} {
		if got := Detect([]byte(c.data), c.hints); got != c.want {
			t.Errorf("%s: got %+v, want %+v", name, got, c.want)
		}
	}
}

func TestBinary(t *testing.T) {
	samples := []string{"\x00", "word\x00", "one\x00two\x00three\x00", "./src/main.c\x00./src/util.c\x00",
		"\x7fELF\x02\x01\x01\x00\x00\x00\x00\x00", "\x01\x00\x02\x00\x03\x00\x04\x00",
		"\xff\xfe\x90\x00\x00\x00\x00\x00Info", strings.Repeat("long text ", 999) + "\x00"}
	random := rand.NewChaCha8([32]byte{1})
	for size := range 2000 {
		noise := make([]byte, 32+size)
		_, _ = random.Read(noise)
		noise[0] = 0
		samples = append(samples, string(noise))
	}
	for _, sample := range samples {
		if found := Detect([]byte(sample), Hints{}); !found.Binary {
			t.Errorf("%.40q: %+v", sample, found)
		}
	}
}

func TestLookup(t *testing.T) {
	for name, want := range map[string]Encoding{
		"": "", "UTF8": UTF8, "Latin-1": "windows-1252", "CP1251": "windows-1251", "UTF-16": utf16LE,
		"Shift-JIS": "shift_jis", "windows-31j": "shift_jis", "GBK": "gb18030", "cp866": "ibm866",
	} {
		if got, err := Lookup(name); got != want || err != nil {
			t.Errorf("Lookup(%q) = %q, %v", name, got, err)
		}
	}
	for _, d := range definitions() {
		if got, _ := Lookup(string(d.name)); got != d.name {
			t.Errorf("%s is hidden by %s", d.name, got)
		}
	}
	if _, err := Lookup("klingon"); err == nil || !strings.Contains(err.Error(), "koi8-r") {
		t.Errorf("an unknown name gives %v, want the list of names", err)
	}
}

func sharedFiles(t *testing.T, pattern string) []string {
	paths, _ := filepath.Glob(filepath.Join("../../../../shared/data", pattern))
	if len(paths) == 0 {
		t.Skip("the public samples are not beside the checkout, in ../shared/data")
	}
	return paths
}

func TestPublicSamples(t *testing.T) {
	for _, path := range sharedFiles(t, "encodings/*/*") {
		data, err := os.ReadFile(path)
		want, unknown := Lookup(filepath.Base(filepath.Dir(path)))
		if err != nil || unknown != nil {
			t.Fatal(err, unknown)
		}
		if found := Detect(data, Hints{}); decode(t, found.Encoding, data) != decode(t, want, data) {
			t.Errorf("%s: %+v", path, found)
		}
	}
}

// TestAccuracy cuts translations of the Universal Declaration of Human Rights into short pieces.
// They are no part of what the statistics were counted in.
func TestAccuracy(t *testing.T) {
	texts := map[string][]Encoding{
		"de": {"windows-1252"}, "es": {"windows-1252"}, "fr": {"windows-1252"}, "nb": {"windows-1252"},
		"sv": {"windows-1252"}, "hu": {"iso-8859-2"}, "tr": {"windows-1254"}, "el": {"iso-8859-7"},
		"ru": {"windows-1251", "koi8-r", "ibm866"}, "ar": {"windows-1256"}, "th": {"windows-874"},
		"ja": {"shift_jis", "euc-jp"}, "zh": {"gb18030"}, "zh-Hant": {"big5"}, "ko": {"euc-kr"},
	}
	for _, goal := range []struct {
		length int
		share  float64
	}{{12, 0.95}, {30, 0.98}, {100, 0.995}} {
		right, all := 0, 0
		for language, encodings := range texts {
			whole, err := os.ReadFile(sharedFiles(t, "udhr/"+language+".txt")[0])
			if err != nil {
				t.Fatal(err)
			}
			for _, name := range encodings {
				for _, data := range pieces(name, string(whole), goal.length) {
					if all++; decode(t, Detect(data, Hints{}).Encoding, data) == decode(t, name, data) {
						right++
					}
				}
			}
		}
		t.Logf("%d characters: %d of %d right", goal.length, right, all)
		if float64(right) < goal.share*float64(all) {
			t.Errorf("%d characters: want a share of %v", goal.length, goal.share)
		}
	}
}

// pieces returns the first runs of length characters that the encoding can hold, and that are not all ASCII.
func pieces(name Encoding, text string, length int) [][]byte {
	const most = 100
	codec := definitions()[slices.IndexFunc(definitions(), func(d definition) bool { return d.name == name })].codec
	var all [][]byte
	for piece := range slices.Chunk([]rune(strings.Join(strings.Fields(text), " ")), length) {
		data, err := codec.NewEncoder().Bytes([]byte(string(piece)))
		if err == nil && !isASCII(data) && len(all) < most {
			all = append(all, data)
		}
	}
	return all
}

func FuzzDetect(f *testing.F) {
	for _, sentence := range sentences {
		f.Add(encode(f, sentence.encodings[0], sentence.text), false)
	}
	f.Add(unmarked(f, utf16BE, "wide 🚀"), true)
	f.Add([]byte("<?xml encoding='big5'?><meta charset=\xff"), true)
	f.Fuzz(func(t *testing.T, data []byte, truncated bool) {
		found := Detect(data, Hints{Truncated: truncated, HTML: true})
		if text := decode(t, found.Encoding, data); found.Encoding != UTF8 && !utf8.ValidString(text) {
			t.Errorf("%+v gives invalid UTF-8", found)
		}
		plainUTF8 := !truncated && utf8.Valid(data) && !bytes.ContainsAny(data, "\x00\x1b")
		if plainUTF8 && found != (Detection{Encoding: UTF8}) {
			t.Errorf("valid UTF-8 is taken for %+v", found)
		}
	})
}

func BenchmarkDetect(b *testing.B) {
	for name, data := range map[string][]byte{
		"ascii":  bytes.Repeat([]byte("static int count_words(const char *text);\n"), 400),
		"legacy": encode(b, "koi8-r", sentences[8].text),
	} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				Detect(data, Hints{})
			}
		})
	}
}
