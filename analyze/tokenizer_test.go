package analyze

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/blevesearch/segment"
)

type placedWord struct {
	word                 string
	start, end, position int
}

func split(text []byte, sieve *Sieve) (words []placedWord, count int) {
	var t Tokenizer
	t.Reset(text, sieve)
	for batch := t.Next(); len(batch) > 0; batch = t.Next() {
		words = appendBatch(words, &t)
	}
	return words, t.Count()
}

func appendBatch(words []placedWord, t *Tokenizer) []placedWord {
	for _, token := range t.tokens {
		words = append(words, placedWord{string(t.AppendWord(nil, token)), token.Start, token.End, token.Position})
	}
	return words
}

// splitGenerally sends every run through the general path.
func splitGenerally(text []byte) (words []placedWord) {
	var t Tokenizer
	t.Reset(text, nil)
	for t.at < len(text) {
		t.tokens = t.tokens[:0]
		if isRunByte(text[t.at]) {
			t.splitMixed(t.at, runEnd(text, t.at))
		} else {
			t.at++
		}
		words = appendBatch(words, &t)
	}
	return words
}

func spellings(words []placedWord) string {
	var list []string
	for _, w := range words {
		list = append(list, w.word)
	}
	return strings.Join(list, " ")
}

func TestWords(t *testing.T) {
	for text, want := range map[string]string{
		"":                                       "",
		"The Engines, running.":                  "the engines running",
		"load_config fmt.Println a:b x/y v1.2":   "load config fmt println a b x y v1 2",
		"me@example.org read‑only":               "me example org read only",
		"baker's baker’s BAKER'S bakers' 's'":    "baker baker baker bakers s",
		"don't l’homme o'sullivan it´s":          "don t l homme o sullivan it",
		"C++ c# “C++” 用C#写 count++ 1++ c+":       "c++ c# c++ 用 c# 写 count 1 c",
		"naïve nai\u0308ve İzmir ıslak Fußball":  "naive naive izmir islak fussball",
		"ﬁnal ＦＵＬＬ CO₂ Acme™ ½ wait…no":          "final full co2 acme 1 2 wait no",
		"Łódź Ørsted œuvre ΟΔΟΣ οδός":            "lodz orsted oeuvre οδοσ οδοσ",
		"Ёлка и\u0306од йод за\u0301мок Київ":    "елка йод йод замок київ",
		"hy\u00adphen zero\u200bwidth \ufeffbom": "hyphen zerowidth bom",
		"किताब कताब":                             "किताब कताब",
		"كَتَبَ كـتب שָׁלוֹם":                    "كتب كتب שלום",
		"北京市。ガｶﾞカ\u3099カ":                        "北 京 市 ガ ガ ガ カ",
		"한글 \u1112\u1161\u11ab":                  "한 글 한",
		"ไทย กิ":                                 "ไ ท ย ก ิ",
		"go🚀 👍🏽 ❤️ 🇦🇺🇸🇪 ─":                       "go 🚀 👍 ❤ 🇦🇺 🇸🇪",
		"before\xff\xfeafter caf\xe9 next":       "before after caf next",
		"کتاب علی ۱۴۰۲ ٣ ४२ ๙":                   "كتاب علي 1402 3 42 9",
		"a𗀀𗀁":                                    "a 𗀀 𗀁",
	} {
		if words, _ := split([]byte(text), nil); spellings(words) != want {
			t.Errorf("%q gives %q, want %q", text, spellings(words), want)
		}
	}
}

func TestOffsetsAreOfTheOriginal(t *testing.T) {
	words, _ := split([]byte("İȺȺ ﬁx\xff fox's"), nil)
	want := []placedWord{{"iⱥⱥ", 0, 6, 0}, {"fix", 7, 11, 1}, {"fox", 13, 16, 2}}
	if !slices.Equal(words, want) {
		t.Errorf("got %v, want %v", words, want)
	}
}

