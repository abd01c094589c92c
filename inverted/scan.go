package inverted

import (
	"bytes"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/internal/store"
)

// A patternSearch finds the terms of a group that have a form that may match. Most terms are far from matching, and
// are passed in a tight loop that knows only their usual stored form. Each term at which it stops is tested in full.
type patternSearch struct {
	pattern   Pattern
	automaton *automaton // nil for an inner pattern
	group     group
	term      Term
	spelling  [mostDepth + 1 + mostAdded]byte // the memory of the term's text, unless that is longer

	// Every word that starts with the term's first decisive bytes gets the same verdict.
	// For an inner pattern, that is whether the word has the text anywhere.
	decisive int
	verdict  bool
}

// The most bytes that a term which is passed may add to the one before, and that its forms may take.
const (
	mostAdded = 16
	mostForms = 31
)

func newPatternSearch(x *Index, p Pattern) *patternSearch {
	s := &patternSearch{pattern: p, term: Term{index: x}}
	if !p.isInner() {
		s.automaton = newAutomaton(p)
	}
	return s
}

func (s *patternSearch) open(n int) error {
	s.term.Text, s.decisive, s.verdict = s.spelling[:0], undecided, false
	g := &s.group
	err := g.open(s.term.index, n)
	if s.automaton == nil && bytes.IndexByte(g.data, s.pattern.Text[0]) < 0 {
		g.at = len(g.data)
	}
	return err
}

// next moves to the next such term.
func (s *patternSearch) next() bool {
	g, t := &s.group, &s.term
	for {
		if !s.verdict {
			s.passMisses()
		}
		if !g.next() || !g.spell(t) {
			return false
		}
		if g.kept < s.decisive {
			s.verdict, s.decisive = s.test(t.Text, g.kept)
		}
		if g.forms == g.at && s.verdict && s.endsRightly(t.Text) || g.forms < g.at && s.acceptsForm() {
			g.describe(t)
			return true
		}
	}
}

// test judges a word, whose first known bytes decide nothing.
func (s *patternSearch) test(word []byte, known int) (verdict bool, decisive int) {
	if s.automaton != nil {
		return s.automaton.run(word)
	}
	text := s.pattern.Text
	for i, last := max(known, len(text)-1), text[len(text)-1]; i < len(word); i++ {
		if word[i] == last && word[i+1-len(text)] == text[0] && bytes.HasSuffix(word[:i+1], text) {
			return true, i + 1
		}
	}
	return false, undecided
}

// endsRightly completes the test of a word that has the verdict yes.
func (s *patternSearch) endsRightly(word []byte) bool {
	return s.automaton != nil || s.pattern.AnyEnd || bytes.HasSuffix(word, s.pattern.Text)
}

func (s *patternSearch) acceptsForm() bool {
	g, t := &s.group, &s.term
	for d := store.NewDecoder(g.data[g.forms:g.at]); d.More(); {
		kept := min(d.Int(), len(t.Text))
		t.word = append(append(t.word[:0], t.Text[:kept]...), d.Field()...)
		verdict := s.verdict
		if kept < s.decisive {
			verdict, _ = s.test(t.word, kept)
		}
		if verdict && s.endsRightly(t.word) {
			return true
		}
	}
	return false
}

// passMisses passes terms that cannot match, after one with the verdict no. It may stop early.
func (s *patternSearch) passMisses() {
	g, t := &s.group, &s.term
	if g.leastLong == 0 || cap(t.Text) != len(s.spelling) || len(t.Text) > mostDepth {
		return
	}
	if s.automaton != nil {
		s.pass(len(g.data))
	} else if place := s.nextEnd(); place >= 0 {
		s.pass(place)
	} else {
		g.at = len(g.data)
	}
}

// nextEnd returns a place in the rest of the group before which no term that can be passed has the end of an inner
// pattern's text, or -1 if no term at all has. That end is a stored byte, after either the byte before it or the
// length of what an edit appends.
func (s *patternSearch) nextEnd() (place int) {
	data, text := s.group.data, s.pattern.Text
	place = -1
	for from := s.group.at; from < len(data); from = place + 1 {
		found := bytes.IndexByte(data[from:], text[len(text)-1])
		if found < 0 {
			break
		}
		place = from + found
		if before := data[place-1]; len(text) == 1 || before <= mostForms || before == text[len(text)-2] {
			break
		}
	}
	return place
}

// pass passes terms that end before a place, and that the automaton, if any, rejects in all their forms.
func (s *patternSearch) pass(place int) {
	g, a := &s.group, s.automaton
	data, at, length := g.data, g.at, len(s.term.Text)
	dead := undecided // the length of the term's prefix after which nothing matches
	if a != nil {
		var accepted bool
		if accepted, dead = a.run(s.term.Text); accepted {
			return
		}
		a.depth, s.decisive = 0, undecided // the states will be those of another word
	}
	var last [2 + mostAdded + 3]byte // a term up to the length of its forms
	for at < len(data) {
		stored := &last
		if at+len(last) <= len(data) {
			stored = (*[len(last)]byte)(data[at:])
		} else {
			copy(last[:], data[at:])
		}
		kept, added := int(stored[0]), int(stored[1])
		if added > mostAdded || kept > length || kept+added > mostDepth {
			break
		}
		size, forms := int(stored[2+added]), 3+added
		if size >= 0x80 {
			if size, forms = size&0x7f|int(stored[forms])<<7, forms+1; size >= 0x4000 {
				break
			}
		}
		formsSize := int(stored[forms]) & -(size & 1)
		forms += at + size&1
		if formsSize > mostForms || forms+formsSize > place {
			break
		}
		if a != nil {
			if kept < dead {
				if dead = a.extend(kept, stored[2:2+added]); dead == mayMatch {
					break
				}
			}
			if formsSize > 0 && !a.rejectsForms(data[forms:forms+formsSize], kept+added, dead) {
				break
			}
		}
		*(*[mostAdded]byte)(s.spelling[kept:]) = [mostAdded]byte(stored[2:])
		at, length = forms+formsSize, kept+added
		g.pass(size / 2)
	}
	g.at, s.term.Text = at, s.spelling[:length]
}

// mayMatch is what [automaton.extend] returns for a word that it cannot reject.
const mayMatch = -1

// extend sets the states of a word that keeps some bytes of the last one, and adds others. It returns the length
// of the word's decisive prefix, or mayMatch.
func (a *automaton) extend(kept int, added []byte) (decisive int) {
	for _, b := range added {
		if b >= utf8.RuneSelf {
			return mayMatch
		}
		kept++
		if a.step(&a.states[kept], &a.states[kept-1], a.masks[b]); a.states[kept].within2 == 0 {
			return kept
		}
	}
	if a.states[kept].within2&a.final != 0 {
		return mayMatch
	}
	return undecided
}

// rejectsForms reports whether none of the stored forms of the last word can match. That has some length, and a
// decisive prefix after which nothing matches.
func (a *automaton) rejectsForms(forms []byte, length, decisive int) bool {
	for len(forms) >= 2 {
		kept, end := int(forms[0]), 2+int(forms[1])
		if kept > length || end > len(forms) {
			return false
		}
		if kept < decisive {
			s := a.states[kept]
			for i := 2; i < end && s.within2 != 0; i++ {
				if forms[i] >= utf8.RuneSelf {
					return false
				}
				a.step(&s, &s, a.masks[forms[i]])
			}
			if s.within2&a.final != 0 {
				return false
			}
		}
		forms = forms[end:]
	}
	return true
}
