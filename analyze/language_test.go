package analyze

import (
	"strings"
	"testing"
)

func termOf(l Language, text string) string {
	for _, word := range Words(text) {
		return l.Term(word)
	}
	return ""
}

func TestInflectionsShareATerm(t *testing.T) {
	for l, families := range map[Language][]string{
		English: {
			"run runs Running", "happy happiness", "die dying", "sky skies", "possible possibility",
			"c C++ C#", "café cafes",
		},
		French: {
			"liberté libertés liberte", "protégé protégée protegees protéger", "national nationaux",
			"première premier",
		},
		Danish:     {"bog bogen bogens", "kærlighed kærligheden"},
		Dutch:      {"boek boeken", "maan manen", "mogelijkheid mogelijkheden"},
		Finnish:    {"talo talossa taloissa", "kylä kylässä kylassa"},
		German:     {"Haus Häuser Hauses hauser", "Straße Straßen strassen"},
		Italian:    {"gatto gatti", "parlare parlerà parlera parlavano"},
		Portuguese: {"menino meninos menina", "informação informações informacao informar"},
		Romanian:   {"copil copilul copilului", "lucrează lucrând lucreaza"},
		Hungarian:  {"ház házból házak hazban", "jog jogért jogok"},
		Norwegian:  {"rettighet rettigheter rettighetene", "bøker bøkene"},
		Russian:    {"книга книги книгами", "новый новые", "ёлка елки"},
		Spanish:    {"declaración declaracion declaraciones", "hablar hablábamos habló hablarían"},
		Swedish:    {"rättighet rättigheter rättigheterna", "människa människor"},
	} {
		seen := map[string]bool{}
		for _, family := range families {
			words := strings.Fields(family)
			term := termOf(l, words[0])
			if seen[term] {
				t.Errorf("%s: two families have the term %q", l, term)
			}
			seen[term] = true
			for _, word := range words[1:] {
				if got := termOf(l, word); got != term {
					t.Errorf("%s: %s has the term %q, but %s has %q", l, word, got, words[0], term)
				}
			}
		}
	}
}

func TestNoneNeitherStemsNorStops(t *testing.T) {
	if got := None.Term("running"); got != "running" || None.IsStop("the") || !English.IsStop("the") {
		t.Errorf("running has the term %q, or the stop words are wrong", got)
	}
}

func TestUnknownLanguageListsTheKnown(t *testing.T) {
	if err := Language("klingon").Validate(); err == nil || !strings.Contains(err.Error(), "swedish") {
		t.Errorf("got %v", err)
	}
}

// A vocabulary spares most words the stemmer, by their last letters. That must change no term.
func TestVocabularyStemsEveryEnding(t *testing.T) {
	v := NewVocabulary(English)
	words := strings.Fields(`sensational hopefulness usability carelessly generalism urgency agenci apologi digitizer
		operator electrical replacement dependent adoption install generously dying skies news dog's o'clock c++ cafés
		boy’ rationaliti differentli`)
	roots := `y hop condit relatio conferen analo contro hopef walk feudali depende operat condition sensitivi hopi
		adopti careful electr`
	for _, root := range append(strings.Fields(roots), "") {
		for i := range 26 * 26 {
			words = append(words, root+string(rune('a'+i/26))+string(rune('a'+i%26)))
		}
	}
	for _, word := range words {
		if got, want := string(v.Spelling(v.Term(v.intern([]byte(word))))), English.stem(word); got != want {
			t.Errorf("%s has the term %s, not %s", word, got, want)
		}
	}
}
