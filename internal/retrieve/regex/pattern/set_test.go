package pattern

import (
	"testing"
	"unicode"
)

func TestFoldingReachesEveryOtherCase(t *testing.T) {
	for r := range rune(unicode.MaxRune) {
		if other := unicode.SimpleFold(r); other != r && !(Set{r, r}).folded().Has(other) {
			t.Errorf("%U does not fold to %U", r, other)
		}
	}
}
