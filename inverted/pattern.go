package inverted

import (
	"bytes"
	"iter"
	"slices"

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
// It reads only the groups of terms in which a match is possible. That is told by the prefix that a group's words
// share, and by the group's signature.
func (x *Index) Candidates(p Pattern) iter.Seq2[*Term, error] {
	return func(yield func(*Term, error) bool) {
		s := patternSearch{pattern: p, automaton: newAutomaton(p), term: Term{index: x}}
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
	// Most prefixes use up the edits. The rest of the pattern must then follow as it is, which signatures can test.
	const leastTail, mostTail = 3, 6
	withTail := []signature.Signature{groups} // by the tail's length, from one that is too short
	for length := leastTail; p.Edits > 0 && length <= min(len(p.Text), mostTail); length++ {
		set := slices.Clone(withTail[len(withTail)-1])
		if err := x.keepGroupsWith(p.Text[len(p.Text)-length:][:leastTail], set); err != nil {
			return nil, err
		}
		withTail = append(withTail, set)
	}
	records, err := x.data.Bytes(x.table+first*recordSize, (end-first)*recordSize)
	for n := first; len(records) > 0; n, records = n+1, records[recordSize:] {
		tail, ok := a.reaches(spanOf(records))
		if !ok || !withTail[min(max(tail-leastTail+1, 0), len(withTail)-1)].Has(n) {
			groups[n/64] &^= 1 << (n % 64)
		}
	}
	return groups, err
}

// A patternSearch finds the terms of a group that have a form that may match.
type patternSearch struct {
	pattern   Pattern
	automaton *automaton
	number    int // of the group
	group     group
	term      Term

	// Every word that starts with the term's first decisive bytes gets the same verdict. If that is no, the terms
	// that keep those bytes are not spelled out.
	decisive int
	verdict  bool
}

func (s *patternSearch) open(n int) error {
	s.number, s.term.Text, s.decisive, s.verdict = n, s.term.Text[:0], undecided, false
	return s.group.open(s.term.index, n)
}

// test judges a word, whose first known bytes decide nothing.
func (s *patternSearch) test(word []byte, known int) (verdict bool, decisive int) {
	text := s.pattern.Text
	switch {
	case !s.pattern.AnyStart || s.pattern.Edits > 0 || len(text) == 0:
		return s.automaton.run(word)
	case !s.pattern.AnyEnd:
		endsAlike := len(word) > 0 && word[len(word)-1] == text[len(text)-1] // which spares most calls
		return endsAlike && bytes.HasSuffix(word, text), undecided
	}
	for i, last := max(known, len(text)-1), text[len(text)-1]; i < len(word); i++ {
		if word[i] == last && word[i+1-len(text)] == text[0] && bytes.HasSuffix(word[:i+1], text) {
			return true, i + 1
		}
	}
	return false, undecided
}

// next moves to the next such term.
func (s *patternSearch) next() bool {
	g, t := &s.group, &s.term
	for {
		if !s.verdict && s.decisive != undecided {
			g.skip(s.decisive)
		}
		if !g.next() {
			return false
		}
		spelled := s.verdict || g.kept < s.decisive
		if spelled && !g.spell(t) {
			return false
		}
		if g.kept < s.decisive {
			s.verdict, s.decisive = s.test(t.Text, g.kept)
		}
		if g.forms == g.at && s.verdict || g.forms < g.at && s.acceptsForm() {
			g.describe(t)
			return spelled || s.spellAgain()
		}
	}
}

func (s *patternSearch) acceptsForm() bool {
	g, t := &s.group, &s.term
	for d := store.NewDecoder(g.data[g.forms:g.at]); d.More(); {
		kept, added := d.Int(), d.Field()
		verdict := s.verdict
		if kept < s.decisive {
			kept = min(kept, len(t.Text))
			t.word = append(append(t.word[:0], t.Text[:kept]...), added...)
			verdict, _ = s.test(t.word, kept)
		}
		if verdict {
			return true
		}
	}
	return false
}

// spellAgain sets the text of the current term, from the start of its group.
func (s *patternSearch) spellAgain() bool {
	var g group
	ok := g.open(s.term.index, s.number) == nil
	for ok && g.at < s.group.at {
		ok = g.next() && g.spell(&s.term)
	}
	s.group.failed = !ok
	return ok
}
