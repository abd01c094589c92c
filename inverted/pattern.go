package inverted

import (
	"iter"

	"github.com/sigsearch/sigsearch/internal/store"

	"github.com/sigsearch/sigsearch/signature"
)

// A Pattern describes some words, in UTF-8.
type Pattern struct {
	Text             []byte
	AnyStart, AnyEnd bool // anything may stand before Text, or after it
	// Edits is how many characters may be added, removed, replaced or swapped with their neighbours.
	Edits int
}

// Candidates yields the terms that have a form matching a pattern, and a few others, in order. Each is valid until
// the next. As with any stemmer, each form must have the first byte of its term.
//
// It reads only the groups of terms in which a match is possible. If the pattern's start is fixed, that is told by
// the prefix that a group's words share. If not, it is told by the group's signature.
func (x *Index) Candidates(p Pattern) iter.Seq2[*Term, error] {
	return func(yield func(*Term, error) bool) {
		s := patternSearch{automaton: newAutomaton(p), term: Term{index: x}}
		groups, err := x.chooseGroups(p, s.automaton)
		for n := range groups.Bits() {
			if err == nil {
				err = s.open(n)
			}
			for err == nil && s.next() {
				if !yield(&s.term, nil) {
					return
				}
			}
			if err == nil {
				err = s.group.err()
			}
		}
		if err != nil {
			yield(nil, err)
		}
	}
}

// chooseGroups returns the set of the groups that may have a word matching a pattern.
func (x *Index) chooseGroups(p Pattern, a *automaton) (groups signature.Signature, err error) {
	first, end := 0, x.groups
	if !p.AnyStart && p.Edits == 0 && len(p.Text) > 0 && x.groups > 0 {
		if first, err = x.findGroup(string(p.Text[:1])); err != nil {
			return nil, err
		}
		if p.Text[0] < 0xff {
			if end, err = x.findGroup(string([]byte{p.Text[0] + 1})); err != nil {
				return nil, err
			}
			end++
		}
	}
	groups = signature.New(x.groups)
	for n := first; n < end; n++ {
		groups.Set(n)
	}
	switch {
	case x.version1 || first >= end:
		return groups, nil
	case p.AnyStart && p.Edits == 0:
		return groups, x.keepGroupsWith(p.Text, groups)
	}
	records, err := x.data.Bytes(x.table+first*recordSize, (end-first)*recordSize)
	for n := first; len(records) > 0; n, records = n+1, records[recordSize:] {
		if !a.reaches(spanOf(records)) {
			groups[n/64] &^= 1 << (n % 64)
		}
	}
	return groups, err
}

// A patternSearch finds the terms of a group that an automaton accepts a form of.
type patternSearch struct {
	automaton *automaton
	group     group
	term      Term
	dead      int // the length of the term's dead prefix
}

func (s *patternSearch) open(n int) error {
	s.term.Text, s.dead = s.term.Text[:0], alive
	return s.group.open(s.term.index, n)
}

// next moves to the next such term.
func (s *patternSearch) next() bool {
	g, t := &s.group, &s.term
	for g.next() {
		if g.kept > len(t.Text) {
			g.failed = true
			break
		}
		t.Text = append(t.Text[:g.kept], g.added()...)
		accepted := false
		if g.kept < s.dead {
			accepted, s.dead = s.automaton.run(t.Text)
		}
		if g.forms < g.at {
			accepted = s.acceptsForm()
		}
		if accepted {
			g.describe(t)
			return true
		}
	}
	return false
}

func (s *patternSearch) acceptsForm() bool {
	g, t := &s.group, &s.term
	for d := store.NewDecoder(g.data[g.forms:g.at]); d.More(); {
		kept, added := min(d.Int(), len(t.Text)), d.Field()
		if kept >= s.dead {
			continue
		}
		t.word = append(append(t.word[:0], t.Text[:kept]...), added...)
		if accepted, _ := s.automaton.run(t.word); accepted {
			return true
		}
	}
	return false
}
