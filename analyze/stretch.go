package analyze

import (
	"bytes"
	"slices"
	"unicode"
	"unicode/utf8"
)

// A stretch is a piece of text that may have a second reading: letters and digits that
// are held together by apostrophes, escapes and joins. It starts and ends between the
// words of every reading. So it is read the same wherever the text was cut, as long
// as no cut is inside it.
type stretch struct {
	start, end int
	edits      []edit
	// If the stretch is one ASCII word, its end without any ++ or # after it. Otherwise 0.
	wordEnd int
	// mixedCase says that it has a small letter, and a capital that is not its first character.
	mixedCase bool
}

// An edit is some bytes of a stretch that a second reading replaces. A join is an edit
// that has no character: one reading keeps the words on its two sides apart, and
// another makes them one.
type edit struct {
	start int
	escape
}

const (
	// longStretch is the length in bytes at which a stretch ends as soon as it can.
	// One that still grows to twice that has no second reading.
	longStretch = 4096
	// mostGroups is the groups of three digits after which a number is taken for a list.
	mostGroups = 6
	// longestWrap is the most white space between a hyphen and the rest of its word.
	longestWrap = 64
)

// A stretchFinder finds the stretches of a text that have a second reading, in order.
type stretchFinder struct {
	stretch // the last one found; at the end of the text, an empty one there

	text  []byte
	sieve *Sieve
	cache *foldCache
	cues  cueScanner
	camel camelSplitter
	parts []int // where the camelCase parts start, if the stretch is one ASCII word
}

func (f *stretchFinder) reset(text []byte, sieve *Sieve, cache *foldCache) {
	f.text, f.sieve, f.cache, f.start, f.end = text, sieve, cache, 0, 0
	f.cues.reset()
}

// next finds the next stretch, and reports whether there is one.
func (f *stretchFinder) next() bool {
	for from := f.end; ; {
		cue := f.cues.next(f.text, from, f.sieve)
		if cue == len(f.text) {
			f.start, f.end = cue, cue
			return false
		}
		for at := f.firstStart(cue); at <= cue; at = f.end {
			if f.scan(at); f.hasSecondReading() {
				return true
			}
		}
		from = max(f.end, cue+1)
	}
}

// firstStart returns the first offset at which a stretch that holds a cue could start.
func (f *stretchFinder) firstStart(cue int) int {
	text, at := f.text[f.end:], cue-f.end
	switch c := text[at]; {
	case c == '\\' && at > 0 && text[at-1] == '{':
		at--
	case c == '%' && percentEscape(text[at:]).size == 0:
		return cue + 1
	case c == '\\' && at+1 < len(text) && text[at+1] == '\n': // a line of a macro goes on
		return cue + 1
	case c == '\\' && at+1 < len(text) && text[at+1] == 'n': // the commonest escape, which ends any word before it
		return cue
	case c == '-' && (at == 0 || text[at-1] == ' '): // a minus or a dash
		return cue + 1
	case c-'0' < 10: // the last of a group of three
		at = max(at-3, 0)
	}
	return f.end + runStart(text, at)
}

func (f *stretchFinder) hasSecondReading() bool {
	switch {
	case f.end-f.start > 2*longStretch:
		return false
	case f.wordEnd != 0 && f.mixedCase:
		f.parts = f.camel.split(f.text[f.start:f.wordEnd])
		return len(f.parts) > 0
	}
	return len(f.edits) > 0 || f.mixedCase
}

// isEscapeAndWord reports whether the stretch is the commonest kind: an escape for a space, such as \n
// or %20, and then at most one ASCII word without capitals. Its two readings need no rewriting.
func (f *stretchFinder) isEscapeAndWord() bool {
	if len(f.edits) != 1 || f.edits[0].start != f.start || f.edits[0].char != ' ' {
		return false
	}
	return !slices.ContainsFunc(f.text[f.start+1:f.end], func(c byte) bool { return c-'a' >= 26 && c-'0' >= 10 })
}

