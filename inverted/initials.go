package inverted

import (
	"encoding/binary"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/internal/store"
)

// The first letter typed into a search is a prefix of a tenth of all words, whose postings would take many
// milliseconds to add up. So the sum is stored, for a character with at least this many terms, and with a posting for
// every other block or more. The sum lists no blocks, as nearly all would be among them.
const leastSummed = 1024

// An initialSum adds up the postings of the terms that start with one character.
type initialSum struct {
	character       rune
	terms, postings int
	counts          []uint32 // by file
	files           []uint32 // those with a count, in no order
}

func (s *initialSum) add(e *Entry) {
	if s == nil {
		return
	}
	s.terms++
	for _, form := range e.Forms {
		s.postings += len(form.Files)
		for i, file := range form.Files {
			if s.counts[file] == 0 {
				s.files = append(s.files, file)
			}
			s.counts[file] += form.Counts[i]
		}
	}
}

// endInitial writes the sum in hand if it is worth keeping, and clears it.
func (w *writer) endInitial() {
	s := w.initial
	if s == nil {
		return
	}
	if s.terms >= leastSummed && 2*s.postings >= w.blocks {
		w.endGroup() // nothing may lie between the long postings of a group
		var sum Form
		for file, count := range s.counts {
			if count > 0 {
				sum.add(uint32(file), count)
			}
		}
		w.encodePostings(&Entry{Forms: []Form{sum}})
		for _, number := range []int{int(s.character), s.terms, w.written, len(w.postings)} {
			w.initials = store.AppendInt(w.initials, number)
		}
		w.write(w.postings)
	}
	for _, file := range s.files {
		s.counts[file] = 0
	}
	s.terms, s.postings, s.files = 0, 0, s.files[:0]
}

// PrefixSum returns the postings of all the terms with a prefix added up, as one term without blocks, and the number
// of those terms. It is a short cut: the number is 0 if the index holds no such sum, and the caller must then add up
// [Index.Terms] itself. Which sums are stored may change. Now they are those of a first character with very many terms.
func (x *Index) PrefixSum(prefix []byte) (sum Term, terms int, err error) {
	character, size := utf8.DecodeRune(prefix)
	if x.version1 || size != len(prefix) || !utf8.Valid(prefix) || size == 0 {
		return Term{}, 0, nil
	}
	end := x.table - 8*chunksOf(x.groups) - 4
	stored, err := x.data.Bytes(end, 4)
	if err != nil {
		return Term{}, 0, err
	}
	length := int(binary.LittleEndian.Uint32(stored))
	stored, err = x.data.Bytes(end-length, length)
	for d := store.NewDecoder(stored); d.More(); {
		first, terms, offset, length := d.Int(), d.Int(), d.Int(), d.Int()
		if d.Failed() {
			return Term{}, 0, ErrCorrupt
		}
		if first == int(character) {
			return Term{Text: utf8.AppendRune(nil, character), index: x, offset: offset, length: length}, terms, nil
		}
	}
	return Term{}, 0, err
}
