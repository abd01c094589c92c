package inverted

import (
	"encoding/binary"
	"iter"
	"slices"

	"github.com/sigsearch/sigsearch/internal/cpu/bitset"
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
	bitset.AddRange(groups, bitset.Full(x.groups), first, max(first, end))
	switch {
	case x.version1 || first >= end:
		return groups, nil
	case p.isInner():
		return groups, x.keepGroupsWith(p.Text, groups)
	}
	tails, err := x.groupsByTail(p, groups)
	if err != nil {
		return nil, err
	}
	records, err := x.data.Bytes(x.table+first*recordSize, (end-first)*recordSize)
	// Neighbours share a start that has used up the edits, and so tells which of them are worth testing.
	start, length, worthTesting := uint64(0), undecided, signature.Signature(nil)
	for n := first; len(records) > 0; n, records = n+1, records[recordSize:] {
		prefix, low, high := spanOf(records)
		key := binary.BigEndian.Uint64(records)
		shares := len(prefix) >= length && (key^start)>>(64-8*length) == 0
		ok := !shares || worthTesting != nil && worthTesting.Has(n)
		if ok {
			var tail int
			tail, ok = a.reaches(prefix, low, high)
			ok = ok && tails.groupsWith(tail).Has(n)
		}
		if !shares {
			start, worthTesting = key, nil
			if length = a.narrowsAt(leastTail); length != undecided && a.states[length].within2 != 0 {
				worthTesting = tails.groupsWith(a.tail(&a.states[length]))
			}
		}
		if !ok {
			groups[n/64] &^= 1 << (n % 64)
		}
	}
	return groups, err
}

// Most prefixes use up the edits. The rest of the pattern, its tail, must then follow as it is, which signatures
// can test.
const leastTail, mostTail = 3, 6

// tailSets are the groups that may have each tail of a pattern, from one that is too short to test.
type tailSets []signature.Signature

func (t tailSets) groupsWith(tail int) signature.Signature {
	return t[min(max(tail-leastTail+1, 0), len(t)-1)]
}

func (x *Index) groupsByTail(p Pattern, groups signature.Signature) (tailSets, error) {
	tails := tailSets{groups}
	for length := leastTail; p.Edits > 0 && length <= min(len(p.Text), mostTail); length++ {
		set := slices.Clone(tails[len(tails)-1])
		if err := x.keepGroupsWith(p.Text[len(p.Text)-length:][:leastTail], set); err != nil {
			return nil, err
		}
		tails = append(tails, set)
	}
	return tails, nil
}
