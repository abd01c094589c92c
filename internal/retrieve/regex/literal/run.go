package literal

import (
	"math"
	"regexp/syntax"
	"unicode"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/internal/retrieve/regex/pattern"
)

// maxRun caps the length of a run, and with it the bytes that a false alarm reads in vain.
const maxRun = 128

// A ByteSet is a set of ASCII bytes, and of all the other bytes or none.
type ByteSet struct {
	ascii    [2]uint64
	nonASCII bool
}

// Has reports whether b is in s.
func (s *ByteSet) Has(b byte) bool {
	if b >= utf8.RuneSelf {
		return s.nonASCII
	}
	return s.ascii[b/64]>>(b%64)&1 != 0
}

func (s *ByteSet) addRunes(runes pattern.Set) {
	for ; len(runes) > 0 && runes[0] < utf8.RuneSelf; runes = runes[2:] {
		for r := runes[0]; r <= min(runes[1], utf8.RuneSelf-1); r++ {
			s.ascii[r/64] |= 1 << (r % 64)
		}
		s.nonASCII = s.nonASCII || runes[1] >= utf8.RuneSelf
	}
	s.nonASCII = s.nonASCII || len(runes) > 0
}

func (s ByteSet) union(t ByteSet) ByteSet {
	return ByteSet{[2]uint64{s.ascii[0] | t.ascii[0], s.ascii[1] | t.ascii[1]}, s.nonASCII || t.nonASCII}
}

// Bytes returns the bytes that a match of tree may hold.
func Bytes(tree *syntax.Regexp) ByteSet {
	whole, _ := runsOf(tree)
	return whole.bytes
}

// A run stands for at least length bytes of a set in a row, which is all that a pattern without literals, such as
// [0-9a-f]{40}, may have to search for.
type run struct {
	bytes  ByteSet
	length int
}

func (r run) then(next run) run {
	return run{r.bytes.union(next.bytes), min(r.length+next.length, maxRun)}
}
func (r run) or(other run) run { return run{r.bytes.union(other.bytes), min(r.length, other.length)} }

// share guesses the share of a text's positions at which the run starts.
func (r run) share() float64 {
	if r.length == 0 {
		return 1
	}
	first := 0.001
	for b := range byte(utf8.RuneSelf) {
		if r.bytes.Has(b) && (b >= ' ' || b == '\t') {
			first += frequency(b, false)
		}
	}
	// Like follows like in a text, so each further byte is much likelier than the first.
	first = min(first, 0.9)
	return first * math.Pow(first, 0.5*float64(r.length-1))
}

// runsOf returns the run that each match of node is as a whole, and the rarest run that each match holds.
func runsOf(node *syntax.Regexp) (whole, rarest run) {
	switch node.Op {
	case syntax.OpLiteral:
		for _, r := range node.Rune {
			whole.bytes.addRunes(pattern.Set{r, r})
			if node.Flags&syntax.FoldCase != 0 {
				for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
					whole.bytes.addRunes(pattern.Set{other, other})
				}
			}
		}
		whole.length = min(len(node.Rune), maxRun)
	case syntax.OpCharClass:
		whole.bytes.addRunes(node.Rune)
		whole.length = 1
	case syntax.OpCapture:
		return runsOf(node.Sub[0])
	case syntax.OpConcat:
		return runsOfSequence(node.Sub)
	case syntax.OpAlternate:
		whole, rarest = runsOf(node.Sub[0])
		for _, sub := range node.Sub[1:] {
			w, r := runsOf(sub)
			whole, rarest = whole.or(w), rarest.or(r)
		}
		return whole, rarest
	case syntax.OpStar, syntax.OpPlus, syntax.OpQuest, syntax.OpRepeat:
		whole, rarest = runsOf(node.Sub[0])
		whole.length = min(whole.length*min(node.Min, maxRun), maxRun)
		if node.Min > 0 && rarest.share() < whole.share() {
			return whole, rarest
		}
	}
	return whole, whole
}

// runsOfSequence weighs each node by itself, and together with the neighbours before it that have the same bytes.
func runsOfSequence(nodes []*syntax.Regexp) (whole, rarest run) {
	var alike run
	least := 1.0
	consider := func(r run) {
		if share := r.share(); share < least {
			rarest, least = r, share
		}
	}
	for _, node := range nodes {
		w, r := runsOf(node)
		if w.bytes != alike.bytes {
			alike = run{}
		}
		whole, alike = whole.then(w), alike.then(w)
		if consider(r); alike != r {
			consider(alike)
		}
	}
	consider(whole)
	return whole, rarest
}

// Index returns where the first run in text starts, or -1. It tests the last byte of a place first, so that a
// byte outside the set rules out all the places that cover it.
func (r *run) Index(text []byte) (at int, gaveUp bool) {
	for start, checked := 0, 0; start+r.length <= len(text); {
		end := start + r.length
		i := end
		for i > checked && r.bytes.Has(text[i-1]) {
			i--
		}
		if i == checked {
			return start, false
		}
		start, checked = i, end
	}
	return -1, false
}
