package analyze

import "strings"

// The accented letters that occur in each language's stop words.
var (
	noAccents        = lazyEndings("")
	frenchAccents    = lazyEndings("à é ê û")
	hungarianAccents = lazyEndings("á é í ó ö ő ú ü")
	norwegianAccents = lazyEndings("å ø")
	spanishAccents   = lazyEndings("á é í ú")
	swedishAccents   = lazyEndings("å ä ö")
)

// IsStopWord reports whether a folded word is on the language's list of stop
// words, in any accenting. Such a word can be searched for, but does not rank.
//
// The test is of the word and not of its term: the stem of "why" is on no list,
// and "willing" is no stop word although its stem is "will".
func (l Language) IsStopWord(word string) bool {
	const longestListed, mostAccents = 20, 2
	g := l.grammar()
	return g.isStop != nil && len(word) <= longestListed && g.listsVariant(word, 0, mostAccents)
}

// listsVariant reports whether the word is listed as it is, or with up to so
// many accents put back from an offset on. The lists keep their accents, and can
// only be asked about one spelling at a time.
func (g grammar) listsVariant(word string, from, accents int) bool {
	if g.isStop(word) {
		return true
	}
	if accents == 0 {
		return false
	}
	for _, letter := range g.accents() {
		for at := from; at < len(word); at++ {
			rest, found := strings.CutPrefix(word[at:], letter.folded)
			if found && g.listsVariant(word[:at]+letter.accented+rest, at+len(letter.accented), accents-1) {
				return true
			}
		}
	}
	return false
}

// IsStop reports whether a term is spelled like a stop word. Such a term is in
// nearly every block, so it does not count towards a block's terms, and
// signatures leave it out. [Language.IsStopWord] is the test for ranking.
func (l Language) IsStop(term string) bool {
	isStop := l.grammar().isStop
	return isStop != nil && isStop(term)
}