// A scannedWord is what a scan knows of the word that it is in.
type scannedWord struct {
	last      letterCase // of its last letter or digit
	length    int        // in letters and digits
	letters   int
	groups    int  // of three digits that have been joined
	separator rune // before those groups
}

func (w *scannedWord) add(kind letterCase) {
	w.last, w.length = kind, w.length+1
	if kind != numeral {
		w.letters++
	}
}

// addASCII adds the letters and digits that text starts with, at least one. It returns their number, and a bit for
// the kind of the first and for each kind among the rest.
func (w *scannedWord) addASCII(text []byte) (n int, first, rest uint8) {
	first = 1 << asciiCases[text[0]]
	digits := int(first >> numeral)
	for n = 1; n < len(text) && asciiCases[text[n]] != uncased; n++ {
		bit := uint8(1) << (asciiCases[text[n]] % 4)
		rest, digits = rest|bit, digits+int(bit>>numeral)
	}
	w.last, w.length, w.letters = asciiCases[text[n-1]], w.length+n, w.letters+n-digits
	return n, first, rest
}

func (w *scannedWord) endsInLetter() bool { return w.length > 0 && w.last != numeral }

// scan sets the stretch to the one that starts at an offset. If none does, it is the character there.
func (f *stretchFinder) scan(start int) {
	f.stretch = stretch{start: start, edits: f.edits[:0]}
	text, at, ascii := f.text, start, true
	var word scannedWord
	var cases uint8 // a bit for each kind of character, not counting a capital that comes first
	for at < len(text) {
		var size int
		var first, rest uint8
		if asciiCases[text[at]] != uncased {
			size, first, rest = word.addASCII(text[at:])
		} else if size = f.scanOther(at, &word); size == 0 {
			break
		} else {
			ascii, first = false, 1<<word.last
		}
		if at == start {
			first &^= 1 << upper
		}
		cases, at = cases|first|rest, at+size
	}
	f.mixedCase = cases&(1<<lower) != 0 && cases&(1<<upper) != 0
	switch {
	case at == start:
		_, size := utf8.DecodeRune(text[at:])
		f.end = at + size
		return
	case ascii:
		f.wordEnd = at
	}
	f.end = at + suffixLength(text[at:])
}

// scanOther takes what is not an ASCII letter or digit. It returns the bytes by which
// that extends the stretch, and 0 if the stretch ends before it.
func (f *stretchFinder) scanOther(at int, word *scannedWord) int {
	rest, isFirst, isLong := f.text[at:], at == f.start, at-f.start >= longStretch
	r, size := utf8.DecodeRune(rest)
	u := f.unitOf(r)
	switch u.class {
	case letter:
		word.add(caseOfUnit(r, u))
		return size
	case mark, accent, invisible:
		if !isFirst {
			return size
		}
		return 0
	case solo, flagHalf:
		return 0
	}
	if !isLong {
		if n := f.joinLength(rest, r, size, word); n > 0 {
			f.edits = append(f.edits, edit{at, escape{size: n, char: noChar}})
			return n
		}
		if e := readEscape(rest, word.endsInLetter()); e.size > 0 && f.continuesWith(e, isFirst, word) {
			f.edits = append(f.edits, edit{at, e})
			return e.size
		}
	}
	// An apostrophe stays with the word before it, on which it depends whether 's is a word.
	if u.class == apostrophe && !isFirst {
		if next, _ := f.unitAt(rest[size:]); next.class == letter && (!isLong || next.char == 's') {
			*word = scannedWord{}
			return size
		}
	}
	return 0
}