func randomText(r *rand.Rand, pieces int) []byte {
	ascii := []string{
		"a", "s", "Z", "c", "word", "Wo", "09", " ", " ", "\n", "_", "+", "++", "#",
		"@", "[", "`", "{", "/", ":", "\x00", "\x10",
	}
	other := []string{
		"'", "'s", "’", "é", "\u0301", "北", "ก", "ิ", "🇦", "½", "㍿", "\u200d",
		"\xff", "\xe2\x80", "и", "\u0306", "क", "ि", "𗀀", "ﷺ",
	}
	oneIn := 1 + r.IntN(200)
	var text []byte
	for range pieces {
		from := ascii
		if r.IntN(oneIn) == 0 {
			from = other
		}
		piece := from[r.IntN(len(from))]
		if r.IntN(300) == 0 {
			piece = strings.Repeat(piece, r.IntN(2500))
		}
		text = append(text, piece...)
	}
	return text
}

// hasPrefix tests a word for a prefix of [NewSieve].
func hasPrefix(word, prefix string) bool {
	return strings.HasPrefix(word, prefix) || prefix[0] == '*' && strings.Contains(word, prefix[1:])
}

// checkSplit holds the fast path, the sieve and Cut to the general path.
func checkSplit(t *testing.T, text []byte) {
	t.Helper()
	want := splitGenerally(text)
	if got, _ := split(text, nil); !slices.Equal(got, want) {
		t.Fatalf("the fast path differs on %q", text)
	}
	for _, w := range want {
		if w.word == "" || !utf8.ValidString(w.word) || w.start >= w.end || w.end > len(text) {
			t.Fatalf("bad token %v in %q", w, text)
		}
	}

	for _, prefixes := range [][]string{{"wor", "c++", "0", "北"}, {"*rd", "*c++", "0", "*北"}, {"*+"}} {
		unwanted := func(w placedWord) bool {
			return !slices.ContainsFunc(prefixes, func(p string) bool { return hasPrefix(w.word, p) })
		}
		sieved, count := split(text, NewSieve(prefixes))
		wanted := slices.DeleteFunc(slices.Clone(want), unwanted)
		if count != len(want) || !slices.Equal(slices.DeleteFunc(sieved, unwanted), wanted) {
			t.Fatalf("the sieve for %q loses or misplaces a word of %q", prefixes, text)
		}
	}

	piece := text[:len(text)*2/3]
	cut := Cut(piece)
	if len(want) > 0 && want[0].start == 0 && cut+utf8.UTFMax >= len(piece) {
		return // one word may fill the piece
	}
	before, _ := split(text[:cut], nil)
	after, _ := split(text[cut:], nil)
	if len(piece) > utf8.UTFMax && spellings(append(before, after...)) != spellings(want) {
		t.Fatalf("cutting %q at %d changes its words", text, cut)
	}
}

func TestFastPathsAgreeWithGeneralPath(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for i := range 3000 {
		checkSplit(t, randomText(r, r.IntN(12+i%10*i%10*30)))
	}
}

func FuzzTokenizer(f *testing.F) {
	f.Add([]byte("The baker’s C++ load_config 北京 ภาษา \xff½🇦🇺"))
	f.Add(bytes.Repeat([]byte("word'"), 500))
	f.Fuzz(func(t *testing.T, text []byte) {
		checkSplit(t, text)
		for _, word := range Words(string(text)) {
			for _, l := range Languages() {
				if term := l.Term(word); term == "" || !strings.HasPrefix(word, l.Prefix(term)) {
					t.Fatalf("%s: %q has the term %q", l, word, term)
				}
			}
		}
	})
}

func TestEveryCharacterFoldsToAFixedPoint(t *testing.T) {
	var text []byte
	for r := rune(0); r < 0x20000; r++ {
		text = append(utf8.AppendRune(text, r), ' ')
	}
	once, _ := split(text, nil)
	twice, _ := split([]byte(spellings(once)), nil)
	for i := range once {
		if once[i].word != twice[i].word {
			t.Fatalf("%+q folds to %+q, and again to %+q", text[once[i].start:once[i].end], once[i].word, twice[i].word)
		}
	}
}

