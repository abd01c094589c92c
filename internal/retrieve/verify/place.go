package verify

import (
	"bytes"

	"github.com/zeebo/xxh3"
)

// A place is where a word stands among the others. Where the text has several readings
// (see analyze.Ambiguity), words follow each other within one of them, and distances
// across it are those of the shortest. A word in no ambiguity is like one that has a
// single reading of one word.
type place struct {
	serial int64 // rises with each word that the matcher is given
	// Numbers that tell whether two words have the same ambiguity, and then the same reading.
	ambiguity int64
	reading   int32
	// The word positions at which its ambiguity starts, and at which the word after that stands.
	entry, exit int64
	// The number of words before and after it in its reading.
	before, after int32
	ambiguous     bool
}

// gapTo returns the fewest words between this one and one that the matcher was given
// later. It is negative if no reading has both.
func (p *place) gapTo(later *place) int64 {
	switch {
	case p.ambiguity != later.ambiguity:
		return int64(p.after) + later.entry - p.exit + int64(later.before)
	case p.reading == later.reading:
		return int64(later.before-p.before) - 1
	}
	return -1
}

// A textWord is a word of the text that matches some atoms.
type textWord struct {
	place
	atoms     []int
	line      int64  // on which it starts
	offset    int64  // likewise
	text      []byte // its bytes
	spelling  []byte // those, or what they are an escape for
	following []byte // some of the text after it
}

// A run is some words in a row that match the start of a sequence, or all of it.
type run struct {
	first, last place
	line        int64 // on which it starts
	end         int64 // the offset after it
	next        int64 // the offset at which an adjacent word would start

	// What to highlight, if lines are wanted: on its last line, and on those before.
	hit     hit
	earlier *hitList
}

func (r *run) sameStart(other run) bool { return r.first.serial == other.first.serial }

// A hitList is never changed, so that runs can share it.
type hitList struct {
	hit
	earlier *hitList
}

// highlight extends the run's hits by its last word. Only a word that was joined at a
// hyphen has parts on several lines; with oneLine, it counts as on the first.
func (r *run) highlight(w *textWord, oneLine bool) {
	if !w.ambiguous {
		r.highlightPart(w.text, w.offset, w.line)
		return
	}
	offset, line := w.offset, w.line
	for whole := range bytes.Lines(w.text) {
		if part := bytes.TrimLeft(whole, " \t\f\r\n"); len(part) > 0 {
			r.highlightPart(bytes.TrimRight(part, " \t\r\n"), offset+int64(len(whole)-len(part)), line)
		}
		if offset, line = offset+int64(len(whole)), line+1; oneLine {
			return
		}
	}
}

// addHitsOf also highlights another run between the same two words. There is one where
// ambiguities that may be skipped stand in a row, and either can give a word of the phrase.
func (r *run) addHitsOf(other *run) {
	for list := (&hitList{other.hit, other.earlier}); list != nil; list = list.earlier {
		known, length := false, 0
		for own := r.earlier; own != nil && !known; own = own.earlier {
			known, length = own.Span == list.Span, length+1
		}
		if !known && length < mostOpen {
			r.earlier = &hitList{list.hit, r.earlier}
		}
	}
}

func (r *run) highlightPart(text []byte, offset, line int64) {
	if r.hit.End != 0 {
		if r.hit.line == line {
			r.hit.End = offset + int64(len(text))
			return
		}
		r.earlier = &hitList{r.hit, r.earlier}
	}
	r.hit = newHit(text, offset, line)
}

// newHit returns the hit of one word.
func newHit(text []byte, offset, line int64) hit {
	span := Span{offset, offset + int64(len(text))}
	return hit{Span: span, line: line, word: span, hash: xxh3.Hash(text)}
}
