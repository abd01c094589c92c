package inverted

import (
	"bytes"
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/internal/store"
)

// The first letter typed into a search is a prefix of a tenth of all words, and in source code 0x may be that of a
// third. Their postings would take many milliseconds to add up. So the sum is stored, for a prefix with many terms,
// and with a posting for every other block or more. The sum lists no blocks, as nearly all would be among them.
const (
	longestSummed = 6    // bytes of a prefix
	leastInitial  = 1024 // terms of a single character
	leastSummed   = 4096 // terms of a longer prefix
)

// A fileSum is a count for each file.
type fileSum struct {
	counts []uint32
	files  []uint32 // those with a count, in no order
}

func (s *fileSum) add(file, count uint32) {
	if s.counts[file] == 0 {
		s.files = append(s.files, file)
	}
	s.counts[file] += count
}

// take adds another sum, and leaves that empty.
func (s *fileSum) take(other *fileSum) {
	if len(other.files) > len(s.files) {
		*s, *other = *other, *s
	}
	for _, file := range other.files {
		s.add(file, other.counts[file])
		other.counts[file] = 0
	}
	other.files = other.files[:0]
}

// A prefixSum adds up the terms that start with some prefix of the last term. Those that share a longer prefix with it
// are added when that one ends.
type prefixSum struct {
	fileSum
	terms, postings int
	listed          int // the length of the list of sums when the prefix began
	// A form parts from its term right after the prefix, as "dying" does from "die" after "d". The words with a
	// longer prefix are then not just those of its terms, and no such sum is kept.
	forks bool
}

// A summer adds up the postings of the terms of each short prefix.
type summer struct {
	prefix []byte                   // of the last term
	sums   [longestSummed]prefixSum // for each of its lengths, from 1
}

func newSummer(files int) *summer {
	s := new(summer)
	for i := range s.sums {
		s.sums[i].counts = make([]uint32, files)
	}
	return s
}

func commonPrefix(a, b []byte) (length int) {
	for length < len(a) && length < len(b) && a[length] == b[length] {
		length++
	}
	return length
}

// addToSums ends the prefixes that the next term lacks, and adds it to the sum of its own.
func (w *writer) addToSums(e *Entry) {
	s := w.summer
	if s == nil || len(e.Term) == 0 {
		return
	}
	w.endSums(commonPrefix(s.prefix, e.Term))
	for length := len(s.prefix); length < min(len(e.Term), longestSummed); length++ {
		s.prefix, s.sums[length].listed = append(s.prefix, e.Term[length]), len(w.sums)
	}
	sum := &s.sums[len(s.prefix)-1]
	sum.terms++
	for _, form := range e.Forms {
		if shared := commonPrefix(e.Term, form.Word); shared < longestSummed && !bytes.Equal(e.Term, form.Word) {
			s.sums[max(shared, 1)-1].forks = true
		}
		sum.postings += len(form.Files)
		for i, file := range form.Files {
			sum.add(file, form.Counts[i])
		}
	}
}

// endSums ends the prefixes beyond some length, and writes the sums that are worth keeping.
func (w *writer) endSums(length int) {
	for s := w.summer; s != nil && len(s.prefix) > length; s.prefix = s.prefix[:len(s.prefix)-1] {
		shorter, sum := s.sums[:len(s.prefix)-1], &s.sums[len(s.prefix)-1]
		if sum.forks {
			w.sums = w.sums[:sum.listed]
		}
		if w.isWorthKeeping(sum, shorter) {
			w.writeSum(s.prefix, sum)
		}
		if len(shorter) > 0 {
			parent := &shorter[len(shorter)-1]
			parent.terms, parent.postings = parent.terms+sum.terms, parent.postings+sum.postings
			parent.take(&sum.fileSum)
		} else {
			clear(sum.counts)
		}
		sum.terms, sum.postings, sum.files, sum.forks = 0, 0, sum.files[:0], false
	}
}

func (w *writer) isWorthKeeping(sum *prefixSum, shorter []prefixSum) bool {
	prefix := w.summer.prefix
	return sum.terms >= leastInitial && 2*sum.postings >= w.blocks && utf8.Valid(prefix) &&
		(sum.terms >= leastSummed || utf8.RuneCount(prefix) == 1) &&
		!slices.ContainsFunc(shorter, func(s prefixSum) bool { return s.forks })
}

func (w *writer) writeSum(prefix []byte, sum *prefixSum) {
	w.endGroup() // nothing may lie between the long postings of a group
	var all Form
	for file, count := range sum.counts {
		if count > 0 {
			all.add(uint32(file), count)
		}
	}
	w.encodePostings(&Entry{Forms: []Form{all}})
	w.sums = store.AppendField(w.sums, prefix)
	for _, number := range []int{sum.terms, w.written, len(w.postings)} {
		w.sums = store.AppendInt(w.sums, number)
	}
	w.write(w.postings)
}

// PrefixSum returns the postings of all the words with a prefix added up, as one term without blocks, and the number
// of their terms. It is a short cut: the number is 0 if the index holds no such sum, and the caller must then add up
// [Index.Candidates] itself. Which sums are stored may change. Now they are those of short prefixes of very many terms.
func (x *Index) PrefixSum(prefix []byte) (sum Term, terms int, err error) {
	if x.version1 || len(prefix) > longestSummed {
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
		text, terms, offset, length := d.Field(), d.Int(), d.Int(), d.Int()
		if d.Failed() {
			return Term{}, 0, ErrCorrupt
		}
		if bytes.Equal(text, prefix) {
			return Term{Text: bytes.Clone(prefix), index: x, offset: offset, length: length}, terms, nil
		}
	}
	return Term{}, 0, err
}
