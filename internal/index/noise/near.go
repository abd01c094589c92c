package noise

// A nearMatcher tells whether a text has a substring within one or two edits of a word, in either case. It is the
// bit-parallel automaton of Wu and Manber's "Fast text searching allowing errors", with swaps of neighbours added.
type nearMatcher struct {
	places [256]uint64 // for each byte, where the word has it
	last   uint64      // the bit of the word's last character
	edits  int
}

// newNearMatcher looks at the first 64 characters of a folded word only.
func newNearMatcher(word []byte, edits int) *nearMatcher {
	m := &nearMatcher{edits: edits}
	characters := []rune(string(word))
	for i, c := range characters[:min(len(characters), 64)] {
		if m.last = 1 << i; c < 0x80 {
			m.places[c] |= m.last
		}
		if c >= 'a' && c <= 'z' {
			m.places[c-'a'+'A'] |= m.last
		}
	}
	return m
}

func (m *nearMatcher) foundIn(text []byte) bool {
	if m.edits > 2 {
		return true
	}
	// Bit i of a state says that the word up to character i ends here, with no edit, or at most one, or two.
	var none, one, two uint64 = 0, 0b1, 0b11
	var swapNone, swapOne uint64 // where the last byte was the first half of a swap
	var anyOne, anyTwo uint64
	for _, c := range text {
		at := m.places[c]
		nextNone := (none<<1 | 1) & at
		nextOne := (one<<1|1)&at | none | (none|nextNone)<<1 | 1 | swapNone&(at<<1)
		two = (two<<1|1)&at | one | (one|nextOne)<<1 | 1 | swapOne&(at<<1)
		swapNone, swapOne = (none<<2|0b10)&at, (one<<2|0b10)&at
		none, one = nextNone, nextOne
		anyOne, anyTwo = anyOne|one, anyTwo|two
	}
	if m.edits == 1 {
		return anyOne&m.last != 0
	}
	return anyTwo&m.last != 0
}
