package inverted

import (
	"math"
	"math/bits"
	"unicode/utf8"
)

const (
	mostEdits = 2
	// mostSymbols is how many characters of a pattern are compared, as each takes a bit of a state.
	mostSymbols = 60
	// mostDepth is how many bytes of a word are compared.
	mostDepth = 127
	// undecided is the length of a word's decisive prefix if it has none.
	undecided = math.MaxInt
)

// An automaton accepts the words that may match a [Pattern]. It is the nondeterministic one of Wu and Manber, "Fast
// text searching allowing errors", with swaps. It knows a character only by its last byte, and gives up on very long
// words and patterns, so it accepts a few words too many.
//
// It keeps its state after each byte of the last word, as the next word of a dictionary starts with most of them.
type automaton struct {
	symbols []byte      // the pattern's characters
	masks   [256]uint64 // for each symbol, bit i+1 is set if it is symbols[i]
	final   uint64      // the bit of the whole pattern
	loops   uint64      // the bits that any character keeps

	word   [mostDepth]byte
	depth  int // how much of word has states
	states [mostDepth + 1]state
}

// A state has bit i set in withinN if what was read is the pattern's first i characters, but for N edits or fewer.
// In swapN the bit is set if the next character could complete a swap with that result.
type state struct{ within0, within1, within2, swap1, swap2 uint64 }

func newAutomaton(p Pattern) *automaton {
	a := new(automaton)
	for i, symbol := range p.Text {
		if !endsCharacter(p.Text, i) {
			continue
		}
		if len(a.symbols) == mostSymbols {
			p.AnyEnd = true
			break
		}
		a.symbols = append(a.symbols, symbol)
		a.masks[symbol] |= 1 << len(a.symbols)
	}
	if a.final = 1 << len(a.symbols); p.AnyEnd {
		a.loops = a.final
	}
	if p.AnyStart {
		a.loops |= 1
	}
	// A pattern that allows fewer edits starts as if it had used the others.
	all := 2*a.final - 1
	switch {
	case p.Edits <= 0:
		a.states[0] = state{within2: 1}
	case p.Edits == 1:
		a.states[0] = state{within1: 1, within2: 0b11 & all}
	case p.Edits == mostEdits:
		a.states[0] = state{within0: 1, within1: 0b11 & all, within2: 0b111 & all}
	default:
		a.states[0], a.loops = state{within2: a.final}, a.final
	}
	return a
}

// endsCharacter reports whether a byte of UTF-8 is the last of its character. It looks at no later byte.
func endsCharacter(text []byte, i int) bool {
	switch {
	case text[i] < utf8.RuneSelf:
		return true
	case utf8.RuneStart(text[i]):
		return false
	}
	return i >= 1 && text[i-1]&0xe0 == 0xc0 || i >= 2 && text[i-2]&0xf0 == 0xe0 || i >= 3 && text[i-3] >= 0xf0
}

// step sets to to the state that follows another after a symbol with some mask.
func (a *automaton) step(to, from *state, mask uint64) {
	loops, all := a.loops, 2*a.final-1
	zero, one, two := from.within0, from.within1, from.within2
	// The terms are a match, a loop, a character too many, one replaced, one missing, and a swap.
	newZero := zero<<1&mask | zero&loops
	newOne := (one<<1&mask | one&loops | zero | zero<<1 | newZero<<1 | from.swap1&(mask<<1)) & all
	to.within2 = (two<<1&mask | two&loops | one | one<<1 | newOne<<1 | from.swap2&(mask<<1)) & all
	to.within0, to.within1, to.swap1, to.swap2 = newZero, newOne, zero<<2&mask, one<<2&mask
}

// run reads a word. It returns whether the word may match, and the length of its decisive prefix: one after which
// nothing can change that.
func (a *automaton) run(word []byte) (accepted bool, decisive int) {
	end, i := min(len(word), mostDepth), 0
	for known := min(end, a.depth); i < known && a.word[i] == word[i]; {
		i++
	}
	done := a.final & a.loops
	for ; i < end && a.states[i].within2 != 0 && a.states[i].within2&done == 0; i++ {
		if a.word[i] = word[i]; word[i] < utf8.RuneSelf || endsCharacter(word, i) {
			a.step(&a.states[i+1], &a.states[i], a.masks[word[i]])
		} else {
			a.states[i+1] = a.states[i]
		}
	}
	a.depth = i
	last := a.states[i].within2
	if last == 0 || last&done != 0 {
		return last != 0, i
	}
	return last&a.final != 0 || i < len(word), undecided
}

// reaches reports whether a word may match that has a prefix, and then a byte from low to high. A low of 0 also
// stands for the prefix by itself. Any such match ends with exactly the pattern's last tail characters.
func (a *automaton) reaches(prefix []byte, low, high byte) (tail int, ok bool) {
	accepted, decisive := a.run(prefix)
	if decisive != undecided || accepted && low == 0 {
		return 0, accepted
	}
	s := &a.states[len(prefix)]
	if high >= utf8.RuneSelf {
		return a.tail(s), true
	}
	// One step with the union of some masks gives the union of the states after each.
	var mask uint64
	for i, symbol := range a.symbols {
		if symbol-low <= high-low {
			mask |= 2 << (i % 64)
		}
	}
	var next state
	a.step(&next, s, mask)
	return max(a.tail(s), a.tail(&next)), next.within2 != 0
}

// tail returns how many of the pattern's last characters must follow a state as they are, since no edit is left.
func (a *automaton) tail(s *state) int {
	if s.within1 != 0 || a.loops != 0 {
		return 0
	}
	return len(a.symbols) + 1 - bits.Len64(s.within2|s.swap2)
}

// narrowsAt returns the length of the shortest prefix of the last word after which either nothing matches, or only
// words that end in a tail of some length or more. If there is none it returns undecided.
func (a *automaton) narrowsAt(tail int) int {
	for i := range a.states[:a.depth+1] {
		if s := &a.states[i]; s.within2 == 0 || a.tail(s) >= tail {
			return i
		}
	}
	return undecided
}
