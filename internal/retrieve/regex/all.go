package regex

import "iter"

// All yields the start and end of each successive match at from or later. As in ripgrep, an empty match right
// after another match is left out, and the search goes on one byte after an empty match.
func (m *Matcher) All(text []byte, from int) iter.Seq2[int, int] {
	return func(yield func(start, end int) bool) {
		for at, lastEnd := from, -1; at <= len(text); {
			start, end, ok := m.Find(text, at)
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
