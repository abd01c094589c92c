package verify

import (
	"bytes"
	"context"
	"math/bits"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/internal/text/chunk"
)

// A matcher finds the words, phrases and proximity groups of a query in a text. It
// is given only the words that match some atom, with their positions. Positions
// only ever rise, from text to text too, so old state needs no reset.
type matcher struct {
	ctx          context.Context // of the task in hand
	query        *query.Query
	lines        *lineCollector
	leaves       []leafState
	leavesOf     [][]int    // for each atom
	recent       []textWord // by position, modulo its length
	longestMatch int64      // the most words that a match can span

	truths []query.Truth
	truth  query.Truth
}

// A textWord is where a word stands in the text.
type textWord struct {
	position, line int64
	Span
	hash uint64 // of its bytes, if lines are kept
}

// A leafState is how far the matching of one leaf has come.
type leafState struct {
	seen     int64 // the position last taken
	progress [][]progress
	group    *group // nil unless the leaf is a proximity group
}

// progress says where the words up to one element of a sequence last matched.
type progress struct {
	position int64
	next     int64 // the offset at which an adjacent word would start
}

func (m *matcher) prepare(q *query.Query, lines *lineCollector) {
	*m = matcher{query: q, lines: lines}
	m.leaves, m.leavesOf = make([]leafState, len(q.Leaves)), make([][]int, len(q.Atoms))
	for i, leaf := range q.Leaves {
		m.longestMatch = max(m.longestMatch, int64(leaf.Words()+leaf.Slop))
		if len(leaf.Sequences) > 1 {
			m.leaves[i].group = newGroup(q, leaf)
		}
		for _, sequence := range leaf.Sequences {
			m.leaves[i].progress = append(m.leaves[i].progress, make([]progress, len(sequence)))
			for _, e := range sequence {
				if !slices.Contains(m.leavesOf[e.Atom], i) {
					m.leavesOf[e.Atom] = append(m.leavesOf[e.Atom], i)
				}
			}
		}
	}
	m.recent, m.truths = make([]textWord, 1<<bits.Len64(uint64(m.longestMatch))), make([]query.Truth, len(q.Leaves))
}

// start begins a text, of which the index may know some leaves' truths.
func (m *matcher) start(ctx context.Context, known []query.Truth) {
	m.ctx = ctx
	for i := range m.truths {
		m.truths[i] = query.Unknown
	}
	copy(m.truths, known)
	m.truth = m.query.Root.Evaluate(m.truths)
}

// finish reports whether the text matches. Leaves that have not been seen are absent.
func (m *matcher) finish() bool {
	for i, truth := range m.truths {
		if truth == query.Unknown {
			m.truths[i] = query.False
		}
	}
	return m.query.Root.Evaluate(m.truths) == query.True
}

func (m *matcher) at(position int64) *textWord { return &m.recent[position&int64(len(m.recent)-1)] }

// firstOpenLine returns the first line that a match not yet found could be on.
func (m *matcher) firstOpenLine(position, line int64) int64 {
	for p := position - m.longestMatch + 1; p < position; p++ {
		if earlier := m.at(p); earlier.position == p {
			return earlier.line
		}
	}
	return line
}

// addWord takes the next word of the text that matches some atoms.
func (m *matcher) addWord(atoms []int, piece *chunk.Chunk, token analyze.Token, position, line int64) {
	span := Span{piece.Offset + int64(token.Start), piece.Offset + int64(token.End)}
	*m.at(position) = textWord{position, line, span, 0}
	if m.lines.keep != 0 {
		m.at(position).hash = xxh3.Hash(piece.Text[token.Start:token.End])
	}
	for _, atom := range atoms {
		for _, leaf := range m.leavesOf[atom] {
			if state := &m.leaves[leaf]; state.seen != position {
				state.seen = position
				m.advance(leaf, atoms, piece, token, position)
			}
		}
	}
}

