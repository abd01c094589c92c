package search_test

import (
	"math"
	"slices"
)

// This file answers the oracle's queries, by brute force.

// marks are the bytes of a text that must be highlighted, and those that may be. They differ only for a
// proximity group, which shows one of the ways in which it matches up to each word.
type marks struct{ must, may []bool }

func newMarks(size int) marks { return marks{make([]bool, size), make([]bool, size)} }

// markRun marks words in a row, and what lies between those on one line.
func markRun(bytes []bool, words []*oracleWord) {
	line, end := int64(0), 0
	for _, w := range words {
		for i, part := range w.lines {
			if w.line+int64(i) == line {
				part[0] = min(part[0], end)
			}
			for at := part[0]; at < part[1]; at++ {
				bytes[at] = true
			}
			line, end = w.line+int64(i), part[1]
		}
	}
}

// eachRun visits every way in which a run's tests hold from the first of some words on. It passes
// the words that match, and the rest of the words from the last of those on.
func eachRun(words []oracleWord, run []wordTest, matched []*oracleWord, visit func([]*oracleWord, []oracleWord)) {
	w, test := &words[0], run[0]
	if !test.accepts[w.id] || test.spelling != nil && !test.spelling(w.spelling) {
		return
	}
	if matched = append(slices.Clip(matched), w); len(run) == 1 {
		if test.gap == nil || test.gap(w.gap) {
			visit(matched, words)
		}
		return
	}
	for _, s := range w.next {
		if s.distance < len(words) && (test.gap == nil || test.gap(s.gap)) {
			eachRun(words[s.distance:], run[1:], matched, visit)
		}
	}
}

// fewestSkips returns, by index, the words that can be reached from the first by skipping at most slop words,
// and the fewest that must be skipped.
func fewestSkips(words []oracleWord, slop int) map[int]int {
	skips, reached := map[int]int{}, []int{0}
	for skipped := 0; skipped <= slop; skipped++ {
		var further []int
		for _, from := range reached {
			for _, s := range words[from].next {
				if _, known := skips[from+s.distance]; !known && from+s.distance < len(words) {
					skips[from+s.distance], further = skipped, append(further, from+s.distance)
				}
			}
		}
		reached = further
	}
	return skips
}

// A placing has the words of each run of a leaf.
type placing [][]*oracleWord

// eachPlacing visits every way to give each run words of its own, with one run at the start of words and at
// most slop words skipped.
func eachPlacing(words []oracleWord, runs [][]wordTest, slop int, placed placing, visit func(placing)) {
	for i, run := range runs {
		eachRun(words, run, nil, func(matched []*oracleWord, rest []oracleWord) {
			now := append(slices.Clip(placed), matched)
			if len(runs) == 1 {
				visit(now)
				return
			}
			for at, skipped := range fewestSkips(rest, slop) {
				eachPlacing(rest[at:], slices.Concat(runs[:i], runs[i+1:]), slop-skipped, now, visit)
			}
		})
	}
}

// holds reports whether the query is true of some words. It marks the matches of the leaves that are not
// negated, unless m is nil.
func (q oracleQuery) holds(words []oracleWord, negated bool, m *marks) (holds bool) {
	switch q.operator {
	case "NOT":
		return !q.operands[0].holds(words, !negated, m)
	case "AND", "OR":
		matching := 0
		for _, operand := range q.operands {
			if operand.holds(words, negated, m) {
				matching++
			}
		}
		return matching == len(q.operands) || q.operator == "OR" && matching > 0
	}
	for i := range words {
		eachPlacing(words[i:], q.runs, q.slop, nil, func(placed placing) {
			if holds = true; m == nil || negated {
				return
			}
			for _, run := range placed {
				markRun(m.may, run)
			}
			if last := placed[len(placed)-1]; len(placed) == 1 {
				markRun(m.must, last)
			} else {
				markRun(m.must, last[len(last)-1:])
			}
		})
	}
	return holds
}

// answer returns whether a text matches, and what is highlighted in it.
func (q oracleQuery) answer(t oracleText, withinLine bool) (matches bool, m marks) {
	m = newMarks(len(t.text))
	if !withinLine {
		return q.holds(t.words, false, &m), m
	}
	words := slices.Clone(t.words)
	for i := range words {
		words[i].lines = words[i].lines[:1] // a word that a hyphen divides counts as on its first line
	}
	for rest := words; len(rest) > 0; {
		n := 1
		for n < len(rest) && rest[n].line == rest[0].line {
			n++
		}
		if q.holds(rest[:n], false, nil) {
			matches = q.holds(rest[:n], false, &m)
		}
		rest = rest[n:]
	}
	return matches, m
}

// appendPositive appends the words of the query that are not negated.
func (q oracleQuery) appendPositive(tests []wordTest, negated bool) []wordTest {
	for _, operand := range q.operands {
		tests = operand.appendPositive(tests, negated != (q.operator == "NOT"))
	}
	if negated {
		return tests
	}
	return append(tests, slices.Concat(q.runs...)...)
}

// scores returns the textbook BM25 of each text.
func (q oracleQuery) scores(texts []oracleText) []float64 {
	const k1, b = 1.2, 0.75
	tests := q.appendPositive(nil, false)
	if content := slices.DeleteFunc(slices.Clone(tests), func(t wordTest) bool { return t.stop }); len(content) > 0 {
		tests = content
	}
	files, bytes, scores := float64(len(texts)), 0.0, make([]float64, len(texts))
	for _, text := range texts {
		bytes += float64(len(text.text))
	}
	for _, test := range tests {
		counts, holders := make([]float64, len(texts)), 0.0
		for i, text := range texts {
			for _, word := range text.words {
				if test.accepts[word.id] && !word.repeated {
					counts[i]++
				}
			}
			holders += min(counts[i], 1)
		}
		idf := math.Log(1 + (files-holders+0.5)/(holders+0.5))
		for i, count := range counts {
			scores[i] += idf * count * (k1 + 1) / (count + k1*(1-b+b*float64(len(texts[i].text))*files/bytes))
		}
	}
	return scores
}