// continuesWith reports whether an escape belongs to the stretch. One that ends the word
// before it can only start a stretch, which keeps stretches short.
func (f *stretchFinder) continuesWith(e escape, isFirst bool, word *scannedWord) bool {
	if e.char == noChar {
		*word = scannedWord{}
		return true
	}
	switch u := f.unitOf(e.char); u.class {
	case letter:
		word.add(caseOfUnit(e.char, u))
	case separator, solo:
		if !isFirst && e.char != '+' && e.char != '#' { // these may end a name such as C++
			return false
		}
		*word = scannedWord{}
	case apostrophe:
		*word = scannedWord{}
	}
	return true
}

// joinLength returns the length of the join that text starts with, or 0: a hyphen and a
// line's end between letters, or what separates a group of three digits from those before.
// The first character of text is r, of the given size.
func (f *stretchFinder) joinLength(text []byte, r rune, size int, word *scannedWord) int {
	switch {
	case isHyphen(r) && word.endsInLetter():
		wrap := wrapLength(text[size:])
		if next, _ := f.unitAt(text[size+wrap:]); wrap > 0 && next.class == letter && !next.isDigit() {
			return size + wrap
		}
	case word.length == 0 || word.letters > 0 || !isGroupSeparator(r):
	case word.groups == 0 && word.length <= 3 || word.groups < mostGroups && r == word.separator:
		if f.leadingDigits(text[size:]) == 3 {
			word.groups, word.separator = word.groups+1, r
			return size
		}
	}
	return 0
}

func isHyphen(r rune) bool { return r == '-' || r == '‐' }

// isGroupSeparator holds for the comma, the point, apostrophes, no-break and thin spaces,
// and the Arabic thousands separator.
func isGroupSeparator(r rune) bool {
	return r == ',' || r == '.' || r == '\'' || r == '’' || r == '\u00a0' || r == '\u202f' || r == '\u2009' || r == '٬'
}

// wrapLength returns the length of the white space that text starts with, if that is the
// end of one line or of a page, with any blanks round it. Otherwise it returns 0.
func wrapLength(text []byte) int {
	if len(text) == 0 || text[0] > ' ' || text[0] == '\f' {
		return 0
	}
	text = text[:min(len(text), longestWrap)]
	space := text[:len(text)-len(bytes.TrimLeft(text, whiteSpace))]
	if bytes.Count(space, []byte{'\n'}) != 1 && bytes.IndexByte(space, '\f') < 0 {
		return 0
	}
	return len(space)
}

const whiteSpace = " \t\r\n\f"

// leadingDigits counts the digits that text starts with, up to four.
func (f *stretchFinder) leadingDigits(text []byte) (n int) {
	for ; n < 4; n++ {
		u, size := f.unitAt(text)
		if !u.isDigit() {
			break
		}
		text = text[size:]
	}
	return n
}

func (f *stretchFinder) unitAt(text []byte) (_ unit, size int) {
	r, size := utf8.DecodeRune(text)
	return f.unitOf(r), size
}

// unitOf returns what a character folds to. Of several units it returns the first letter, or else the first.
func (f *stretchFinder) unitOf(r rune) unit {
	switch {
	case r == '\'':
		return unit{r, apostrophe}
	case r < utf8.RuneSelf && isAlphanumeric(byte(r)):
		return unit{r | lowerBit, letter}
	case r < utf8.RuneSelf || r > unicode.MaxRune:
		return unit{r, separator}
	}
	units := f.cache.units(r)
	for _, u := range units {
		if u.class == letter {
			return u
		}
	}
	return units[0]
}

func (u unit) isDigit() bool { return u.char >= '0' && u.char <= '9' }

// caseOfUnit returns the case of a letter that folds to u. One that folding leaves
// as it is passes for small, which saves a look at Unicode's tables.
func caseOfUnit(r rune, u unit) letterCase {
	switch {
	case u.isDigit():
		return numeral
	case u.char != r && unicode.IsUpper(r):
		return upper
	}
	return lower
}

func runStart(text []byte, at int) int {
	for at > 0 && isRunByte(text[at-1]) {
		at--
	}
	return at
}
