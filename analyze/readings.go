package analyze

import (
	"bytes"
	"slices"
	"unicode/utf8"
)

// An Ambiguity is a piece of text that can be read in several ways. Each way, a reading,
// is a row of words. The first is the plain one; the others undo escapes, join what a
// hyphen or a thousands separator divides, and split camelCase. So fetchTotals has the
// readings "fetchtotals" and "fetch totals". A reading may have no word at all, as that
// of a terminal's colour code does.
//
// A phrase may pass through an ambiguity by any one of its readings.
type Ambiguity struct {
	Start, End int // byte offsets
	// First is the index in the batch of its first token. The tokens of one reading follow those of another.
	First int
	// Words has an element for each of its tokens.
	Words []ReadingWord
	// Position is that of the first word of every reading. The word after the
	// ambiguity comes Shortest later: the number of words in its shortest reading.
	Position, Shortest int
}

// A ReadingWord says where a token of an [Ambiguity] stands in its reading.
type ReadingWord struct {
	Before, After int // how many words of the reading
	// Repeated says that an earlier reading has the same word in this place, so it is not to be counted again.
	Repeated bool
	// Decoded is how the reading spells the word, before folding. It is nil if the text spells it so.
	Decoded []byte
}

// ResetWithReadings is [Tokenizer.Reset] for a caller that wants the second readings too.
// Each batch then also has the tokens of those, and [Tokenizer.Ambiguities] says which they are.
func (t *Tokenizer) ResetWithReadings(text []byte, sieve *Sieve) {
	t.Reset(text, sieve)
	if t.readings == nil {
		t.readings = new(readingSplitter)
	}
	t.readings.finder.reset(text, sieve, &t.mixed.cache)
	t.findStretch()
}

// Ambiguities returns those of the current batch, in order. They are valid as long as the
// batch is. With a sieve, a name of which no part can pass may be left as one plain word.
func (t *Tokenizer) Ambiguities() []Ambiguity {
	if t.readings == nil {
		return nil
	}
	return t.readings.ambiguities
}

// readingSplitter is the state with which a Tokenizer makes second readings. Each is
// made by rewriting the stretch, and splitting the result as plain text.
type readingSplitter struct {
	finder stretchFinder

	// Of the batch.
	ambiguities []Ambiguity
	words       []ReadingWord
	decoded     []byte

	// Of the open ambiguity: where each reading's tokens start in the batch, and where the last one's end.
	bounds []int

	edited, parted rewriting
	plain          Tokenizer
	partStarts     []int // of the camelCase parts in the text last split
}

func (r *readingSplitter) clearBatch() {
	r.ambiguities, r.words, r.decoded = r.ambiguities[:0], r.words[:0], r.decoded[:0]
}

// A rewriting is the text of one reading, with the bytes of the original that each of its bytes stands for.
type rewriting struct {
	text    []byte
	sources []source
}

// A source is a range of bytes, counted from the start of the stretch.
type source struct{ start, end int32 }

func (w *rewriting) clear() { w.text, w.sources = w.text[:0], w.sources[:0] }

// appendCopy appends original[start:end] unchanged.
func (w *rewriting) appendCopy(original []byte, start, end int) {
	w.text = append(w.text, original[start:end]...)
	for at := int32(start); at < int32(end); at++ {
		w.sources = append(w.sources, source{at, at + 1})
	}
}

func (w *rewriting) appendChar(char rune, from source) {
	w.text = utf8.AppendRune(w.text, char)
	for len(w.sources) < len(w.text) {
		w.sources = append(w.sources, from)
	}
}

// edit sets w to a stretch of text with some edits made. A join becomes a space, or if joined, nothing.
func (w *rewriting) edit(text []byte, s *stretch, edits []edit, joined bool) {
	w.clear()
	text, copied := text[s.start:s.end], 0
	for _, e := range edits {
		start := e.start - s.start
		w.appendCopy(text, copied, start)
		copied = start + e.size
		from := source{int32(start), int32(copied)}
		switch {
		case e.char != noChar:
			w.appendChar(e.char, from)
		case !joined:
			w.appendChar(' ', from)
		}
		if e.accent != 0 {
			w.appendChar(e.accent, from)
		}
	}
	w.appendCopy(text, copied, len(text))
}

// part sets w to another rewriting with a space at each of some offsets.
func (w *rewriting) part(whole *rewriting, starts []int) {
	w.clear()
	copied := 0
	for _, start := range starts {
		w.text = append(append(w.text, whole.text[copied:start]...), ' ')
		w.sources = append(append(w.sources, whole.sources[copied:start]...), source{})
		copied = start
	}
	w.text, w.sources = append(w.text, whole.text[copied:]...), append(w.sources, whole.sources[copied:]...)
}

func (t *Tokenizer) findStretch() {
	t.readings.finder.next()
	t.plainEnd = t.readings.finder.start
}

