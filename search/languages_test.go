package search_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/search"
)

// Each translation of the Universal Declaration of Human Rights has the word meant, but not the word typed.
var translations = []struct {
	file         string
	language     analyze.Language
	typed, meant string
}{
	{"en", analyze.English, "marrying", "marry"},
	{"fr", analyze.French, "dignites", "dignité"},
	{"hu", analyze.Hungarian, "házassággal", "házasság"},
	{"nb", analyze.Norwegian, "ekteskapene", "ekteskap"},
	{"ru", analyze.Russian, "браками", "брак"},
	{"es", analyze.Spanish, "matrimonios", "matrimonio"},
	{"sv", analyze.Swedish, "äktenskapens", "äktenskap"},
	{"de", analyze.None, "WURDE", "Würde"},
	{"el", analyze.None, "ΕΛΕΥΘΕΡΙΑΣ", "ελευθερίας"},
	{file: "ar"}, {file: "hi"}, {file: "tr"}, {file: "ja"}, {file: "ko"}, {file: "th"}, {file: "zh"}, {file: "zh-Hant"},
}

func TestTranslationsAreSearchable(t *testing.T) {
	for _, c := range translations {
		t.Run(c.file, func(t *testing.T) {
			text, err := os.ReadFile(filepath.Join("../../shared/data/udhr", c.file+".txt"))
			if err != nil {
				t.Skip("the public samples are not beside the checkout, in ../shared/data")
			}
			dir := t.TempDir()
			putFile(t, dir, "text.txt", string(text))
			index := updateAndOpen(t, dir, func(s *search.Settings) { s.Language = c.language })
			linesOf := func(query string) []search.Line {
				checkEngines(t, index, query, search.Options{}, []string{"inverted", "tree"})
				if files := mustSearch(t, index, query, search.Options{}).Files; len(files) > 0 {
					return files[0].Lines
				}
				return nil
			}
			hasMeant := func(l search.Line) bool { return strings.Contains(l.Text, c.meant) }
			if c.typed != "" && !slices.ContainsFunc(linesOf(c.typed), hasMeant) {
				t.Errorf("%s does not find %s", c.typed, c.meant)
			}
			for i, line := range strings.Split(string(text), "\n") {
				isGap := func(r rune) bool { return !unicode.In(r, unicode.L, unicode.M, unicode.N, unicode.Cf) }
				words := strings.FieldsFunc(line, isGap)
				if len(words) < 3 || i%3 != 0 {
					continue
				}
				query := `"` + words[1] + " " + words[2] + `"`
				if !slices.ContainsFunc(linesOf(query), func(l search.Line) bool { return l.Number == int64(i+1) }) {
					t.Errorf("%s does not find line %d", query, i+1)
				}
			}
		})
	}
}

func TestCharactersThatFoldToSeveralWords(t *testing.T) {
	for _, c := range []struct {
		text          string
		finds, misses []string
	}{
		{"การกระทำอัน", []string{"ทำ", "ำอ", "กระทำอัน", "ทํา", "=ทำ", `"ทำอัน"`}, []string{"ทา", "ทำน"}},
		{"กระทําอัน", []string{"กระทำอัน"}, nil},
		{"ຄຳເວົ້າ ໜ້າ", []string{"ຄຳ", "ໜ້າ", "ຫນ້າ"}, nil},
		{"山田㍿の", []string{"㍿", "株式会社", "田株式", "会社の", "=㍿"}, []string{"株会"}},
		{"山田株式会社", []string{"田㍿"}, []string{"=㍿"}},
		{"五㌔先", []string{"キロ", "五キロ先"}, nil},
		{"北\x1b[1;31m\x1b[K京 市\x1b[0m 长", []string{"北京"}, []string{"市长"}},
		{"add ½ cup", []string{"½", "1/2", `"add ½ cup"`, "=½"}, []string{"2/1"}},
	} {
		dir := t.TempDir()
		putFile(t, dir, "text.txt", c.text+"\n")
		index := updateAndOpen(t, dir, func(s *search.Settings) { s.BlockTerms = 2 })
		for _, query := range slices.Concat(c.finds, c.misses) {
			checkEngines(t, index, query, search.Options{}, search.DefaultSettings().Engines)
			found := len(mustSearch(t, index, query, search.Options{}).Files) > 0
			if found != slices.Contains(c.finds, query) {
				t.Errorf("%s in %s: found is %v", query, c.text, found)
			}
		}
	}
}
