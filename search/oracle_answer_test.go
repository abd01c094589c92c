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
func markRun(bytes []bool, words []oracleWord) {
	for i, w := range words {
		if i+1 < len(words) && words[i+1].line == w.line {
			w.end = words[i+1].end
		}
		for at := w.start; at < w.end; at++ {
			bytes[at] = true
		}
	}
}

func startsWith(words []oracleWord, run []wordTest) bool {
	for i, test := range run {
		if i == len(words) || !test.accepts[words[i].id] {
			return false
		}
		if test.spelling != nil && !test.spelling(words[i].spelling) || test.gap != nil && !test.gap(words[i].gap) {
			return false
		}
	}
	return true
}

// eachPlacing visits every way to give each run words of its own, with one run at the start of words and at
// most slop words skipped.
func eachPlacing(words []oracleWord, runs [][]wordTest, slop int, placed [][]oracleWord, visit func([][]oracleWord)) {
	for i, run := range runs {
		if !startsWith(words, run) {
			continue
		}
		now, rest := append(slices.Clip(placed), words[:len(run)]), words[len(run):]
		if len(runs) == 1 {
			visit(now)
		}
		for skipped := 0; len(runs) > 1 && skipped <= min(slop, len(rest)); skipped++ {
			eachPlacing(rest[skipped:], slices.Concat(runs[:i], runs[i+1:]), slop-skipped, now, visit)
		}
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
		eachPlacing(words[i:], q.runs, q.slop, nil, func(placed [][]oracleWord) {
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
	for rest := t.words; len(rest) > 0; {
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
				if test.accepts[word.id] {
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
