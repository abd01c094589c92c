package verify

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/sigsearch/sigsearch/internal/retrieve/query"
)

// A group matches a proximity group, such as "lock spin_lock"~5. Each of its
// parts needs words of its own in the text, within a window of word positions.
//
// Parts can compete for a word, as lock and spin_lock do, so taking the nearest
// occurrence of each is not enough. The search goes back from the window's end,
// and tries another choice only where occurrences overlap. Most groups have no
// overlaps, and then it makes one choice for each part.
type group struct {
	parts  []part // distinct, in an order that does not depend on the one typed
	partOf []int  // for each sequence of the leaf

	// The state of one search.
	earliest int64
	chosen   []occurrence     // latest first
	failed   map[string]int64 // by the parts still missing, the latest end before which they did not fit
}

// A part is a word, or a run of words such as spin_lock.
type part struct {
	words   int64
	times   int     // that the group names it
	missing int     // of those, the ones not yet chosen in this search
	ends    []int64 // of its recent occurrences, ascending
}

// An occurrence is the positions of the first and the last word of a part.
type occurrence struct{ first, last int64 }

// mostFailures bounds the memory of a search.
const mostFailures = 1 << 16

func newGroup(q *query.Query, leaf query.Leaf) *group {
	sequences := slices.Clone(leaf.Sequences)
	slices.SortFunc(sequences, func(a, b []query.Element) int {
		return cmp.Or(len(b)-len(a), strings.Compare(q.DescribeSequence(a), q.DescribeSequence(b)))
	})
	sequences = slices.CompactFunc(sequences, slices.Equal)
	g := &group{parts: make([]part, len(sequences)), failed: map[string]int64{}}
	for _, sequence := range leaf.Sequences {
		i := slices.IndexFunc(sequences, func(other []query.Element) bool { return slices.Equal(other, sequence) })
		g.partOf = append(g.partOf, i)
		g.parts[i].words = int64(len(sequence))
		g.parts[i].times++
	}
	return g
}

// add notes that a sequence of the leaf ends at a position. Positions must not fall.
func (g *group) add(sequence int, position int64) {
	if p := &g.parts[g.partOf[sequence]]; len(p.ends) == 0 || p.ends[len(p.ends)-1] != position {
		p.ends = append(p.ends, position)
	}
}

// match returns the occurrences of a match that starts at earliest or later and
// ends at position, or none. They are valid until the next call. Once ctx has
// ended, it finds none.
func (g *group) match(ctx context.Context, earliest, position int64) []occurrence {
	for i := range g.parts {
		p := &g.parts[i]
		expired, _ := slices.BinarySearch(p.ends, earliest+p.words-1)
		p.ends, p.missing = slices.Delete(p.ends, 0, expired), p.times
	}
	g.earliest, g.chosen = earliest, g.chosen[:0]
	clear(g.failed)
	if !g.complete(ctx, position) {
		return nil
	}
	return g.chosen
}

// complete chooses occurrences of the missing parts that end at end or before.
func (g *group) complete(ctx context.Context, end int64) bool {
	var words int64
	latest := occurrence{last: -1}
	for i := range g.parts {
		if p := &g.parts[i]; p.missing > 0 {
			o, available := p.latest(end)
			if available < p.missing {
				return false
			}
			if words += p.words * int64(p.missing); o.last > latest.last {
				latest = o
			}
		}
	}
	if words == 0 {
		return true
	}
	if words > latest.last-g.earliest+1 || len(g.failed) > 0 && g.failed[g.state()] >= latest.last {
		return false
	}
	// A match whose next occurrence lies wholly before the latest one could as
	// well use the latest one. So only those that overlap it are worth a try.
	if len(g.chosen) == 0 {
		latest.first = end // the match must end here
	}
	for i := range g.parts {
		p := &g.parts[i]
		if p.missing == 0 {
			continue
		}
		if o, _ := p.latest(end); o.last >= latest.first {
			p.missing, g.chosen = p.missing-1, append(g.chosen, o)
			if g.complete(ctx, o.first-1) {
				return true
			}
			p.missing, g.chosen = p.missing+1, g.chosen[:len(g.chosen)-1]
			if ctx.Err() != nil {
				return false
			}
		}
	}
	if len(g.chosen) > 0 && len(g.failed) < mostFailures {
		g.failed[g.state()] = latest.last
	}
	return false
}

// latest returns the last occurrence that ends at end or before, and how many do.
func (p *part) latest(end int64) (_ occurrence, available int) {
	if available, _ = slices.BinarySearch(p.ends, end+1); available == 0 {
		return occurrence{}, 0
	}
	last := p.ends[available-1]
	return occurrence{last - p.words + 1, last}, available
}

// state encodes which parts are missing.
func (g *group) state() string {
	var state []byte
	for i := range g.parts {
		state = binary.AppendUvarint(state, uint64(g.parts[i].missing))
	}
	return string(state)
}