func TestSegmenterJoinsTheLettersThatSkipIt(t *testing.T) {
	for r := range rune(firstUnusual) {
		const firstModifier, lastModifier = 0x2C2, 0x2DF // tone marks, letters only since Unicode 8
		for _, u := range foldRune(r) {
			if u.class != letter || u.char >= firstModifier && u.char <= lastModifier {
				continue
			}
			word := fmt.Appendf(nil, "a%c1", u.char)
			if pieces, _, _, _ := segment.SegmentWordsDirect(word, nil, nil); len(pieces) != 1 {
				t.Errorf("%U is a word boundary", u.char)
			}
		}
	}
}

func TestKernelsAgreeWithBytewiseRules(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	text := make([]byte, 4096+maxGap)
	for i := range text {
		text[i] = []byte{byte(r.IntN(256)), 'a', 'B'}[r.IntN(3)]
	}
	for _, k := range []struct {
		classify  func(text, word, special []byte)
		markPairs func(text, marked []byte, first, last byte, gap int)
	}{{classify, markPairs}, {classifyPortable, markPairsPortable}} {
		var word, special, marked [512]byte
		k.classify(text, word[:], special[:])
		k.markPairs(text, marked[:], 'a', 'b', maxGap)
		for i, c := range text[:4096] {
			bit := func(mask *[512]byte) bool { return mask[i/8]>>(i%8)&1 == 1 }
			pair := c|lowerBit == 'a' && text[i+maxGap]|lowerBit == 'b'
			if bit(&word) != isRunByte(c) || bit(&special) != (c >= 0x80 || c == '\'') || bit(&marked) != pair {
				t.Fatalf("wrong masks for %q at %d", c, i)
			}
		}
	}
}

func TestVocabularyNumbersWordsOnce(t *testing.T) {
	text := randomText(rand.New(rand.NewPCG(5, 6)), 50_000)
	v, seen := NewVocabulary(English), map[string]WordID{}
	var tokenizer Tokenizer
	tokenizer.Reset(text, nil)
	for batch := tokenizer.Next(); len(batch) > 0; batch = tokenizer.Next() {
		for i, id := range v.AppendIDs(nil, &tokenizer) {
			word := string(tokenizer.AppendWord(nil, batch[i]))
			if earlier, ok := seen[word]; ok && earlier != id || string(v.Spelling(id)) != word {
				t.Fatalf("%q is numbered %d, which spells %q", word, id, v.Spelling(id))
			}
			if term := v.Spelling(v.Term(id)); string(term) != English.Term(word) {
				t.Fatalf("%q has the term %q", word, term)
			}
			seen[word] = id
		}
	}
}

func numberAll(t *Tokenizer, v *Vocabulary, ids []WordID, text []byte) []WordID {
	t.Reset(text, nil)
	for len(t.Next()) > 0 {
		ids = v.AppendIDs(ids[:0], t)
	}
	return ids
}

func TestNoAllocationForAToken(t *testing.T) {
	text := bytes.Repeat([]byte("The café’s Книги in 北京 किताब internationalisation "), 200)
	var tokenizer Tokenizer
	v := NewVocabulary(English)
	ids := numberAll(&tokenizer, v, nil, text)
	if n := testing.AllocsPerRun(5, func() { ids = numberAll(&tokenizer, v, ids, text) }); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkTokenizer(b *testing.B) {
	for name, line := range map[string]string{
		"code":    "\tif (unlikely(!try_module_get(dev->owner))) return -ENODEV; /* gone */\n",
		"russian": "Каждый охотник желает знать, где сидит фазан.\n",
		"chinese": "我们在北京学习中文，也喜欢看书。\n",
	} {
		b.Run(name, func(b *testing.B) {
			text := bytes.Repeat([]byte(line), 2000)
			var tokenizer Tokenizer
			var ids []WordID
			v := NewVocabulary(English)
			b.SetBytes(int64(len(text)))
			for b.Loop() {
				ids = numberAll(&tokenizer, v, ids, text)
			}
		})
	}
}
