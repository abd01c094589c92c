package automaton

import (
	"slices"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/internal/retrieve/regex/pattern"
)

// A class numbers the characters that a pattern cannot tell apart. It is a column of the DFA's table.
type class = int32

const (
	flagsColumn   class = iota // no character: the column holds the state's flags
	nonASCII                   // no character: the byte must be decoded to find its class
	edge                       // the start or end of the text, or a line end when lines are searched apart
	firstOrdinary              // the first class of characters
)

// An alphabet divides all characters into classes.
type alphabet struct {
	ofByte  [256]class
	starts  []rune  // the first rune of each interval of one class
	classOf []class // by interval
	members []member
	bytes   bool // whether a character is a byte

	// wordVariants is set if bytes are read but Unicode word boundaries asked for. Each class then has three more,
	// at multiples of this distance, for a byte that starts a word character, ends one, or both.
	wordVariants class
}

// A member describes the characters of a class.
type member struct {
	example    rune
	head, tail context // as seen from just before the character, and from just after it
}

func newAlphabet(n *nfa, bytes bool, lineEnd int) *alphabet {
	sets := append(slices.Clip(n.sets), pattern.Set{'\n', '\n'})
	if n.sees&(isWord|isASCIIWord) != 0 {
		sets = append(sets, pattern.ASCIIWord())
	}
	if n.sees&isWord != 0 && !bytes {
		sets = append(sets, pattern.Word())
	}
	a := &alphabet{bytes: bytes, members: make([]member, firstOrdinary)}
	a.members[edge] = member{-1, isEdge, isEdge}
	a.partition(sets, n.sees)
	for b := range a.ofByte {
		if a.ofByte[b] = a.lookUp(byteSymbol(byte(b))); b >= utf8.RuneSelf && (!bytes || n.sees&isWord != 0) {
			a.ofByte[b] = nonASCII
		}
	}
	if lineEnd >= 0 {
		a.ofByte[lineEnd] = edge
	}
	if bytes && n.sees&isWord != 0 {
		a.wordVariants = class(len(a.members))
		for _, variant := range []member{{head: isWord}, {tail: isWord}, {head: isWord, tail: isWord}} {
			for _, m := range a.members[:a.wordVariants] {
				a.members = append(a.members, member{m.example, variant.head, variant.tail})
			}
		}
	}
	return a
}

// partition cuts the runes into intervals at the ends of all ranges, and gives one class to the intervals that
// lie in the same sets.
func (a *alphabet) partition(sets []pattern.Set, sees context) {
	slices.SortFunc(sets, slices.Compare)
	sets = slices.CompactFunc(sets, slices.Equal)
	a.starts = []rune{0}
	for _, s := range sets {
		for ; len(s) > 0; s = s[2:] {
			a.starts = append(a.starts, s[0], s[1]+1)
		}
	}
	slices.Sort(a.starts)
	a.starts = slices.Compact(a.starts)

	// Each set splits the groups that it touches: the intervals inside it move to a new group.
	a.classOf = make([]class, len(a.starts))
	movedTo := []class{0}
	for _, s := range sets {
		firstNew := class(len(movedTo))
		for i := 0; len(s) > 0; s = s[2:] {
			if a.starts[i] != s[0] {
				skip, _ := slices.BinarySearch(a.starts[i:], s[0])
				i += skip
			}
			for ; a.starts[i] <= s[1]; i++ {
				group := a.classOf[i]
				if movedTo[group] < firstNew {
					movedTo[group] = class(len(movedTo))
					movedTo = append(movedTo, 0)
				}
				a.classOf[i] = movedTo[group]
			}
		}
	}
	numbers := make([]class, len(movedTo))
	for i, group := range a.classOf {
		if numbers[group] == 0 {
			numbers[group] = class(len(a.members))
			c := contextOf(a.starts[i], sees)
			a.members = append(a.members, member{a.starts[i], c, c})
		}
		a.classOf[i] = numbers[group]
	}
}

func contextOf(r rune, sees context) context {
	switch {
	case r == '\n':
		return isNewline & sees
	case r < utf8.RuneSelf && pattern.ASCIIWord().Has(r):
		return (isWord | isASCIIWord) & sees
	case sees&isWord != 0 && pattern.Word().Has(r):
		return isWord
	}
	return 0
}

func (a *alphabet) lookUp(r rune) class {
	i, found := slices.BinarySearch(a.starts, r)
	if !found {
		i--
	}
	return a.classOf[i]
}

// A decoder finds the classes of the characters of a text. It serves one goroutine.
type decoder struct {
	*alphabet
	known []class // by code point below 0x10000: its class, or 0 until it is first met
}

// at returns the class and size of the character that starts at i, which is an edge at the end of text.
func (d *decoder) at(text []byte, i int) (class, int) {
	if i == len(text) {
		return edge, 1
	}
	if c := d.ofByte[text[i]]; c != nonASCII {
		return c, 1
	}
	if d.bytes {
		return d.byteClass(text, i), 1
	}
	r, size := utf8.DecodeRune(text[i:])
	return d.runeClass(r, size), size
}

// before returns the class and size of the character that ends at i, which is an edge at the start of text.
func (d *decoder) before(text []byte, i int) (class, int) {
	if i == 0 {
		return edge, 1
	}
	if c := d.ofByte[text[i-1]]; c != nonASCII {
		return c, 1
	}
	if d.bytes {
		return d.byteClass(text, i-1), 1
	}
	r, size := utf8.DecodeLastRune(text[:i])
	return d.runeClass(r, size), size
}

// runeClass returns the class of a rune outside ASCII, or with size 1 that of a byte that is not UTF-8.
func (d *decoder) runeClass(r rune, size int) class {
	if size == 1 {
		return d.classOf[len(d.classOf)-1] // the last interval lies past every set
	}
	if size == utf8.UTFMax {
		return d.lookUp(r)
	}
	if int(r) >= len(d.known) {
		d.known = append(d.known, make([]class, int(r|0xFFF)+1-len(d.known))...)
	}
	if d.known[r] == 0 {
		d.known[r] = d.lookUp(r)
	}
	return d.known[r]
}

func (d *decoder) byteClass(text []byte, i int) class {
	c := d.lookUp(byteSymbol(text[i]))
	if r, _ := utf8.DecodeRune(text[i:]); pattern.Word().Has(r) {
		c += d.wordVariants
	}
	if r, _ := utf8.DecodeLastRune(text[:i+1]); pattern.Word().Has(r) {
		c += 2 * d.wordVariants
	}
	return c
}