// advance extends by a word each partial match of a leaf that the word continues.
func (m *matcher) advance(leaf int, atoms []int, piece *chunk.Chunk, token analyze.Token, position int64) {
	state, sequences, ended := &m.leaves[leaf], m.query.Leaves[leaf].Sequences, false
	for s, sequence := range sequences {
		reached := state.progress[s]
		for i := len(sequence) - 1; i >= 0; i-- {
			e := &sequence[i]
			continues := i == 0 || reached[i-1].position == position-1 && (!e.Adjacent || m.touches(reached[i-1]))
			if !continues || !slices.Contains(atoms, e.Atom) {
				continue
			}
			gap, ok := m.follower(sequence[i:], piece.Window, token)
			if !ok {
				continue
			}
			reached[i] = progress{position, m.at(position).End + int64(gap)}
			if i == len(sequence)-1 {
				if ended = true; state.group != nil {
					state.group.add(s, position)
				}
			}
		}
	}
	if ended {
		m.recordMatch(leaf, position)
	}
}

// touches reports whether nothing stands between a word and the next. One
// character may fold to both, as Thai ำ and ㍿ do.
func (m *matcher) touches(word progress) bool {
	start := m.at(word.position + 1).Start
	return start == word.next || start < m.at(word.position).End
}

// follower checks what an exact search asks of the first element, and returns
// how far after the token an adjacent word would start.
func (m *matcher) follower(elements []query.Element, window []byte, token analyze.Token) (gap int, ok bool) {
	e, after := &elements[0], window[token.End:]
	if e.Spelling != "" && !m.spelled(e, window[token.Start:token.End]) {
		return 0, false
	}
	if e.Follower != "" {
		for n := range min(len(after), utf8.UTFMax*len(e.Follower)) {
			if analyze.Spelling(string(after[:n+1])) == e.Follower {
				return n + 1, !strings.EqualFold(e.Follower, "'s") || startsWithLoneS(after[n:])
			}
		}
		return 0, false
	}
	if len(elements) > 1 && elements[1].Adjacent {
		const longestWrap, blanks = 128, " \t\r\u3000"
		after = after[:min(len(after), longestWrap)]
		if rest, wraps := bytes.CutPrefix(bytes.TrimLeft(after, blanks), []byte{'\n'}); wraps {
			return len(after) - len(bytes.TrimLeft(rest, blanks)), true
		}
	}
	return 0, true
}

// startsWithLoneS tells the s of a possessive from the start of a word, as in d'sur.
func startsWithLoneS(text []byte) bool {
	const enough = 16
	for _, word := range analyze.Words(string(text[:min(len(text), enough)])) {
		return word == "s"
	}
	return false
}

// spelled reports whether a word of the text is spelled as an exact search wants it.
func (m *matcher) spelled(e *query.Element, written []byte) bool {
	if string(written) == e.Spelling {
		return true
	}
	return m.query.Atoms[e.Atom].MatchesText([]byte(analyze.Spelling(string(written))), []byte(e.Spelling))
}

// recordMatch records the match of a leaf that ends at a position, if there is one.
// One of the leaf's sequences must end there.
func (m *matcher) recordMatch(leaf int, position int64) {
	l := &m.query.Leaves[leaf]
	earliest := position - int64(l.Words()+l.Slop) + 1
	for m.query.OneLine && (m.at(earliest).position != earliest || m.at(earliest).line != m.at(position).line) {
		earliest++
	}
	parts := []occurrence{{position - int64(l.Words()) + 1, position}}
	if group := m.leaves[leaf].group; group != nil {
		parts = group.match(m.ctx, earliest, position)
	}
	if len(parts) == 0 || parts[0].first < earliest {
		return
	}
	if m.truths[leaf] == query.Unknown {
		m.truths[leaf] = query.True
		m.truth = m.query.Root.Evaluate(m.truths)
	}
	if m.lines.active && (m.query.OneLine || !l.Negated) {
		for _, o := range parts {
			m.report(leaf, o)
		}
	}
}

// report passes on one span for each line that an occurrence has words on.
func (m *matcher) report(leaf int, o occurrence) {
	hitAt := func(word *textWord) hit { return hit{word.Span, word.line, leaf, word.Span, word.hash} }
	open := hitAt(m.at(o.first))
	for p := o.first + 1; p <= o.last; p++ {
		if word := m.at(p); word.line == open.line {
			open.End = word.End
		} else {
			m.lines.add(open)
			open = hitAt(word)
		}
	}
	m.lines.add(open)
}
