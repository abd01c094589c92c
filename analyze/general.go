package analyze

import (
	"unicode/utf8"

	"github.com/blevesearch/segment"
	"golang.org/x/text/unicode/norm"
)

// mixedSplitter is the state of the tokenizer's general path, which takes the runs
// that hold more than ASCII letters and digits. It folds such a run one character
// at a time, and cuts it into words.
type mixedSplitter struct {
	cache foldCache
	end   int // of the current run, which may take several batches

	open       class  // of the word being read; separator if there is none
	word       []byte // folded
	start      int    // its offsets in the text
	stop       int
	last       rune // its last character
	decomposed bool // the word has marks that may compose
	unusual    bool // it has letters among which Unicode may see a boundary
	possessor  int  // where an s must start to be a possessive
	origins    []origin

	segments [][]byte
	types    []int
}

// An origin is the offset in the text of a character of the folded word.
type origin struct{ folded, text int }

const (
	// firstUnusual follows Latin, Greek and Cyrillic, whose letters never
	// have a word boundary between them.
	firstUnusual = 0x0530
	mixedBatch   = 2048
)

// splitMixed takes the words of text[at:end], or as many as fill a batch.
func (t *Tokenizer) splitMixed(at, end int) {
	m := &t.mixed
	if m.end != end { // a new run, not the rest of one
		m.end, m.possessor = end, -1
	}
	var ascii [1]unit
	for at < end {
		units, size := ascii[:], 1
		switch c := t.text[at]; {
		case c == '\'':
			ascii[0] = unit{'\'', apostrophe}
		case c < utf8.RuneSelf:
			ascii[0] = unit{rune(c | lowerBit), letter}
		default:
			var r rune
			r, size = utf8.DecodeRune(t.text[at:end])
			units = m.cache.units(r)
		}
		if len(t.tokens) >= mixedBatch && m.isWordBoundary(units[0].class) {
			break
		}
		for _, u := range units {
			t.addUnit(u, at, at+size)
		}
		at += size
	}
	t.closeWord()
	t.at = at
}

// isWordBoundary reports whether a character of this class leaves the open word, if
// there is one, as it is. A batch may end before such a character.
func (m *mixedSplitter) isWordBoundary(next class) bool {
	changesClass := (next == letter || next == flagHalf) && next != m.open
	return m.open == separator || next == separator || next == solo || changesClass
}

// addUnit adds one folded character, which came from text[start:end].
func (t *Tokenizer) addUnit(u unit, start, end int) {
	m := &t.mixed
	switch u.class {
	case separator:
		t.closeWord()
		return
	case apostrophe:
		if m.open == letter {
			t.closeWord()
			m.possessor = end
		}
		t.closeWord()
		return
	case invisible, accent:
		if m.open == separator {
			return
		}
		if !makesLetter(m.last, u.char) {
			m.stop = end
			return
		}
		m.decomposed = true
	case mark:
		if m.open == separator {
			t.openWord(solo, start)
		}
		m.decomposed = true
	case letter, flagHalf:
		if m.open != u.class {
			t.openWord(u.class, start)
		} else if u.class == flagHalf {
			m.open = solo
		}
		m.unusual = m.unusual || u.class == letter && u.char >= firstUnusual
	case solo:
		t.openWord(solo, start)
	}
	if m.unusual {
		m.origins = append(m.origins, origin{len(m.word), start})
	}
	m.word = utf8.AppendRune(m.word, u.char)
	m.last, m.stop = u.char, end
}

func (t *Tokenizer) openWord(kind class, start int) {
	t.closeWord()
	m := &t.mixed
	m.open, m.start = kind, start
	m.word, m.origins = m.word[:0], m.origins[:0]
	m.decomposed, m.unusual = false, false
}

func (t *Tokenizer) closeWord() {
	m := &t.mixed
	if m.open == separator {
		return
	}
	m.open = separator
	switch {
	case m.start == m.possessor && string(m.word) == "s":
	case m.unusual:
		t.emitSegments()
	default:
		if len(m.word) == 1 {
			suffix := t.text[m.stop:][:nameSuffix(t.text, m.start, m.stop)]
			m.word, m.stop = append(m.word, suffix...), m.stop+len(suffix)
		}
		t.emit(m.word, m.start, m.stop)
	}
}

// emitSegments cuts the open word at the boundaries of Unicode's UAX #29.
// Folding has made it valid UTF-8, without which the segmenter loses text.
func (t *Tokenizer) emitSegments() {
	m := &t.mixed
	m.segments, m.types, _, _ = segment.SegmentWordsDirect(m.word, m.segments[:0], m.types[:0])
	from, start, boundary, origins := 0, m.start, 0, m.origins
	for _, piece := range m.segments {
		boundary += len(piece)
		for len(origins) > 0 && origins[0].folded < boundary {
			origins = origins[1:]
		}
		// A boundary inside one character's expansion has no offset.
		if len(origins) > 0 && origins[0].folded == boundary && origins[0].text > start {
			t.emit(m.word[from:boundary], start, origins[0].text)
			from, start = boundary, origins[0].text
		}
	}
	t.emit(m.word[from:], start, m.stop)
}

func (t *Tokenizer) emit(word []byte, start, end int) {
	from := len(t.folded)
	if t.mixed.decomposed && norm.NFC.QuickSpan(word) < len(word) {
		word = norm.NFC.Bytes(word)
	}
	t.folded = append(t.folded, word...)
	t.tokens = append(t.tokens, Token{start, end, t.count, int32(from), int32(len(t.folded))})
	t.count++
}
