package search_test

import (
	"math/rand/v2"
	"slices"
	"strings"
)

// The oracle answers queries from the definitions in docs/search.md. It knows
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
		pneumonoultramicroscopicsilicovolcanoconiosis 12500 spinlock`, false)
	for _, w := range [][3]string{
		{"café", "cafe", "café"}, {"cafe", "cafe", "cafe"}, {"cafe\u0301", "cafe", "café"},
		{"Straße", "strasse", "Straße"},
		{"ﬁle", "file", "ﬁle"}, {"mem\u00adory", "memory", "memory"}, {"ＬＯＣＫ", "lock", "ＬＯＣＫ"},
		{"más", "mas", "más"}, {"también", "tambien", "también"}, {"habló", "hablo", "habló"},
		{"كتاب", "كتاب", "كتاب"}, {"کتاب", "كتاب", "کتاب"}, {"۴۲", "42", "۴۲"},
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
	firstNoise = len(all)
	plain(`3f9a2c71d0be44a8c6e1f07b5d2a9c83e4b61f50 3f9a2c71d0be44a8c6e1f07b5d2a9c83e4b61f51 3F9A2C71 3f9a2c71 3f9a2d0
		9a2c 4f e0 00000010 0x52908400098527886e0f7030069857d2e4169ee7 q7Lx2ZbK9mT4vR8cW1yH6nJ3pD5sG0fA x9Kq2Zb7Lm4Tz
		k3LOCK7q2ZX9v4RB8w1YH6n QX7RT2 ACGTTGCAAGGCTTAACG acgttgcaaggcttaacg MKVLAAGIVGLLLAQWERTYHKPSDFNMRUNNING
		mkvlaagivglllaqwertyhkpsdfnmruns`, false)
	drawnLexemes = len(all)
	for _, phrase := range ambiguousPhrases {
		all = phrase.appendLexemes(all)
	}
	return all
}()

// drawnLexemes is how many of the lexemes are written by themselves. The rest are words of ambiguous phrases.
var drawnLexemes int

// firstNoise is the first of the drawn lexemes that look like hashes, base64 or sequences. An index leaves those
// out of its dictionary where they are frequent.
var firstNoise int

// oracleStopWords are the words of the vocabulary that Snowball lists, by language.
var oracleStopWords = map[string]string{
	"english": " the of a why does will and not ",
	"spanish": " a mas o tambien ",
}

// drawLexeme favours the first entries, so that some are common and some rare.
func drawLexeme(r *rand.Rand) *lexeme {
	return lexemes[r.IntN(1+r.IntN(drawnLexemes*3/2))%drawnLexemes]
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
	gap        string // what was written after it, unless it is in an ambiguous phrase
	next       []step // the words that can follow it
	repeated   bool   // another reading has the same word here
	// lines are its start and end on each line that it has a part on.
	lines [][2]int
}

// A step leads to the word so much further on in a text's list, across a gap.
type step struct {
	distance int
	gap      string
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

// A textWriter writes a text, and notes which of its words can follow which.
type textWriter struct {
	text  strings.Builder
	words []oracleWord
	links [][2]int // indexes of words
	last  []int    // the words that the next one follows
}

// addWord notes a word of the text so far, which follows some others, and returns its index.
func (w *textWriter) addWord(l *lexeme, start, end int, follows []int) int {
	text := w.text.String()
	word := oracleWord{lexeme: l, start: start, end: end, line: 1 + int64(strings.Count(text[:start], "\n"))}
	word.lines = [][2]int{{start, end}}
	if first, rest, wraps := strings.Cut(text[start:end], "\n"); wraps {
		word.lines = [][2]int{{start, start + len(strings.TrimSpace(first))}, {end - len(strings.TrimSpace(rest)), end}}
	}
	for _, earlier := range follows {
		w.links = append(w.links, [2]int{earlier, len(w.words)})
	}
	w.words = append(w.words, word)
	return len(w.words) - 1
}

func (w *textWriter) writeLexeme(entry *lexeme) {
	start := w.text.Len()
	w.text.WriteString(entry.written)
	if entry.parts == nil {
		w.last = []int{w.addWord(entry, start, w.text.Len(), w.last)}
	}
	for _, part := range entry.parts {
		inside := *part
		inside.spelling = entry.written
		w.last = []int{w.addWord(&inside, start, w.text.Len(), w.last)}
	}
}

// finish returns the words in the order of their starts, so that those of one line stand together.
func (w *textWriter) finish(name string) oracleText {
	t := oracleText{name: name, text: w.text.String()}
	order := make([]int, len(w.words))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return w.words[a].start - w.words[b].start })
	rank := make([]int, len(order))
	for i, word := range order {
		rank[word], t.words = i, append(t.words, w.words[word])
	}
	for _, link := range w.links {
		from, to := rank[link[0]], rank[link[1]]
		gap := t.text[min(t.words[from].end, t.words[to].start):t.words[to].start]
		t.words[from].next = append(t.words[from].next, step{to - from, gap})
	}
	return t
}

func drawText(r *rand.Rand, name string, length int) oracleText {
	var w textWriter
	next, ambiguousOneIn := drawLexeme(r), []int{2, 6, 40}[r.IntN(3)]
	noiseInTen := []int{0, 0, 0, 2, 9}[r.IntN(5)]
	for isAmbiguous := r.IntN(ambiguousOneIn) == 0; length > 0; length-- {
		entry, wasAmbiguous := next, isAmbiguous
		next, isAmbiguous = drawLexeme(r), r.IntN(ambiguousOneIn) == 0
		if r.IntN(10) < noiseInTen {
			next = lexemes[firstNoise+r.IntN(drawnLexemes-firstNoise)]
		}
		if wasAmbiguous {
			w.writePhrase(ambiguousPhrases[r.IntN(len(ambiguousPhrases))])
		} else {
			w.writeLexeme(entry)
		}
		gap := drawGap(r, entry, next)
		if wasAmbiguous || isAmbiguous { // these gaps take part in no reading
			gap = []string{" ", " ", "\n", "_", ", ", "、"}[r.IntN(6)]
		}
		if !wasAmbiguous {
			w.words[len(w.words)-1].gap = gap
		}
		w.text.WriteString(gap)
	}
	return w.finish(name)
}
