package search_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"

	"github.com/sigsearch/sigsearch/analyze"
)

// This file draws the oracle's queries: each as the text to type, and as what that text means.

// An oracleQuery is an operator on other queries, or else a leaf.
type oracleQuery struct {
	text     string
	operator string
	operands []oracleQuery

	runs [][]wordTest // of a leaf: words in a row; several in a proximity group
	slop int
	// reordered is the text of a proximity group with its parts in another order.
	reordered string
}

// A wordTest is what a query asks of one word of a text.
type wordTest struct {
	accepts  []bool // by lexeme; these words count for the score
	stop     bool
	spelling func(string) bool // nil for any
	gap      func(string) bool // after the word; nil for any
}

// A queryDrawer draws queries that often match its texts.
type queryDrawer struct {
	*rand.Rand
	texts    []oracleText
	language analyze.Language
	terms    []string // by lexeme; Snowball is all that the oracle takes from the product
}

func newQueryDrawer(r *rand.Rand, texts []oracleText, language analyze.Language) queryDrawer {
	d := queryDrawer{Rand: r, texts: texts, language: language}
	for _, l := range lexemes {
		d.terms = append(d.terms, language.Term(l.folded))
	}
	return d
}

func accepting(test func(*lexeme) bool) (t wordTest) {
	for _, l := range lexemes {
		t.accepts = append(t.accepts, test(l))
	}
	return t
}

// word returns the test for a word typed without wildcards: any inflection of it, or only this one.
func (d queryDrawer) word(typed *lexeme, anyInflection bool) wordTest {
	t := accepting(func(l *lexeme) bool {
		return l.folded == typed.folded || anyInflection && !typed.isName() && d.terms[l.id] == d.terms[typed.id]
	})
	t.stop = strings.Contains(oracleStopWords[string(d.language)], " "+typed.folded+" ")
	return t
}

