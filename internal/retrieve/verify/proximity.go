package verify

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"
	"sort"
	"strings"

	"github.com/sigsearch/sigsearch/internal/retrieve/query"
)

// A group matches a proximity group, such as "lock spin_lock"~5. Each of its
// parts needs words of its own in the text, within a window of words.
//
// Parts can compete for a word, as lock and spin_lock do, and the nearest occurrence
// of a part may lie in a long reading of an ambiguity that is better passed by a short
// one. So taking the nearest of each is not enough. The search goes back from the
// window's end, and tries another choice only in those two cases. Mostly it makes one
// choice for each part.
type group struct {
	parts   []part // distinct, in an order that does not depend on the one typed
	window  int64  // the most words that a match can span
	oneLine bool

	// The state of one search.
	line   int64
	chosen []*run           // latest first
	failed map[string]int64 // by the parts still missing and where the search stood, the most room that was too little
}

// A part is a word, or a run of words such as spin_lock.
type part struct {
	words   int64
	times   int   // that the group names it
	missing int   // of those, the ones not yet chosen in this search
	found   []run // its recent occurrences, in the order of their last words
}

// These bound the memory of a search, and of the occurrences of a part.
const (
	mostFailures = 1 << 16
	mostFound    = 1 << 13
)

// newGroup returns the group of a leaf, and the sequence of each of its parts.
func newGroup(q *query.Query, leaf query.Leaf) (*group, [][]query.Element) {
	sequences := slices.Clone(leaf.Sequences)
	slices.SortFunc(sequences, func(a, b []query.Element) int {
		return cmp.Or(len(b)-len(a), strings.Compare(q.DescribeSequence(a), q.DescribeSequence(b)))
	})
	sequences = slices.CompactFunc(sequences, slices.Equal)
	g := &group{window: int64(leaf.Words() + leaf.Slop), oneLine: q.OneLine, failed: map[string]int64{}}
	g.parts = make([]part, len(sequences))
	for _, sequence := range leaf.Sequences {
		i := slices.IndexFunc(sequences, func(other []query.Element) bool { return slices.Equal(other, sequence) })
		g.parts[i].words = int64(len(sequence))
		g.parts[i].times++
	}
	return g, sequences
}

// add notes an occurrence of a part, which ends in the latest word.
func (g *group) add(part int, r *run) {
	p, expired := &g.parts[part], 0
	for expired < len(p.found) && p.found[expired].last.exit < r.last.entry-g.window {
		expired++
	}
	if expired == len(p.found) {
		p.found = append(p.found[:0], *r)
	} else {
		p.found = append(p.found[max(expired, len(p.found)-mostFound):], *r)
	}
}

// match returns the occurrences of a match that ends in the latest word, or none.
// They are valid until the next call. Once ctx has ended, it finds none.
func (g *group) match(ctx context.Context, w *textWord) []*run {
	for i := range g.parts {
		g.parts[i].missing = g.parts[i].times
	}
	g.line, g.chosen = w.line, g.chosen[:0]
	clear(g.failed)
	for i := range g.parts {
		p := &g.parts[i]
		for j := len(p.found) - 1; j >= 0 && p.found[j].last.serial == w.serial; j-- {
			if g.choose(ctx, p, &p.found[j], g.window) {
				return g.chosen
			}
		}
	}
	return nil
}

// choose takes an occurrence of a part, and reports whether the missing parts then fit
// before it. Together they may take room words. If they do not fit, it is put back.
func (g *group) choose(ctx context.Context, p *part, r *run, room int64) bool {
	if room < p.words || g.oneLine && r.line != g.line {
		return false
	}
	p.missing, g.chosen = p.missing-1, append(g.chosen, r)
	if g.complete(ctx, &r.first, room-p.words) {
		return true
	}
	p.missing, g.chosen = p.missing+1, g.chosen[:len(g.chosen)-1]
	return false
}

// complete chooses occurrences of the missing parts among the room words before next.
func (g *group) complete(ctx context.Context, next *place, room int64) bool {
	var words int64
	for i := range g.parts {
		if p := &g.parts[i]; p.missing > 0 {
			if words += p.words * int64(p.missing); len(p.within(next, room)) < p.missing {
				return false
			}
		}
	}
	if words == 0 {
		return true
	}
	if words > room || len(g.failed) > 0 && g.failed[g.state(next)] >= room || ctx.Err() != nil {
		return false
	}
	// A match whose next occurrence lies wholly before a direct one could as well use
	// the direct one. So only those that end in or after the latest direct one are worth a try.
	earliest := g.latestDirect(next, room)
	for i := range g.parts {
		if p := &g.parts[i]; p.missing > 0 && g.tryPart(ctx, p, next, earliest, room, room-words) {
			return true
		}
	}
	if len(g.chosen) > 1 && len(g.failed) < mostFailures {
		g.failed[g.state(next)] = room
	}
	return false
}

// latestDirect returns the serial at which the latest direct occurrence of a missing part starts, or 0.
func (g *group) latestDirect(next *place, room int64) (serial int64) {
	for i := range g.parts {
		if p := &g.parts[i]; p.missing > 0 {
			found := p.within(next, room)
			for j := len(found) - 1; j >= 0 && found[j].last.serial > serial; j-- {
				if p.isDirect(&found[j]) {
					serial = max(serial, found[j].first.serial)
					break
				}
			}
		}
	}
	return serial
}

// tryPart tries as the one before next each occurrence of a part that ends at the serial
// earliest or later, and leaves at most slop words between them.
func (g *group) tryPart(ctx context.Context, p *part, next *place, earliest, room, slop int64) bool {
	found, triedDirect := p.within(next, room), false
	for j := len(found) - 1; j >= 0 && found[j].last.serial >= earliest; j-- {
		r := &found[j]
		if p.isDirect(r) {
			if triedDirect {
				continue
			}
			triedDirect = true
		}
		if gap := r.last.gapTo(next); gap >= 0 && gap <= slop && g.choose(ctx, p, r, room-gap) {
			return true
		}
	}
	return false
}

// within returns the occurrences that come before next and may be among the room words before it.
func (p *part) within(next *place, room int64) []run {
	found := p.found[:sort.Search(len(p.found), func(i int) bool { return p.found[i].last.serial >= next.serial })]
	return found[sort.Search(len(found), func(i int) bool { return next.entry-found[i].last.exit+p.words <= room }):]
}

// isDirect reports whether an occurrence lies on the shortest way through the text, whatever comes before and after.
func (p *part) isDirect(r *run) bool {
	return !r.first.ambiguous && !r.last.ambiguous && r.last.exit-r.first.entry == p.words
}

// state encodes which parts are missing before a word.
func (g *group) state(next *place) string {
	state := binary.AppendVarint(nil, next.serial)
	for i := range g.parts {
		state = binary.AppendUvarint(state, uint64(g.parts[i].missing))
	}
	return string(state)
}
