package query

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/analyze"
)

// An Error says what is wrong with a query, and where.
type Error struct {
	Column  int // in characters, from 1; 0 if it concerns the whole query
	Problem string
	Fix     string
}

func (e *Error) Error() string {
	if e.Column == 0 {
		return fmt.Sprintf("the query %s: %s", e.Problem, e.Fix)
	}
	return fmt.Sprintf("%s at column %d of the query: %s", e.Problem, e.Column, e.Fix)
}

type itemKind uint8

const (
	endItem itemKind = iota
	wordItem
	quotedItem
	openItem
	closeItem
	andItem
	orItem
	notItem
)

// An item is a token of the query language: an operator, a bracket, or text that has a word in it.
type item struct {
	kind   itemKind
	column int
	text   string
	exact  bool
	tilde  int // the number after a final ~; negative without one

	unfinished bool // the query ends inside it, and is still being typed
}

const quotes = `"“”„`

func isDelimiter(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune("()"+quotes, r) }

func lex(text string) ([]item, error) {
	var items []item
	column, previous := 1, ' '
	for rest := text; rest != ""; {
		found, length, err := lexOne(rest, unicode.IsSpace(previous) || previous == '(', column)
		if err != nil {
			return nil, err
		}
		items = append(items, found...)
		previous, _ = utf8.DecodeLastRuneInString(rest[:length])
		column, rest = column+utf8.RuneCountInString(rest[:length]), rest[length:]
	}
	return append(items, item{kind: endItem, column: column}), nil
}

// lexOne reads the start of text. A minus only negates at the start of a word,
// and before another minus it is punctuation, as in --force.
func lexOne(text string, mayNegate bool, column int) (items []item, length int, err error) {
	first, size := utf8.DecodeRuneInString(text)
	switch {
	case unicode.IsSpace(first):
		return nil, size, nil
	case first == '(':
		return []item{{kind: openItem, column: column}}, size, nil
	case first == ')':
		return []item{{kind: closeItem, column: column}}, size, nil
	}
	rest := text
	if next, _ := utf8.DecodeRuneInString(text[size:]); first == '-' && mayNegate && isOperandStart(next) {
		items, rest = append(items, item{kind: notItem, column: column, text: "-"}), text[1:]
		if column++; next == '(' {
			return items, 1, nil
		}
	}
	it := item{kind: wordItem, column: column}
	rest, it.exact = strings.CutPrefix(rest, "=")
	if quote, size := utf8.DecodeRuneInString(rest); strings.ContainsRune(quotes, quote) {
		end := strings.IndexAny(rest[size:], quotes)
		if end < 0 {
			return nil, 0, &Error{column, "a quote is not closed", `end the phrase with ", or remove the quote`}
		}
		_, closing := utf8.DecodeRuneInString(rest[size+end:])
		it.kind, it.text, rest = quotedItem, rest[size:size+end], rest[size+end+closing:]
		tail := untilDelimiter(rest)
		var before string
		if before, it.tilde = cutTilde(tail); before != "" {
			it.tilde = -1
		} else {
			rest = rest[len(tail):]
		}
	} else {
		chunk := untilDelimiter(rest)
		rest = rest[len(chunk):]
		if it.text, it.tilde = cutTilde(chunk); len(items) == 0 && !it.exact {
			it.kind = operatorOf(chunk)
		}
	}
	if !hasWord(it.text) {
		return nil, len(text) - len(rest), nil
	}
	return append(items, it), len(text) - len(rest), nil
}

func isOperandStart(r rune) bool {
	return strings.ContainsRune("(=*_.#@"+quotes, r) || hasWord(string(r))
}

func operatorOf(chunk string) itemKind {
	switch chunk {
	case "AND":
		return andItem
	case "OR":
		return orItem
	case "NOT":
		return notItem
	}
	return wordItem
}

// untilDelimiter returns text up to its first delimiter. A quote straight after a letter
// or digit is none, as in 27" or ארה"ב, and nor is the space that groups a number's digits.
func untilDelimiter(text string) string {
	previous := ' '
	for at, r := range text {
		isText := (r == '"' || r == '”') && unicode.In(previous, unicode.Letter, unicode.Number, unicode.Mark) ||
			strings.ContainsRune(groupingSpaces, r) && unicode.IsDigit(previous) && isGroup(text[at+utf8.RuneLen(r):])
		if isDelimiter(r) && !isText {
			return text[:at]
		}
		previous = r
	}
	return text
}

// cutTilde takes a final ~ or ~N off a chunk. Alone, ~ stands for 1.
func cutTilde(chunk string) (before string, n int) {
	trimmed := strings.TrimRight(chunk, "0123456789")
	before, ok := strings.CutSuffix(trimmed, "~")
	switch {
	case !ok:
		return chunk, -1
	case trimmed == chunk:
		return before, 1
	}
	n, _ = strconv.Atoi(chunk[len(trimmed):]) // too large a number gives the largest
	return before, n
}

func hasWord(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	if first < utf8.RuneSelf && (unicode.IsLetter(first) || unicode.IsDigit(first)) {
		return true
	}
	for range analyze.Words(text) {
		return true
	}
	return false
}
