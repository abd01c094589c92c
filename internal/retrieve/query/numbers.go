package query

import (
	"strings"
	"unicode"

	"github.com/sigsearch/sigsearch/analyze"
)

// groupingSpaces are the no-break and thin spaces, which may divide a number's digits into groups.
const groupingSpaces = "\u00a0\u202f\u2009"

// isGroup reports whether text starts with exactly three digits.
func isGroup(text string) bool {
	digits := strings.TrimSuffix(text, strings.TrimLeftFunc(text, unicode.IsDigit))
	return len([]rune(digits)) == 3
}

// bareNumbers returns the numbers of a text that are written with grouped digits, each as
// the one word of its second reading: 12500 for 12,500.
func bareNumbers(text string) (numbers []word) {
	if !strings.ContainsFunc(text, unicode.IsDigit) {
		return nil
	}
	var t analyze.Tokenizer
	t.ResetWithReadings([]byte(text), nil)
	for tokens := t.Next(); len(tokens) > 0; tokens = t.Next() {
		for _, a := range t.Ambiguities() {
			token := tokens[a.First+len(a.Words)-1]
			folded, written := string(t.AppendWord(nil, token)), text[token.Start:token.End]
			isJoined := a.Words[len(a.Words)-1].Decoded != nil && !strings.ContainsAny(written, "\\%\x1b\n")
			if isJoined && unicode.IsDigit(rune(folded[0])) {
				numbers = append(numbers, word{token, folded})
			}
		}
	}
	return numbers
}

// withBareNumbers returns a text without the separators that group its digits.
func withBareNumbers(text string) string {
	var bare strings.Builder
	copied := 0
	for _, number := range bareNumbers(text) {
		bare.WriteString(text[copied:number.Start] + number.folded)
		copied = number.End
	}
	return bare.String() + text[copied:]
}
