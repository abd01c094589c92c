package search_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/analyze"
)

// The oracle answers queries from the definitions in docs/queries.md. It knows
// each word of a text because it wrote it, so it shares neither the tokenizer,
// the parser nor the verifier with the product.

type oracleWord struct {
	written, folded string
	line            int64
}

type oracleText struct {
	name, text string
	words      []oracleWord
}

var oracleWords = func() (words []oracleWord) {
	for _, w := range strings.Fields(`the The of a and not run runs Running RUN runner lock locks Locked unlock clock block blocking
		memory Memory memories barrier barriers receive recieve deceive die dying x y1 42 0x1f happy happiness
		pneumonoultramicroscopicsilicovolcanoconiosis`) {
		words = append(words, oracleWord{written: w, folded: strings.ToLower(w)})
	}
	for _, pair := range [][2]string{{"café", "cafe"}, {"cafe", "cafe"}, {"Straße", "strasse"}, {"ﬁle", "file"}, {"Привет", "привет"}} {
		words = append(words, oracleWord{written: pair[0], folded: pair[1]})
	}
	return words
}()

// drawWord favours the first words, so that some are common and some rare.
func drawWord(r *rand.Rand) oracleWord {
	return oracleWords[min(r.IntN(len(oracleWords)), r.IntN(len(oracleWords)*3/2))]
}

func drawText(r *rand.Rand, name string, length int) oracleText {
	separators := []string{" ", " ", " ", " ", ", ", "_", ".", "-", "\n", "\r\n", ".\n\n", " \t", " — "}
	t, line := oracleText{name: name}, int64(1)
	var text strings.Builder
	for range length {
		word, separator := drawWord(r), separators[r.IntN(len(separators))]
		word.line = line
		t.words, line = append(t.words, word), line+int64(strings.Count(separator, "\n"))
		text.WriteString(word.written + separator)
	}
	t.text = text.String()
	return t
}

// An oracleQuery is a leaf if it has tests, and otherwise an operator.
type oracleQuery struct {
	text     string
	operator string
	operands []oracleQuery
	tests    []func(oracleWord) bool
	slop     int // negative for words in a row
}

