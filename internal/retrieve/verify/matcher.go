package verify

import (
	"bytes"
	"context"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
)

// A matcher finds the words, phrases and proximity groups of a query in a text. It
// is given only the words that match some atom, with their places. Positions only
// ever rise, from text to text too, so old state needs no reset.
type matcher struct {
	ctx      context.Context // of the current task
	query    *query.Query
	lines    *lineCollector
	leaves   []leafState
	leavesOf [][]int // for each atom
	matched  []run   // the runs that the current word completes

	truths []query.Truth
	truth  query.Truth
}

// A leafState is how far the matching of one leaf has come.
type leafState struct {
	seen      int64 // the serial of the word last taken
	simple    bool  // as in [query.Leaf.Simple]
	sequences []sequenceState
	group     *group // nil unless the leaf is a proximity group; it has a part for each of the sequences
}

// A sequenceState has, for each element of a sequence but the last, the runs up to that element which may go on.
type sequenceState struct {
	elements []query.Element
	open     [][]run
}

// Several readings can match the same words of a query, and any number of ambiguities that
// may be skipped can stand in a row. These limits keep such text from taking quadratic time.
const (
	mostWays = 4  // runs that end at one word
	mostOpen = 64 // runs up to one element
)

func (m *matcher) prepare(q *query.Query, lines *lineCollector) {
	*m = matcher{query: q, lines: lines, truths: make([]query.Truth, len(q.Leaves))}
	m.leaves, m.leavesOf = make([]leafState, len(q.Leaves)), make([][]int, len(q.Atoms))
	for i, leaf := range q.Leaves {
		state, sequences := &m.leaves[i], leaf.Sequences
		if _, state.simple = leaf.Simple(); len(sequences) > 1 {
			state.group, sequences = newGroup(q, leaf)
		}
		for _, sequence := range sequences {
			state.sequences = append(state.sequences, sequenceState{sequence, make([][]run, len(sequence)-1)})
			for _, e := range sequence {
				if !slices.Contains(m.leavesOf[e.Atom], i) {
					m.leavesOf[e.Atom] = append(m.leavesOf[e.Atom], i)
				}
			}
		}
	}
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

// firstOpenLine returns the first line that a match not yet found could be on, given
// the position and the line that the text has been read up to.
func (m *matcher) firstOpenLine(position, line int64) int64 {
	for _, state := range m.leaves {
		for _, sequence := range state.sequences {
			for _, runs := range sequence.open {
				line = firstLine(runs, position, line)
			}
		}
		if g := state.group; g != nil {
			for _, p := range g.parts {
				line = firstLine(p.found, position-g.window, line)
			}
		}
	}
	return line
}

// firstLine returns the least of a line and of the first lines of the runs that reach up to a position.
func firstLine(runs []run, position, line int64) int64 {
	for i := len(runs) - 1; i >= 0 && runs[i].last.exit >= position; i-- {
		line = min(line, runs[i].line)
	}
	return line
}

// addWord takes the next word of the text that matches some atoms.
func (m *matcher) addWord(w *textWord) {
	for _, atom := range w.atoms {
		for _, leaf := range m.leavesOf[atom] {
			if state := &m.leaves[leaf]; state.seen != w.serial && (m.truths[leaf] == query.Unknown || m.shows(leaf)) {
				state.seen = w.serial
				m.advance(leaf, w)
			}
		}
	}
}

// shows reports whether the lines on which a leaf matches are wanted.
func (m *matcher) shows(leaf int) bool {
	return m.lines.active && (m.query.OneLine || !m.query.Leaves[leaf].Negated)
}

// advance extends by a word each partial match of a leaf that the word continues.
func (m *matcher) advance(leaf int, w *textWord) {
	state, partEnded := &m.leaves[leaf], false
	if state.simple && !w.ambiguous { // the commonest case, which needs no run
		if m.markTrue(leaf); m.shows(leaf) {
			m.lines.add(leaf, newHit(w.text, w.offset, w.line))
		}
		return
	}
	for s := range state.sequences {
		sequence := &state.sequences[s]
		m.matched = m.matched[:0]
		for i := len(sequence.elements) - 1; i >= 0; i-- {
			switch {
			case !slices.Contains(w.atoms, sequence.elements[i].Atom):
			case i == len(sequence.open):
				m.matched = m.appendRuns(m.matched, sequence, i, w)
			default:
				sequence.open[i] = m.appendRuns(stillOpen(sequence.open[i], w), sequence, i, w)
			}
		}
		for i := range m.matched {
			if state.group == nil {
				m.recordMatch(leaf, &m.matched[i])
			} else {
				state.group.add(s, &m.matched[i])
				partEnded = true
			}
		}
	}
	if partEnded {
		for _, r := range state.group.match(m.ctx, w) {
			m.recordMatch(leaf, r)
		}
	}
}

// stillOpen drops the runs that no word from this one on can continue.
func stillOpen(runs []run, w *textWord) []run {
	kept := 0
	for i := max(len(runs)-mostOpen, 0); i < len(runs); i++ {
		if last := &runs[i].last; last.after == 0 && last.exit >= w.entry || last.gapTo(&w.place) == 0 {
			runs[kept] = runs[i]
			kept++
		}
	}
	return runs[:kept]
}

// appendRuns appends the runs that end in a word which matches the atom of element i of a sequence.
func (m *matcher) appendRuns(runs []run, sequence *sequenceState, i int, w *textWord) []run {
	first, e := len(runs), &sequence.elements[i]
	if i == 0 {
		runs = append(runs, run{first: w.place, line: w.line})
	} else {
		for j := len(sequence.open[i-1]) - 1; j >= 0 && len(runs)-first < mostWays; j-- {
			r := &sequence.open[i-1][j]
			if !m.continues(r, e, w) {
				continue
			}
			if same := slices.IndexFunc(runs[first:], r.sameStart); same < 0 {
				runs = append(runs, *r)
			} else if m.lines.active {
				other := *r
				other.highlight(w, m.query.OneLine)
				runs[first+same].addHitsOf(&other)
			}
		}
	}
	if len(runs) == first {
		return runs
	}
	gap, ok := m.follower(sequence.elements[i:], w)
	if !ok {
		return runs[:first]
	}
	for j := first; j < len(runs); j++ {
		r := &runs[j]
		r.last, r.end = w.place, w.offset+int64(len(w.text))
		if r.next = r.end + int64(gap); m.lines.active {
			r.highlight(w, m.query.OneLine)
		}
	}
	return runs
}

// continues reports whether a word stands where an element must, after a run.
func (m *matcher) continues(r *run, e *query.Element, w *textWord) bool {
	if r.last.gapTo(&w.place) != 0 || m.query.OneLine && r.line != w.line {
		return false
	}
	// Words overlap if one character folds to both, as Thai ำ and ㍿ do.
	return !e.Adjacent || w.offset == r.next || w.offset < r.end
}

// follower checks what an exact search asks of the first element, and returns
// how far after the word an adjacent one would start.
func (m *matcher) follower(elements []query.Element, w *textWord) (gap int, ok bool) {
	e, after := &elements[0], w.following
	if e.Spelling != "" && !m.spelled(e, w.spelling) {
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
		return len(after) - len(trimColourCodes(after)), true
	}
	return 0, true
}

// trimColourCodes returns text without the codes at its start by which a terminal changes colour or clears a line.
func trimColourCodes(text []byte) []byte {
	for {
		rest, isCode := bytes.CutPrefix(text, []byte("\x1b["))
		if rest = bytes.TrimLeft(rest, "0123456789;:"); !isCode || len(rest) == 0 || rest[0] != 'm' && rest[0] != 'K' {
			return text
		}
		text = rest[1:]
	}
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

func (m *matcher) markTrue(leaf int) {
	if m.truths[leaf] == query.Unknown {
		m.truths[leaf] = query.True
		m.truth = m.query.Root.Evaluate(m.truths)
	}
}

// recordMatch records a run that is a leaf's match, or one part of it.
func (m *matcher) recordMatch(leaf int, r *run) {
	if m.markTrue(leaf); !m.shows(leaf) {
		return
	}
	for list := r.earlier; list != nil; list = list.earlier {
		m.lines.add(leaf, list.hit)
	}
	m.lines.add(leaf, r.hit)
}
