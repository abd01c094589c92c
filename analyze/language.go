package analyze

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/blevesearch/snowballstem"
	"github.com/blevesearch/snowballstem/danish"
	"github.com/blevesearch/snowballstem/dutch"
	"github.com/blevesearch/snowballstem/finnish"
	"github.com/blevesearch/snowballstem/german"
	"github.com/blevesearch/snowballstem/italian"
	"github.com/blevesearch/snowballstem/portuguese"
	"github.com/blevesearch/snowballstem/romanian"
	"github.com/kljensen/snowball/english"
	"github.com/kljensen/snowball/french"
	"github.com/kljensen/snowball/hungarian"
	"github.com/kljensen/snowball/norwegian"
	"github.com/kljensen/snowball/russian"
	"github.com/kljensen/snowball/spanish"
	"github.com/kljensen/snowball/swedish"
)

// A Language chooses the stemmer and the stop words. The zero value is English.
type Language string

// The languages. None neither stems nor has stop words.
const (
	Danish     Language = "danish"
	Dutch      Language = "dutch"
	English    Language = "english"
	Finnish    Language = "finnish"
	French     Language = "french"
	German     Language = "german"
	Hungarian  Language = "hungarian"
	Italian    Language = "italian"
	Norwegian  Language = "norwegian"
	Portuguese Language = "portuguese"
	Romanian   Language = "romanian"
	Russian    Language = "russian"
	Spanish    Language = "spanish"
	Swedish    Language = "swedish"
	None       Language = "none"
)

// Languages returns every language.
func Languages() []Language {
	return []Language{
		English, Danish, Dutch, Finnish, French, German, Hungarian, Italian,
		Norwegian, Portuguese, Romanian, Russian, Spanish, Swedish, None,
	}
}

// Validate reports an error if l is not one of the languages.
func (l Language) Validate() error {
	if l == "" || slices.Contains(Languages(), l) {
		return nil
	}
	var names []string
	for _, known := range Languages() {
		names = append(names, string(known))
	}
	return fmt.Errorf("unknown language %q: choose one of %s", string(l), strings.Join(names, ", "))
}

// A grammar is a language's stemmer and stop words, with what they need to work on folded words.
type grammar struct {
	stem    func(word string, stemStopWords bool) string
	isStop  func(word string) bool
	endings []ending        // the accented endings that the stemmer knows
	trimmed string          // vowels cut from the end of a stem, where only an accent decides whether they stay
	accents func() []ending // the accented letters of its stop words
}

func (l Language) grammar() grammar {
	switch l {
	case English, "":
		return grammar{english.Stem, english.IsStopWord, nil, "", noAccents}
	case French:
		return grammar{french.Stem, french.IsStopWord, frenchEndings(), "i", frenchAccents}
	case Hungarian:
		return grammar{hungarian.Stem, hungarian.IsStopWord, hungarianEndings(), "aeo", hungarianAccents}
	case Norwegian:
		return grammar{norwegian.Stem, norwegian.IsStopWord, nil, "", norwegianAccents}
	case Russian:
		return grammar{russian.Stem, russian.IsStopWord, nil, "", noAccents}
	case Spanish:
		return grammar{spanish.Stem, spanish.IsStopWord, spanishEndings(), "i", spanishAccents}
	case Swedish:
		return grammar{swedish.Stem, swedish.IsStopWord, nil, "", swedishAccents}
	case Danish:
		return grammar{danishStem, isDanishStop, nil, "", noAccents}
	case Dutch:
		return grammar{dutchStem, isDutchStop, nil, "", noAccents}
	case Finnish:
		return grammar{finnishStem, isFinnishStop, nil, "", noAccents}
	case German:
		return grammar{germanStem, isGermanStop, nil, "", noAccents}
	case Italian:
		return grammar{italianStem, isItalianStop, italianEndings(), "", noAccents}
	case Portuguese:
		return grammar{portugueseStem, isPortugueseStop, portugueseEndings(), "", noAccents}
	case Romanian:
		return grammar{romanianStem, isRomanianStop, romanianEndings(), "", noAccents}
	}
	return grammar{}
}

// The stemmers that kljensen/snowball lacks.
var (
	danishStem     = stemmerOf(danish.Stem)
	dutchStem      = stemmerOf(dutch.Stem)
	finnishStem    = stemmerOf(finnish.Stem)
	germanStem     = stemmerOf(german.Stem)
	italianStem    = stemmerOf(italian.Stem)
	portugueseStem = stemmerOf(portuguese.Stem)
	romanianStem   = stemmerOf(romanian.Stem)
)

func stemmerOf(stem func(*snowballstem.Env) bool) func(string, bool) string {
	return func(word string, _ bool) string {
		env := snowballstem.NewEnv(word)
		stem(env)
		return env.Current()
	}
}

// longestInflected is the length in bytes of the longest word that is stemmed. Longer ones are data.
const longestInflected = 64

// mayInflect is a quick test that rules out most words that are their own term.
func mayInflect[Text string | []byte](word Text) bool {
	if len(word) < 2 || len(word) > longestInflected {
		return false
	}
	for i := range len(word) {
		if word[i]-'0' < 10 {
			return false
		}
	}
	return true
}

// mayHaveEnding is a further test for a word that may inflect. The English stemmer changes a word of plain letters
// only if it ends like one of its suffixes. Most names in source code do not, and stemming takes far longer.
func (l Language) mayHaveEnding(word []byte) bool {
	if l != English && l != "" {
		return true
	}
	switch string(word[len(word)-2:]) {
	case "al", "ci", "ed", "er", "gi", "ic", "li", "ll", "ng", "nt", "on", "or", "sm", "ti", "ul":
		return true
	}
	last, isOther := word[len(word)-1], func(c byte) bool { return c < 'a' || c > 'z' }
	return last == 'e' || last == 's' || last == 'y' || slices.ContainsFunc(word, isOther)
}

// Term returns the term of a folded word.
func (l Language) Term(word string) string {
	if !mayInflect(word) || !l.mayHaveEnding([]byte(word)) {
		return word
	}
	return l.stem(word)
}

// stem is Term for a word that may inflect.
func (l Language) stem(word string) string {
	if word[1] == '+' || word[1] == '#' {
		return word[:1] // so that i finds i++
	}
	g := l.grammar()
	if g.stem == nil {
		return word
	}
	term := g.stemFolded(word)
	// Searches rely on Prefix, so a stem that would break it is not used.
	if term == "" || !strings.HasPrefix(word, l.Prefix(term)) {
		return word
	}
	return term
}

// Prefix returns what every word with the given term starts with: at least
// the term's first character.
func (l Language) Prefix(term string) string {
	if l == None || !mayInflect(term) {
		return term
	}
	prefix := term
	if l == English || l == "" {
		// The stemmer writes hope for hoping, happi for happy, die for dying,
		// sky for skies and possibl for possibility.
		prefix = strings.TrimRight(prefix, "eiy")
		if strings.HasSuffix(prefix, "bl") {
			prefix = prefix[:len(prefix)-1]
		}
	} else {
		for range 2 { // the others rewrite at most two letters, as in appliqu for application
			_, size := utf8.DecodeLastRuneInString(prefix)
			prefix = prefix[:len(prefix)-size]
		}
	}
	_, first := utf8.DecodeRuneInString(term)
	return term[:max(len(prefix), first)]
}
