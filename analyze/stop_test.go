package analyze

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// listedStopWords reads a language's list from the source of the stemmer, which does not export it.
func listedStopWords(t *testing.T, module string, l Language) (words []string) {
	names, _ := filepath.Glob(filepath.Join(module, string(l), "*.go"))
	for _, name := range names {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		ast.Inspect(file, func(node ast.Node) bool {
			if literal, ok := node.(*ast.BasicLit); ok && literal.Kind == token.STRING {
				if word, _ := strconv.Unquote(literal.Value); l.grammar().isStop(word) {
					words = append(words, word)
				}
			}
			return true
		})
	}
	return words
}

func TestEveryListedStopWordIsOneOnceFolded(t *testing.T) {
	list := exec.CommandContext(t.Context(), "go", "list", "-m", "-f", "{{.Dir}}", "github.com/kljensen/snowball")
	module, err := list.Output()
	if err != nil {
		t.Skip("needs the go command:", err)
	}
	for _, l := range []Language{English, French, Hungarian, Norwegian, Russian, Spanish, Swedish} {
		listed := listedStopWords(t, strings.TrimSpace(string(module)), l)
		if len(listed) < 100 {
			t.Errorf("%s has only %d stop words", l, len(listed))
		}
		for _, written := range listed {
			for _, word := range Words(written) {
				if !l.IsStopWord(word) {
					t.Errorf("%s: %s is no stop word as %s", l, written, word)
				}
			}
		}
	}
}

func TestStopWordsOfASentence(t *testing.T) {
	for l, c := range map[Language][2]string{
		Danish:     {"Katten er på taget, når vi sover", "katten taget sover"},
		Dutch:      {"De kat zit op het dak als wij slapen", "kat zit dak slapen"},
		Finnish:    {"Hän ja kissa ovat tässä talossa", "kissa talossa"},
		German:     {"Die Katze ist über dem Dach, während wir schlafen", "katze dach schlafen"},
		Italian:    {"Il gatto è sull'albero perché non dorme", "gatto albero dorme"},
		Portuguese: {"O gato não está no telhado com você", "gato telhado"},
		Romanian:   {"Pisica și câinele sunt în această curte", "pisica cainele curte"},
	} {
		var content []string
		for _, word := range Words(c[0]) {
			if !l.IsStopWord(word) {
				content = append(content, word)
			}
		}
		if got := strings.Join(content, " "); got != c[1] {
			t.Errorf("%s: %s is left, want %s", l, got, c[1])
		}
	}
}

func TestWordsThatStemToStopWordsAreNotStopWords(t *testing.T) {
	content := map[Language]string{English: "willing cans owned doe i++", Spanish: "comer parar", None: "the"}
	for l, words := range content {
		for word := range strings.FieldsSeq(words) {
			if l.IsStopWord(word) {
				t.Errorf("%s: %s is taken for a stop word", l, word)
			}
		}
	}
}