func sameTerm(want oracleWord) func(oracleWord) bool {
	term := analyze.English.Term(want.folded)
	same := map[string]bool{}
	for _, w := range oracleWords {
		same[w.folded] = analyze.English.Term(w.folded) == term
	}
	return func(w oracleWord) bool { return same[w.folded] }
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

func drawPattern(r *rand.Rand) oracleQuery {
	word := drawWord(r)
	letters := []rune(word.folded)
	cut := r.IntN(len(letters))
	head, tail := string(letters[:cut+1]), string(letters[cut:])
	leaf := func(text string, test func(oracleWord) bool) oracleQuery {
		return oracleQuery{text: text, tests: []func(oracleWord) bool{test}, slop: -1}
	}
	switch r.IntN(5) {
	case 0:
		return leaf(head+"*", func(w oracleWord) bool { return strings.HasPrefix(w.folded, head) })
	case 1:
		return leaf("*"+tail, func(w oracleWord) bool { return strings.HasSuffix(w.folded, tail) })
	case 2:
		part := string(letters[cut:min(cut+4, len(letters))])
		return leaf("*"+part+"*", func(w oracleWord) bool { return strings.Contains(w.folded, part) })
	case 3:
		edits, near := 1+r.IntN(2), map[string]bool{}
		for _, w := range oracleWords {
			near[w.folded] = editDistance([]rune(w.folded), letters) <= edits
		}
		return leaf(fmt.Sprintf("%s~%d", word.written, edits), func(w oracleWord) bool { return near[w.folded] })
	}
	if word.written == "ﬁle" { // a ligature is not a spelling of its own
		word = oracleWords[0]
	}
	return leaf("="+word.written, func(w oracleWord) bool { return w.written == word.written })
}

// drawWords takes a run of some text, so that long phrases match too.
func drawWords(r *rand.Rand, texts []oracleText, n int) (written []string, tests []func(oracleWord) bool) {
	from := texts[r.IntN(len(texts))].words
	from = from[r.IntN(len(from)+1):]
	for i := range n {
		word := drawWord(r)
		if i < len(from) && r.IntN(10) > 0 {
			word = from[i]
		}
		written, tests = append(written, word.written), append(tests, sameTerm(word))
	}
	return written, tests
}

func drawQuery(r *rand.Rand, texts []oracleText, depth int) oracleQuery {
	switch kind := r.IntN(6 + 2*depth); {
	case kind < 2:
		written, tests := drawWords(r, texts, 1)
		return oracleQuery{text: written[0], tests: tests, slop: -1}
	case kind == 2:
		return drawPattern(r)
	case kind == 3:
		written, tests := drawWords(r, texts, 2+r.IntN(4))
		return oracleQuery{text: `"` + strings.Join(written, " ") + `"`, tests: tests, slop: -1}
	case kind == 4:
		written, tests := drawWords(r, texts, 2)
		return oracleQuery{text: strings.Join(written, []string{"_", ".", "-"}[r.IntN(3)]), tests: tests, slop: -1}
	case kind == 5:
		written, tests := drawWords(r, texts, 2+r.IntN(2))
		slop := r.IntN(6)
		return oracleQuery{text: fmt.Sprintf(`"%s"~%d`, strings.Join(written, " "), slop), tests: tests, slop: slop}
	}
	q := oracleQuery{operator: []string{"AND", "AND", "OR", "OR", "NOT"}[r.IntN(5)]}
	if q.operands = append(q.operands, drawQuery(r, texts, depth-1)); q.operator == "NOT" {
		q.text = "NOT " + q.operands[0].text
		return q
	}
	q.operands = append(q.operands, drawQuery(r, texts, depth-1))
	q.text = "(" + q.operands[0].text + " " + q.operator + " " + q.operands[1].text + ")"
	return q
}

func (q oracleQuery) holds(words []oracleWord) bool {
	switch q.operator {
	case "AND":
		return q.operands[0].holds(words) && q.operands[1].holds(words)
	case "OR":
		return q.operands[0].holds(words) || q.operands[1].holds(words)
	case "NOT":
		return !q.operands[0].holds(words)
	}
	for i := range words {
		if q.startsAt(words[i:]) {
			return true
		}
	}
	return false
}

func (q oracleQuery) startsAt(words []oracleWord) bool {
	if q.slop >= 0 {
		return assignable(q.tests, words[:min(len(words), len(q.tests)+q.slop)])
	}
	for i, test := range q.tests {
		if i == len(words) || !test(words[i]) {
			return false
		}
	}
	return true
}

// assignable reports whether each test can be given a word of its own.
func assignable(tests []func(oracleWord) bool, words []oracleWord) bool {
	for i := 0; i < len(words) && len(tests) > 0; i++ {
		if tests[0](words[i]) && assignable(tests[1:], slices.Concat(words[:i], words[i+1:])) {
			return true
		}
	}
	return len(tests) == 0
}

// markLines adds the lines that non-negated leaves match on. It reports false
// for a proximity group, of which only the shortest stretches are shown.
func (q oracleQuery) markLines(words []oracleWord, negated bool, lines map[int64]bool) bool {
	known := q.operator != "" || q.slop < 0
	for _, operand := range q.operands {
		known = operand.markLines(words, negated != (q.operator == "NOT"), lines) && known
	}
	for i := 0; i < len(words) && q.operator == "" && known && !negated; i++ {
		if q.startsAt(words[i:]) {
			for _, w := range words[i : i+len(q.tests)] {
				lines[w.line] = true
			}
		}
	}
	return known
}

// answer returns whether a text matches, and its matching lines if they are known.
func (q oracleQuery) answer(t oracleText, withinLine bool) (matches bool, lines map[int64]bool) {
	lines = map[int64]bool{}
	if !withinLine {
		if !q.markLines(t.words, false, lines) {
			lines = nil
		}
		return q.holds(t.words), lines
	}
	for rest := t.words; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].line == rest[0].line {
			n++
		}
		if q.holds(rest[:n]) {
			lines[rest[0].line] = true
		}
		rest = rest[n:]
	}
	return len(lines) > 0, lines
}