// splitStretch takes every reading of the stretch that starts at the tokenizer's offset.
func (t *Tokenizer) splitStretch() {
	r := t.readings
	s, first, firstWord := &r.finder.stretch, len(t.tokens), len(r.words)
	r.bounds = append(r.bounds[:0], first)
	switch {
	case s.wordEnd != 0:
		t.addASCIIReading(s.start, s.wordEnd, nil)
		t.addASCIIReading(s.start, s.wordEnd, r.finder.parts)
	case r.finder.isEscapeAndWord():
		t.addASCIIReading(s.start+1, s.end, nil)
		t.addASCIIReading(s.start+s.edits[0].size, s.end, nil)
	default:
		t.addReadings(nil, false)
		if len(s.edits) > 0 {
			t.addReadings(s.edits, false)
		}
		if slices.ContainsFunc(s.edits, func(e edit) bool { return e.char == noChar }) {
			t.addReadings(s.edits, true)
		}
	}
	shortest := len(t.tokens) - first
	for i, end := range r.bounds[1:] {
		shortest = min(shortest, end-r.bounds[i])
	}
	if len(t.tokens) > first {
		r.ambiguities = append(r.ambiguities, Ambiguity{s.start, s.end, first, r.words[firstWord:], t.count, shortest})
	}
	t.at, t.count = s.end, t.count+shortest
	t.findStretch()
}

// addASCIIReading adds the reading of an ASCII word whose later parts start at the given offsets in it.
// An empty word gives a reading without words.
func (t *Tokenizer) addASCIIReading(wordStart, wordEnd int, parts []int) {
	r, start := t.readings, wordStart
	for i := 0; i <= len(parts) && start < wordEnd; i++ {
		end := wordEnd + nameSuffix(t.text, start, wordEnd)
		if i < len(parts) {
			end = wordStart + parts[i]
		}
		t.tokens = append(t.tokens, Token{Start: start, End: end, Position: t.count + i})
		r.words = append(r.words, ReadingWord{Before: i, After: len(parts) - i})
		start = end
	}
	r.bounds = append(r.bounds, len(t.tokens))
}

// addReadings adds the reading of the stretch with some edits made, and that with its camelCase split too.
func (t *Tokenizer) addReadings(edits []edit, joined bool) {
	r := t.readings
	r.edited.edit(t.text, &r.finder.stretch, edits, joined)
	if t.addReading(&r.edited); len(r.partStarts) > 0 {
		r.parted.part(&r.edited, r.partStarts)
		t.addReading(&r.parted)
	}
}

// addReading adds the words of a rewriting as a reading, unless an earlier one has the same words.
func (t *Tokenizer) addReading(w *rewriting) {
	r := t.readings
	first, firstWord, offset := len(t.tokens), len(r.words), r.finder.start
	r.partStarts = r.partStarts[:0]
	r.plain.Reset(w.text, nil)
	for batch := r.plain.Next(); len(batch) > 0; batch = r.plain.Next() {
		for _, token := range batch {
			start, end := offset+int(w.sources[token.Start].start), offset+int(w.sources[token.End-1].end)
			foldedStart, spelling := len(t.folded), w.text[token.Start:token.End]
			t.folded = r.plain.AppendWord(t.folded, token)
			position := t.count + token.Position
			t.tokens = append(t.tokens, Token{start, end, position, int32(foldedStart), int32(len(t.folded))})
			word := ReadingWord{Before: token.Position}
			if !bytes.Equal(spelling, t.text[start:end]) {
				r.decoded = append(r.decoded, spelling...)
				word.Decoded = r.decoded[len(r.decoded)-len(spelling):]
			}
			r.words = append(r.words, word)
			if !bytes.Equal(spelling, t.folded[foldedStart:]) { // or else it has no capital
				r.notePartStarts(spelling, token.Start)
			}
		}
	}
	tokens, words := t.tokens[first:], r.words[firstWord:]
	for i, end := range r.bounds[1:] {
		earlier := t.tokens[r.bounds[i]:end]
		if slices.EqualFunc(earlier, tokens, t.sameWord) {
			t.tokens, r.words = t.tokens[:first], r.words[:firstWord]
			return
		}
		t.markRepeated(earlier, tokens, words)
	}
	for i := range words {
		words[i].After = len(words) - 1 - i
	}
	r.bounds = append(r.bounds, len(t.tokens))
}

// notePartStarts adds the camelCase parts of a word that starts at an offset of its rewriting.
func (r *readingSplitter) notePartStarts(word []byte, offset int) {
	for _, start := range r.finder.camel.split(word) {
		// Words that come from one character, as from ½, overlap.
		if n := len(r.partStarts); n == 0 || r.partStarts[n-1] < offset+start {
			r.partStarts = append(r.partStarts, offset+start)
		}
	}
}

func (t *Tokenizer) sameWord(a, b Token) bool {
	return bytes.Equal(t.folded[a.foldedStart:a.foldedEnd], t.folded[b.foldedStart:b.foldedEnd])
}

// markRepeated marks the words of a reading that overlap the same word of an earlier one.
func (t *Tokenizer) markRepeated(earlier, tokens []Token, words []ReadingWord) {
	for i, token := range tokens {
		for len(earlier) > 0 && earlier[0].End <= token.Start {
			earlier = earlier[1:]
		}
		for j := 0; j < len(earlier) && earlier[j].Start < token.End; j++ {
			words[i].Repeated = words[i].Repeated || t.sameWord(earlier[j], token)
		}
	}
}
