package search_test

import (
	"regexp"
	"slices"
	"strings"
)

// This file writes the text that has second readings. The oracle does not work them out: each is listed.

// An ambiguousPhrase is one text, once for each of its readings, with that reading's words between ‹ and ›.
// A word that is not spelled as it is written has its spelling after a =.
type ambiguousPhrase []string

var ambiguousPhrases = []ambiguousPhrase{
	{"‹spinLock›", "‹spin›‹Lock›"},
	{"‹runTheMemoryBarrier›", "‹run›‹The›‹Memory›‹Barrier›"},
	{"‹lockLockLock›", "‹lock›‹Lock›‹Lock›"},
	{"‹RUNLocked›", "‹RUN›‹Locked›"},
	{"‹y1Clock›", "‹y1›‹Clock›"},
	{"‹caféLocks›", "‹café›‹Locks›"},
	{"\x1b[‹0m›", "\x1b[0m"},
	{"\x1b[‹1›;‹31mlock›\x1b[‹K›", "\x1b[1;31m‹lock›\x1b[K"},
	{"‹spin›\x1b[‹4mlock›", "‹spin›\x1b[4m‹lock›", "‹spin\x1b[4mlock=spinlock›"},
	{`\‹n›`, `\n`},
	{`\‹nlock›`, `\n‹lock›`},
	{`\‹tspinLock›`, `\‹tspin›‹Lock›`, `\t‹spinLock›`, `\t‹spin›‹Lock›`},
	{`‹caf›\‹u00e9›`, `‹caf\u00e9=café›`},
	{`\‹u5317›`, `‹\u5317=北›`},
	{"%‹20memory›", "%20‹memory›"},
	{"‹m›%‹c3›%‹a1s›", "‹m%c3%a1s=más›"},
	{`‹habl›{\'‹o›}`, `‹habl{\'o}=habló›`},
	{"‹12›,‹500›", "‹12,500=12500›"},
	{"‹12›\u00a0‹500›", "‹12\u00a0500=12500›"},
	{"‹1›.‹042›.‹500›", "‹1.042.500=1042500›"},
	{"‹spin›-\n‹lock›", "‹spin-\nlock=spinlock›"},
	{"‹mem›- \r\n  ‹ory›", "‹mem- \r\n  ory=memory›"},
}

var (
	markedWord = regexp.MustCompile(`‹([^›=]*)(?:=([^›]*))?›`)
	unaccent   = strings.NewReplacer("é", "e", "á", "a", "ó", "o")
)

func unmarked(reading string) string { return markedWord.ReplaceAllString(reading, "$1") }

// eachWord visits the words of a reading, with their offsets in the text without marks.
func eachWord(reading string, visit func(spelling string, start, end int)) {
	for _, at := range markedWord.FindAllStringSubmatchIndex(reading, -1) {
		start, spelling := len(unmarked(reading[:at[0]])), reading[at[2]:at[3]]
		end := start + len(spelling)
		if at[4] >= 0 {
			spelling = reading[at[4]:at[5]]
		}
		visit(spelling, start, end)
	}
}

func findLexeme(all []*lexeme, written string) int {
	return slices.IndexFunc(all, func(l *lexeme) bool { return l.written == written })
}

// appendLexemes adds the phrase's words to the vocabulary, each as a query would have it.
func (p ambiguousPhrase) appendLexemes(all []*lexeme) []*lexeme {
	for _, reading := range p {
		eachWord(reading, func(spelling string, _, _ int) {
			if findLexeme(all, spelling) < 0 {
				folded := unaccent.Replace(strings.ToLower(spelling))
				all = append(all, &lexeme{id: len(all), written: spelling, folded: folded, spelling: spelling})
			}
		})
	}
	return all
}

func (w *textWriter) writePhrase(p ambiguousPhrase) {
	offset, first := w.text.Len(), len(w.words)
	w.text.WriteString(unmarked(p[0]))
	var ends []int
	for _, reading := range p {
		follows, earlier := w.last, len(w.words)
		eachWord(reading, func(spelling string, start, end int) {
			follows = []int{w.addWord(lexemes[findLexeme(lexemes, spelling)], offset+start, offset+end, follows)}
			word := &w.words[follows[0]]
			word.repeated = slices.ContainsFunc(w.words[first:earlier], func(other oracleWord) bool {
				return other.folded == word.folded && other.start < word.end && word.start < other.end
			})
		})
		ends = append(ends, follows...)
	}
	w.last = ends
}
