package verify

import (
	"cmp"
	"slices"

	"github.com/sigsearch/sigsearch/internal/retrieve/query"
)

// A Span is a range of bytes in a text.
type Span struct{ Start, End int64 }

// A LineMatch is a matching line, known only by what matched on it.
type LineMatch struct {
	Line  int64 // how many line ends come before it
	Spans []Span
	merit
	// A large file is read again for its lines, and may have changed by then.
	first Span
	hash  uint64 // of the first hit's word
}

// A hit is the part of a leaf's match that lies on one line.
type hit struct {
	Span
	line int64
	leaf int
	word Span // the first of it
	hash uint64
}

// A lineCollector turns hits, which come nearly in order, into matching lines.
// It keeps only the lines that are wanted, however long the text.
type lineCollector struct {
	query   *query.Query
	active  bool
	keep    int
	weights []float64 // see [Task.LeafWeights]
	defined []int64   // see [Task.Definitions]

	hits   []hit
	truths []query.Truth
	spans  []Span
	count  int
	kept   []LineMatch

	// A matching line that is not kept may still be shown as context of one that is.
	context Context
	nearby  []LineMatch
	pruneAt int // the length of nearby at which to drop what cannot be shown
}

func (c *lineCollector) start(q *query.Query, task Task) {
	if c.query != q {
		c.query, c.truths = q, make([]query.Truth, len(q.Leaves))
	}
	c.weights, c.defined = task.LeafWeights, task.Definitions
	c.active, c.keep = task.Lines || q.OneLine, task.KeepLines
	c.hits, c.spans, c.count, c.kept = c.hits[:0], c.spans[:0], 0, c.kept[:0]
	c.context, c.nearby, c.pruneAt = task.Context, c.nearby[:0], 0
}

func (c *lineCollector) add(leaf int, h hit) {
	h.leaf = leaf
	c.hits = append(c.hits, h)
}

// flush finishes the lines before the given one, which can get no more hits.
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
		c.finishLine(rest[:n])
		rest = rest[n:]
	}
	c.hits = append(c.hits[:0], rest...)
}

// finishLine counts a line, given all its hits, and keeps it if it is among the best.
func (c *lineCollector) finishLine(hits []hit) {
	for _, h := range hits {
		c.truths[h.leaf] = query.True
	}
	holds := !c.query.OneLine || c.query.Root.Evaluate(c.truths) == query.True
	for _, h := range hits {
		c.truths[h.leaf] = query.False
	}
	if !holds {
		return
	}
	c.count++
	line := LineMatch{hits[0].line, nil, c.meritOf(hits), hits[0].word, hits[0].hash}
	if c.keep > 0 && c.context.Before+c.context.After > 0 {
		line.Spans = c.appendSpans(nil, hits)
		c.remember(line)
	}
	if c.makeRoom(line.merit) {
		first := len(c.spans)
		c.spans = c.appendSpans(c.spans, hits)
		line.Spans = c.spans[first:]
		c.kept = append(c.kept, line)
	}
}

// remember adds a line to nearby. Now and then it drops the earlier ones that
// are in the context neither of a kept line nor of one still to come.
func (c *lineCollector) remember(line LineMatch) {
	if len(c.nearby) >= c.pruneAt {
		c.nearby = slices.DeleteFunc(c.nearby, func(old LineMatch) bool {
			next, _ := slices.BinarySearchFunc(c.kept, old.Line, compareLine)
			return line.Line-old.Line > int64(c.context.Before) &&
				(next == len(c.kept) || c.kept[next].Line-old.Line > int64(c.context.Before)) &&
				(next == 0 || old.Line-c.kept[next-1].Line > int64(c.context.After))
		})
		c.pruneAt = 2*len(c.nearby) + 4
	}
	c.nearby = append(c.nearby, line)
}

func compareLine(match LineMatch, line int64) int { return cmp.Compare(match.Line, line) }

// appendSpans appends the spans of a line's hits, with those that overlap made one.
func (c *lineCollector) appendSpans(spans []Span, hits []hit) []Span {
	first := len(spans)
	for _, h := range hits {
		switch last := len(spans) - 1; {
		case c.query.Leaves[h.leaf].Negated:
		case last >= first && h.Start < spans[last].End:
			spans[last].End = max(spans[last].End, h.End)
		default:
			spans = append(spans, h.Span)
		}
	}
	return spans
}

func (c *lineCollector) finish() (count int, kept, nearby []LineMatch) {
	c.flush(1<<63 - 1)
	return c.count, c.kept, c.nearby
}
