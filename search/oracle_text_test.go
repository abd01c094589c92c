package search_test

import (
	"math/rand/v2"
	"strings"
)

// The oracle answers queries from the definitions in docs/queries.md. It knows
// each word of a text and of a query because it wrote them, so it shares neither
// the tokenizer, the parser, the verifier nor the scorer with the product. This
// file writes the texts.

// A lexeme is an entry of the oracle's vocabulary.
type lexeme struct {
	id       int
	written  string
	folded   string // without case, accents and compatibility forms
	spelling string // what an exact search compares
	unspaced bool   // it needs no separator, as in Chinese
	// parts are the words of one character that stands for several, such as ½.
	parts []*lexeme
}

func (l *lexeme) isName() bool { return strings.ContainsAny(l.folded, "+#") }

var lexemes = func() (all []*lexeme) {
	add := func(written, folded, spelling string, unspaced bool) *lexeme {
		entry := &lexeme{id: len(all), written: written, folded: folded, spelling: spelling, unspaced: unspaced}
		all = append(all, entry)
		return all[len(all)-1]
	}
	plain := func(words string, unspaced bool) {
		for w := range strings.FieldsSeq(words) {
			add(w, strings.ToLower(w), w, unspaced)
		}
	}
	plain("the lock spin The of locks a C C++ c# why does doe will willing and not", false)
	plain("北 京 都 🚀 ภ า か 한", true)
	plain(`run runs Running RUN runner Locked unlock clock block blocking memory Memory memories barrier barriers
		receive recieve deceive die dying x y1 42 1 0x1f happy happiness Привет שלום हिन्दी mas tambien hablar
		pneumonoultramicroscopicsilicovolcanoconiosis`, false)
	for _, w := range [][3]string{
		{"café", "cafe", "café"}, {"cafe", "cafe", "cafe"}, {"cafe\u0301", "cafe", "café"},
		{"Straße", "strasse", "Straße"},
		{"ﬁle", "file", "ﬁle"}, {"mem\u00adory", "memory", "memory"}, {"ＬＯＣＫ", "lock", "ＬＯＣＫ"},
		{"más", "mas", "más"}, {"también", "tambien", "también"}, {"habló", "hablo", "habló"},
	} {
		add(w[0], w[1], w[2], false)
	}
	add("か\u3099", "が", "が", true)
	add("👍🏽", "👍", "👍", true)
	for _, c := range [][2]string{{"½", "12"}, {"㍿", "株式会社"}} {
		whole := add(c[0], "", "", c[0] == "㍿")
		for _, part := range c[1] {
			whole.parts = append(whole.parts, add(string(part), string(part), string(part), whole.unspaced))
		}
	}
	return all
}()

// oracleStopWords are the words of the vocabulary that Snowball lists, by language.
var oracleStopWords = map[string]string{
	"english": " the of a why does will and not ",
	"spanish": " a mas tambien ",
}

// drawLexeme favours the first entries, so that some are common and some rare.
func drawLexeme(r *rand.Rand) *lexeme {
	return lexemes[r.IntN(1+r.IntN(len(lexemes)*3/2))%len(lexemes)]
}

// drawSingle draws an entry that is one word.
func drawSingle(r *rand.Rand) *lexeme {
	for {
		if l := drawLexeme(r); l.parts == nil {
			return l
		}
	}
}

// An oracleWord is a word in a text.
type oracleWord struct {
	*lexeme
	start, end int
	line       int64
	gap        string // up to the next word
}

type oracleText struct {
	name, text string
	words      []oracleWord
}

func drawGap(r *rand.Rand, before, after *lexeme) string {
	gaps := []string{
		" ", " ", " ", " ", ", ", "_", "_", ".", "-", "'", "\n", "\r\n", " \n\t", ".\n\n", " \t", " — ", "、",
	}
	switch gap := gaps[r.IntN(len(gaps))]; {
	case (before.unspaced || after.unspaced) && r.IntN(3) > 0:
		return ""
	case !before.unspaced && !before.isName() && r.IntN(20) == 0:
		return []string{"'s", "’s"}[r.IntN(2)] + gap
	default:
		return gap
	}
}

func drawText(r *rand.Rand, name string, length int) oracleText {
	t, line, next := oracleText{name: name}, int64(1), drawLexeme(r)
	var text strings.Builder
	for range length {
		entry := next
		next = drawLexeme(r)
		word := oracleWord{lexeme: entry, start: text.Len(), end: text.Len() + len(entry.written), line: line}
		if entry.parts == nil {
			t.words = append(t.words, word)
		}
		for _, part := range entry.parts {
			inside := *part
			inside.spelling, word.lexeme = entry.written, &inside
			t.words = append(t.words, word)
		}
		gap := drawGap(r, entry, next)
		t.words[len(t.words)-1].gap, line = gap, line+int64(strings.Count(gap, "\n"))
		text.WriteString(entry.written + gap)
	}
	t.text = text.String()
	return t
}
