package model

import (
	"math"
	"testing"
)

func TestTrainedLanguagesPreferTheirOwnWords(t *testing.T) {
	languages := Parse(Train("fr", map[string]int{"été": 900, "café": 400, "déjà": 400, "le": 900}) +
		Train("ru", map[string]int{"лето": 900, "кофе": 400}) + Train("zh", map[string]int{"夏天": 900, "咖啡": 400}))
	for own, word := range []string{"Café ", "лето ", "夏天 "} {
		var text Text
		text.Set([]byte(word))
		least := languages[own].Cost(&text, math.MaxInt)
		for other, language := range languages {
			if cost := language.Cost(&text, least+1); other != own && cost <= least {
				t.Errorf("%q costs %d in %s, and %d in %s", word, cost, language.Name, least, languages[own].Name)
			}
		}
	}
	if zh := languages[2]; !zh.Knows('夏') || zh.Knows('冬') {
		t.Error("a language should know the characters of its sample, and no others")
	}
}
