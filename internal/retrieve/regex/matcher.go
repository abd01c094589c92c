package regex

import (
	"bytes"
	"iter"
	"math"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/internal/retrieve/regex/automaton"
	"github.com/sigsearch/sigsearch/internal/retrieve/regex/pattern"
)

// A prefilter that keeps finding places outside matches is slower than the automaton alone. So it earns
// credit for each byte that it skips and pays for each false alarm, and when it is in debt it sits out a stretch.
const (
	falseAlarmCost = 12 // in bytes
	maxCredit      = 1 << 10
	unfilteredRun  = 16 << 10
)

// A Matcher searches with a Regexp and keeps what it learns. It serves one goroutine, and is worth reusing.
type Matcher struct {
	re       *Regexp
	searcher *automaton.Searcher
	slots    []int
	credit   int
}

// NewMatcher returns a Matcher for re.
func (re *Regexp) NewMatcher() *Matcher {
	return &Matcher{re, re.program.NewSearcher(), make([]int, 2*len(re.groups)+2), maxCredit}
}

// FindLine returns the first line of text that holds a match: text[start:end], with its line end if it has one.
// The text must begin at the start of a line. It is for a Regexp whose SpansLines is false.
func (m *Matcher) FindLine(text []byte) (start, end int, ok bool) {
	if len(text) == 0 {
		return 0, 0, false
	}
	lines := text
	if text[len(text)-1] == m.re.lineEnd {
		lines = text[:len(text)-1] // no empty line follows the last line end
	}
	at, ok := m.firstMatch(lines)
	if !ok {
		return 0, 0, false
	}
	start, end = bytes.LastIndexByte(text[:at], m.re.lineEnd)+1, len(text)
	if n := bytes.IndexByte(text[at:], m.re.lineEnd); n >= 0 {
		end = at + n + 1
	}
	return start, end, true
}

// firstMatch returns a position at or in a match, on the first line that has one.
func (m *Matcher) firstMatch(text []byte) (at int, ok bool) {
	if m.re.prefilter.Exact {
		if at, gaveUp := m.re.prefilter.Index(text); !gaveUp {
			return at, at >= 0
		}
	}
	return m.matchEnd(text, 0, true)
}

// matchEnd returns the end of the leftmost match at from or later, or of the one that ends earliest.
func (m *Matcher) matchEnd(text []byte, from int, earliest bool) (end int, ok bool) {
	if m.re.prefilter.Finder == nil {
		return m.searcher.End(text, from, math.MaxInt, earliest)
	}
	for from < len(text) {
		n, gaveUp := m.re.prefilter.Index(text[from:])
		if n < 0 {
			break
		}
		// A match that starts before the place found reaches it, so it has only bytes that a match can have.
		start, pause := from+n, from+n+1
		for start > from && m.re.inMatch.Has(text[start-1]) {
			start--
		}
		if m.credit = min(m.credit+start-from, maxCredit); m.credit < 0 || gaveUp {
			m.credit, pause = maxCredit/8, pause+unfilteredRun
		}
		if from, ok = m.searcher.End(text, start, pause, earliest); ok {
			return from, true
		}
		m.credit -= falseAlarmCost
	}
	return 0, false
}

// span returns the leftmost match of the program, which with Options.Word includes the characters around it.
func (m *Matcher) span(text []byte, from int) (start, end int, ok bool) {
	if from > len(text) {
		return 0, 0, false
	}
	if m.re.prefilter.Length > 0 {
		if n, gaveUp := m.re.prefilter.Index(text[from:]); !gaveUp {
			return from + n, from + n + m.re.prefilter.Length, n >= 0
		}
	}
	if end, ok = m.matchEnd(text, from, false); !ok {
		return 0, 0, false
	}
	return m.searcher.Start(text, from, end), end, true
}

// Find returns the leftmost match that starts at from or later; of several there, the one Perl would choose.
// Assertions see the text before from. Unless SpansLines, pass one line without its line end.
func (m *Matcher) Find(text []byte, from int) (start, end int, ok bool) {
	if start, end, ok = m.span(text, from); ok && m.re.word {
		start, end = m.trimToWord(text, start, end)
	}
	return start, end, ok
}

// trimToWord takes off the characters that Options.Word matched around a match.
func (m *Matcher) trimToWord(text []byte, start, end int) (int, int) {
	if start < end && text[start] < utf8.RuneSelf && text[end-1] < utf8.RuneSelf {
		startsWord, endsWord := pattern.ASCIIWord().Has(rune(text[start])), pattern.ASCIIWord().Has(rune(text[end-1]))
		isBreak := func(i int) bool { return i < 0 || i == len(text) || text[i] == '\n' || text[i] == m.re.lineEnd }
		// At the ends of a line, a character outside words may belong to the match, and only the groups can tell.
		if (startsWord || !isBreak(start-1)) && (endsWord || !isBreak(end)) {
			if !startsWord {
				start++
			}
			if !endsWord {
				end--
			}
			return start, end
		}
	}
	m.searcher.Groups(text, start, end, m.slots)
	return m.slots[len(m.slots)-2], m.slots[len(m.slots)-1]
}

// Captures is Find with groups: group i is text[g[2*i]:g[2*i+1]], or -1 twice if it took no part, and group 0 is
// the match. It returns nil if there is no match. The next call overwrites the result.
func (m *Matcher) Captures(text []byte, from int) []int {
	start, end, ok := m.span(text, from)
	if !ok {
		return nil
	}
	if len(m.re.groups) > 1 || m.re.word {
		m.searcher.Groups(text, start, end, m.slots)
	}
	n := 2 * len(m.re.groups)
	if m.re.word {
		start, end = m.slots[n], m.slots[n+1]
	}
	m.slots[0], m.slots[1] = start, end
	return m.slots[:n]
}

// All yields the start and end of each successive match at from or later. As in ripgrep, an empty match right
// after another match is left out, and the search goes on one byte after an empty match.
func (m *Matcher) All(text []byte, from int) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for at, lastEnd := from, -1; at <= len(text); {
			start, end, ok := m.Find(text, at)
			// A search from inside a character takes its last bytes for invalid ones, and so misjudges the next \b.
			for (!ok || start > at) && at > lastEnd && lastEnd >= 0 && at-lastEnd < utf8.UTFMax &&
				at < len(text) && !utf8.RuneStart(text[at]) {
				at++
				start, end, ok = m.Find(text, at)
			}
			if !ok {
				return
			}
			if at = end; start == end {
				at++
			}
			if end != lastEnd && !yield(start, end) {
				return
			}
			lastEnd = end
		}
	}
}
