package inverted

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/sigsearch/sigsearch/signature"
)

// A Pattern describes some words, in UTF-8.
type Pattern struct {
	Text             []byte
	AnyStart, AnyEnd bool // anything may stand before Text, or after it
	// Edits is how many characters may be added, removed, replaced or swapped with their neighbours.
	Edits int
}

// isInner reports whether the text must occur as it is, but not at the start.
func (p Pattern) isInner() bool { return p.AnyStart && p.Edits == 0 && len(p.Text) > 0 }

// Candidates yields the terms that have a form matching a pattern, and a few others, in order. Each is valid until
// the next. As with any stemmer, each form must have the first byte of its term.
//
// It reads only the groups of terms in which a match is possible. That is told by the prefix that a group's words
// share, and by the group's signature.
func (x *Index) Candidates(p Pattern) iter.Seq2[*Term, error] {
	return func(yield func(*Term, error) bool) {
		s := newPatternSearch(x, p)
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
	case p.isInner():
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
	var last struct { // the verdict on the group before, which many share
		start  uint64 // the first bytes of its key
		length int    // of those, if they alone gave the verdict
		ok     bool
	}
	last.length = undecided
	for n := first; len(records) > 0; n, records = n+1, records[recordSize:] {
		prefix, low, high := spanOf(records)
		key, tail := binary.BigEndian.Uint64(records), 0
		if len(prefix) < last.length || (key^last.start)>>(64-8*last.length) != 0 {
			tail, last.length, last.ok = a.reaches(prefix, low, high)
			last.start = key
		}
		if !last.ok || !withTail[min(max(tail-leastTail+1, 0), len(withTail)-1)].Has(n) {
			groups[n/64] &^= 1 << (n % 64)
		}
	}
	return groups, err
}