// editDistance counts a swap of neighbours as one edit.
func editDistance(a, b []rune) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if d[i][j] = i + j; i == 0 || j == 0 {
				continue
			}
			d[i][j] = min(d[i-1][j], d[i][j-1], d[i-1][j-1]) + 1
			if a[i-1] == b[j-1] {
				d[i][j] = d[i-1][j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}

// words takes a stretch of some text, with a word changed now and then.
func (d queryDrawer) words(n int) (words []oracleWord) {
	from := d.texts[d.IntN(len(d.texts))].words
	from = from[d.IntN(len(from)+1):]
	for range n {
		word := oracleWord{lexeme: drawSingle(d.Rand), gap: "_"}
		if len(from) > 0 && d.IntN(10) > 0 {
			word = oracleWord{lexeme: lexemes[from[0].id], gap: from[0].gap}
		}
		if words = append(words, word); len(from) > 0 && len(from[0].next) > 0 {
			from = from[from[0].next[d.IntN(len(from[0].next))].distance:]
		} else {
			from = nil
		}
	}
	return words
}

// isGroup holds for a word that a point or an apostrophe would join to a number before it.
func (l *lexeme) isGroup() bool {
	return len(l.folded) == 3 && strings.Trim(l.folded, "0123456789") == ""
}

// isWrap holds for what may stand between two characters of a Chinese word.
func isWrap(gap string) bool {
	return gap == "" || strings.Trim(gap, " \t\r") == "\n"
}

// run types words in a row. A spaced run is for use in quotes; in the others, punctuation joins the words.
func (d queryDrawer) run(words []oracleWord, exact, spaced, quoted bool) (text string, tests []wordTest) {
	for i, w := range words {
		test, gap := d.word(w.lexeme, !exact), ""
		if exact {
			test.spelling = func(s string) bool { return s == w.spelling }
		}
		if i+1 < len(words) {
			next := words[i+1]
			switch gap = []string{"_", ".", "-"}[d.IntN(3)]; {
			case (w.unspaced || next.unspaced) && d.IntN(3) > 0:
				if gap = ""; w.unspaced && next.unspaced {
					test.gap = isWrap
				}
			case spaced:
				gap = " "
			case next.isGroup():
				gap = "_"
			case len(w.gap) == 1 && strings.ContainsAny(w.gap, "_.-'"):
				gap = w.gap
			}
			if exact && !quoted && gap != "" {
				test.gap = func(s string) bool { return s == gap }
			}
		}
		if (gap == " " || i+1 == len(words)) && !w.unspaced && !w.isName() && d.IntN(8) == 0 {
			if gap = []string{"'s", "’s"}[d.IntN(2)] + gap; exact {
				test.gap = func(s string) bool { return strings.HasPrefix(s, "'s") || strings.HasPrefix(s, "’s") }
			}
		}
		text, tests = text+w.written+gap, append(tests, test)
	}
	return text, tests
}

func leafOf(text string, tests ...wordTest) oracleQuery {
	return oracleQuery{text: text, runs: [][]wordTest{tests}}
}

func (d queryDrawer) phrase(words int, quoted bool) oracleQuery {
	exact := d.IntN(4) == 0
	text, tests := d.run(d.words(words), exact, quoted, quoted)
	if quoted {
		text = `"` + text + `"`
	}
	if exact {
		text = "=" + text
	}
	return leafOf(text, tests...)
}

// proximity takes its parts from one stretch of text, where they may overlap or be the same.
func (d queryDrawer) proximity() oracleQuery {
	q, exact, stretch := oracleQuery{slop: d.IntN(7)}, d.IntN(6) == 0, d.words(7)
	var parts []string
	for range 2 + d.IntN(3)*d.IntN(2) {
		text, tests := d.run(stretch[d.IntN(5):][:1+d.IntN(3)*d.IntN(2)], exact, false, true)
		parts, q.runs = append(parts, text), append(q.runs, tests)
	}
	format := `"%s"~%d`
	if exact {
		format = "=" + format
	}
	q.text = fmt.Sprintf(format, strings.Join(parts, " "), q.slop)
	slices.Reverse(parts)
	q.reordered = fmt.Sprintf(format, strings.Join(parts, " "), q.slop)
	return q
}

// pattern draws a wildcard or a fuzzy word, alone or as an end of a compound such as spin_lo*.
func (d queryDrawer) pattern() oracleQuery {
	words := d.words(2)
	isOdd := func(r rune) bool { return !unicode.In(r, unicode.Latin, unicode.Cyrillic, unicode.Digit) }
	for i := range words {
		for strings.ContainsFunc(words[i].folded, isOdd) || words[i].isGroup() {
			words[i].lexeme = drawSingle(d.Rand)
		}
	}
	first, second := words[0].lexeme, words[1].lexeme
	letters := []rune(first.folded)
	cut := d.IntN(len(letters))
	head, tail, middle := string(letters[:cut+1]), string(letters[cut:]), string(letters[cut:min(cut+4, len(letters))])
	holding := func(has func(word, part string) bool, part string) wordTest {
		return accepting(func(l *lexeme) bool { return has(l.folded, part) })
	}
	near := func(typed *lexeme, edits int) wordTest {
		return accepting(func(l *lexeme) bool {
			a, b := []rune(l.folded), []rune(typed.folded)
			return max(len(a)-len(b), len(b)-len(a)) <= edits && editDistance(a, b) <= edits
		})
	}
	switch edits := 1 + d.IntN(2); d.IntN(9) {
	case 0:
		return leafOf(head+"*", holding(strings.HasPrefix, head))
	case 1:
		return leafOf("*"+tail, holding(strings.HasSuffix, tail))
	case 2:
		return leafOf("*"+middle+"*", holding(strings.Contains, middle))
	case 3:
		return leafOf(second.written+"_"+head+"*", d.word(second, true), holding(strings.HasPrefix, head))
	case 4:
		return leafOf("*"+tail+"."+second.written, holding(strings.HasSuffix, tail), d.word(second, true))
	case 5:
		test := holding(strings.HasPrefix, head)
		test.spelling = func(s string) bool { return strings.HasPrefix(s, head) }
		return leafOf("="+head+"*", test)
	case 6:
		return leafOf(first.written+"~0", d.word(first, false))
	case 7:
		return leafOf(first.written+"-"+second.written+"~", near(first, 1), near(second, 1))
	default:
		return leafOf(fmt.Sprintf("%s~%d", first.written, edits), near(first, edits))
	}
}

// groupedNumber types 12,500, which stands for its groups in a row or for the bare number.
func (d queryDrawer) groupedNumber() oracleQuery {
	test := func(written string) wordTest { return d.word(lexemes[findLexeme(lexemes, written)], true) }
	return oracleQuery{
		text: "12" + []string{",", ".", "'", "\u00a0"}[d.IntN(4)] + "500", operator: "OR",
		operands: []oracleQuery{leafOf("", test("12"), test("500")), leafOf("", test("12500"))},
	}
}

// plainLanguage draws a query for Options.Any.
func (d queryDrawer) plainLanguage() oracleQuery {
	q := oracleQuery{operator: "OR"}
	for _, w := range d.words(1 + d.IntN(5)) {
		q.text += w.written + []string{" ", ` "`, "* ", " -", "? ("}[d.IntN(5)]
		q.operands = append(q.operands, leafOf("", d.word(w.lexeme, true)))
	}
	isStop := func(operand oracleQuery) bool { return operand.runs[0][0].stop }
	if content := slices.DeleteFunc(slices.Clone(q.operands), isStop); len(content) > 0 {
		q.operands = content
	}
	return q
}

// query draws any form of query, with operators nested up to a depth.
func (d queryDrawer) query(depth int) oracleQuery {
	switch d.IntN(7 + 2*depth) {
	case 0, 1:
		if d.IntN(20) == 0 {
			return d.groupedNumber()
		}
		return d.phrase(1, d.IntN(8) == 0)
	case 2:
		return d.pattern()
	case 3:
		return d.phrase(2+d.IntN(4), true)
	case 4:
		return d.phrase(2+d.IntN(2), false)
	case 5, 6:
		return d.proximity()
	}
	first := d.query(depth - 1)
	switch written := []string{" AND ", " ", " OR ", " OR ", "NOT ", "-"}[d.IntN(6)]; written {
	case "NOT ", "-":
		return oracleQuery{text: written + "(" + first.text + ")", operator: "NOT", operands: []oracleQuery{first}}
	default:
		second, operator := d.query(depth-1), "AND"
		if written == " OR " {
			operator = "OR"
		}
		text := "(" + first.text + written + second.text + ")"
		return oracleQuery{text: text, operator: operator, operands: []oracleQuery{first, second}}
	}
}
