package numformat

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A section is one of the parts of a code that semicolons separate.
type section struct {
	tokens   []token
	isDate   bool
	operator string // of a condition such as [<=100]; empty if there is none
	operand  float64
}

type token struct {
	kind kind
	text string // in small letters for a part of a date
}

type kind uint8

const (
	literal      kind = iota
	digit             // a place for one, which is otherwise filled with zero (0), a space (?) or nothing (#)
	point             // .
	comma             // separates thousands, or after the last digit divides by a thousand
	percent           // %
	exponent          // E+ or E-
	slash             // of a fraction
	generalValue      // General
	textValue         // @
	datePart          // a run of y, m, d, h or s
	elapsed           // [h], [m] or [s]
	halfDay           // AM/PM or A/P
)

// longestCode bounds the work for each cell. Excel accepts 255 characters.
const longestCode = 512

// Parse returns the format with this code. Whatever it does not know in a code is shown as it stands.
func Parse(code string) *Format {
	if code == "" || len(code) > longestCode || strings.EqualFold(code, "General") {
		return &Format{}
	}
	sections := []section{{}}
	for code != "" {
		if code[0] == ';' {
			sections, code = append(sections, section{}), code[1:]
		} else {
			code = sections[len(sections)-1].parseToken(code)
		}
	}
	f := &Format{numbers: sections[:min(len(sections), 3)]}
	if last := len(sections) - 1; index(sections[last].tokens, textValue) >= 0 {
		f.numbers, f.text = sections[:min(last, 3)], sections[last].tokens
	}
	return f
}

func index(tokens []token, k kind) int {
	return slices.IndexFunc(tokens, func(t token) bool { return t.kind == k })
}

func (s *section) add(k kind, text string) {
	s.tokens = append(s.tokens, token{k, text})
	s.isDate = s.isDate || k >= datePart
}

// parseToken adds the token that code starts with, and returns the rest of the code.
func (s *section) parseToken(code string) string {
	for _, word := range [...]token{
		{generalValue, "General"}, {halfDay, "AM/PM"}, {halfDay, "A/P"}, {exponent, "E+"}, {exponent, "E-"},
		{digit, "0"}, {digit, "#"}, {digit, "?"},
		{point, "."}, {comma, ","}, {percent, "%"}, {slash, "/"}, {textValue, "@"},
	} {
		if n := len(word.text); len(code) >= n && strings.EqualFold(code[:n], word.text) {
			s.add(word.kind, code[:n])
			return code[n:]
		}
	}
	first, rest := cutCharacter(code)
	switch letter := strings.ToLower(first); letter {
	case `"`:
		first, rest, _ = strings.Cut(rest, `"`)
	case `\`:
		first, rest = cutCharacter(rest)
	case "_", "*": // a space as wide as the next character, or a cell filled with it
		_, rest = cutCharacter(rest)
		first = " "
	case "[":
		inside, rest, _ := strings.Cut(rest, "]")
		s.parseBracket(inside)
		return rest
	case "y", "m", "d", "h", "s", "e":
		rest = strings.TrimLeft(rest, letter+strings.ToUpper(letter))
		s.add(datePart, strings.ToLower(code[:len(code)-len(rest)]))
		return rest
	}
	s.add(literal, first)
	return rest
}

func cutCharacter(text string) (first, rest string) {
	_, size := utf8.DecodeRuneInString(text)
	return text[:size], text[size:]
}

// parseBracket takes a currency with its locale ([$€-407]), a condition or an elapsed time, and ignores a colour.
func (s *section) parseBracket(inside string) {
	small, operand := strings.ToLower(inside), strings.TrimLeft(inside, "<=>")
	switch {
	case inside == "":
	case inside[0] == '$':
		currency, _, _ := strings.Cut(inside[1:], "-")
		s.add(literal, currency)
	case operand != inside:
		s.operator = inside[:len(inside)-len(operand)]
		s.operand, _ = strconv.ParseFloat(strings.TrimSpace(operand), 64)
	case strings.ContainsAny(small[:1], "hms") && strings.Trim(small, small[:1]) == "":
		s.add(elapsed, small)
	}
}
