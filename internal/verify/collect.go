package verify

import (
	"cmp"
	"slices"

	"github.com/sigsearch/sigsearch/internal/query"
)

// A Span is a range of bytes in a text.
type Span struct{ Start, End int64 }

// A LineMatch is a matching line, known only by what matched on it.
type LineMatch struct {
	Line  int64 // how many line ends come before it
	Spans []Span
	worth int
	// A large file is read again for its lines, and may have changed by then.
	first Span
	sum   uint64 // of the first hit's word
}

type hit struct {
	Span
	line int64
	leaf int
	word Span // the first of it
	sum  uint64
}

// A lineCollector turns hits, which come nearly in order, into matching lines.
// It keeps only the lines that are wanted, however long the text.
type lineCollector struct {
	query  *query.Query
	active bool
	keep   int
	worths []int // of each leaf

	hits   []hit
	truths []query.Truth
	spans  []Span
	count  int
	kept   []LineMatch
}

func (c *lineCollector) start(q *query.Query, task Task) {
	if c.query != q {
		c.query, c.truths, c.worths = q, make([]query.Truth, len(q.Leaves)), make([]int, len(q.Leaves))
		for i, leaf := range q.Leaves {
			c.worths[i] = len(q.Leaves)
			if atom, simple := leaf.Simple(); simple && q.Atoms[atom].Stop {
				c.worths[i] = 1
			}
		}
	}
	c.active, c.keep = task.Lines || q.OneLine, task.KeepLines
	c.hits, c.spans, c.count, c.kept = c.hits[:0], c.spans[:0], 0, c.kept[:0]
}

func (c *lineCollector) add(h hit) { c.hits = append(c.hits, h) }

// flush settles the lines before the given one.
func (c *lineCollector) flush(openLine int64) {
	if len(c.hits) == 0 || c.hits[0].line >= openLine && c.hits[len(c.hits)-1].line >= openLine {
		return // nothing to gain, and a very long line must not be sorted again and again
	}
	slices.SortFunc(c.hits, func(a, b hit) int { return cmp.Compare(a.Start, b.Start) })
	rest := c.hits
	for len(rest) > 0 && rest[0].line < openLine {
		n := 1
		for n < len(rest) && rest[n].line == rest[0].line {
			n++
		}
		c.settle(rest[:n])
		rest = rest[n:]
	}
	c.hits = append(c.hits[:0], rest...)
}

func (c *lineCollector) settle(hits []hit) {
	worth := 0
	for _, h := range hits {
		if c.truths[h.leaf] == query.False && !c.query.Leaves[h.leaf].Negated {
			worth += c.worths[h.leaf]
		}
		c.truths[h.leaf] = query.True
	}
	holds := !c.query.OneLine || c.query.Root.Evaluate(c.truths) == query.True
	for _, h := range hits {
		c.truths[h.leaf] = query.False
	}
	if !holds {
		return
	}
	if c.count++; c.makeRoom(worth) {
		c.kept = append(c.kept, LineMatch{hits[0].line, c.join(hits), worth, hits[0].word, hits[0].sum})
	}
}

// makeRoom reports whether a line is among the best so far: those with the most
// parts of the query, and of those the first.
func (c *lineCollector) makeRoom(worth int) bool {
	if c.keep < 0 || len(c.kept) < c.keep {
		return true
	}
	worst := -1
	for i, line := range c.kept {
		if line.worth < worth && (worst < 0 || line.worth <= c.kept[worst].worth) {
			worst = i
		}
	}
	if worst >= 0 {
		c.kept = slices.Delete(c.kept, worst, worst+1)
	}
	return worst >= 0
}

// join returns the spans of a line's hits, with those that overlap made one.
func (c *lineCollector) join(hits []hit) []Span {
	first := len(c.spans)
	for _, h := range hits {
		switch last := len(c.spans) - 1; {
		case c.query.Leaves[h.leaf].Negated:
		case last >= first && h.Start < c.spans[last].End:
			c.spans[last].End = max(c.spans[last].End, h.End)
		default:
			c.spans = append(c.spans, h.Span)
		}
	}
	return c.spans[first:]
}

func (c *lineCollector) finish() (count int, kept []LineMatch) {
	c.flush(1<<63 - 1)
	return c.count, c.kept
}
