package inverted

import (
	"encoding/binary"

	"github.com/sigsearch/sigsearch/internal/cpu/prefetch"
	"github.com/sigsearch/sigsearch/internal/store"
)

// The table has a record for each group of terms, with the group's key: the start of its first term, as a number.
// A summary repeats the key of every runLength-th record. So a search compares numbers, and reads a page of the
// summary and a page of the table, however many terms there are.
const (
	keySize    = 8
	recordSize = 16
	runLength  = 64
	offsetBits = 40 // a record's span follows
)

func offsetAt(stored []byte) int {
	return int(binary.LittleEndian.Uint64(stored) & (1<<offsetBits - 1))
}

// A span is the least and the greatest key among a group's terms and forms.
type span struct{ least, greatest uint64 }

func (s *span) add(key uint64) { s.least, s.greatest = min(s.least, key), max(s.greatest, key) }

// encode returns three bytes: the length of the prefix that all share, and the least and greatest byte after that.
func (s span) encode() uint64 {
	shared := 0
	for ; shared < keySize-1 && s.least>>56 == s.greatest>>56 && s.least>>56 != 0; shared++ {
		s.least, s.greatest = s.least<<8, s.greatest<<8
	}
	return uint64(shared) | s.least>>56<<8 | s.greatest>>56<<16
}

// spanOf decodes the span in a record.
func spanOf(record []byte) (prefix []byte, low, high byte) {
	encoded := record[keySize+offsetBits/8 : recordSize]
	return record[:encoded[0]%keySize], encoded[1], encoded[2]
}

// keyOf returns the first bytes of a term, padded with zeros. Keys are in the order of their terms.
func keyOf[Text string | []byte](term Text) uint64 {
	var start [keySize]byte
	copy(start[:], term)
	return binary.BigEndian.Uint64(start[:])
}

// countUpTo returns how many of some sorted records, which start with keys, have one that is at most key.
func countUpTo(records []byte, size int, key uint64) int {
	low, high := 0, len(records)/size
	for low < high {
		if middle := (low + high) >> 1; binary.BigEndian.Uint64(records[middle*size:]) <= key {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// lastGroupUpTo returns the last group with a key that is at most key, or else the first, and whether it has that key.
func (x *Index) lastGroupUpTo(key uint64) (group int, equal bool, err error) {
	first := max(countUpTo(x.summary, keySize, key)-1, 0) * runLength
	run, err := x.data.Bytes(x.table+first*recordSize, min(runLength, x.groups-first)*recordSize)
	if err != nil || len(run) == 0 {
		return 0, false, err
	}
	prefetch.Bytes(run)
	n := max(countUpTo(run, recordSize, key)-1, 0)
	return first + n, binary.BigEndian.Uint64(run[n*recordSize:]) == key, nil
}

// findGroup returns the group where a term would be.
func (x *Index) findGroup(term string) (int, error) {
	if x.version1 {
		return x.searchFirstTerms(term, 0, x.groups-1)
	}
	key := keyOf(term)
	last, equal, err := x.lastGroupUpTo(key)
	if !equal {
		return last, err
	}
	first := 0
	if key > 0 {
		if first, _, err = x.lastGroupUpTo(key - 1); err != nil {
			return 0, err
		}
	}
	return x.searchFirstTerms(term, first, last)
}

// searchFirstTerms is findGroup for a range of groups that keys do not tell apart.
func (x *Index) searchFirstTerms(term string, first, last int) (int, error) {
	for first < last {
		middle := (first + last + 1) / 2
		var g group
		if err := g.open(x, middle); err != nil {
			return 0, err
		}
		if !g.next() {
			return 0, ErrCorrupt
		}
		if string(g.added()) <= term {
			first = middle
		} else {
			last = middle - 1
		}
	}
	return first, nil
}

// groupBytes returns the contents of the nth group, and the offset of its field.
func (x *Index) groupBytes(n int) (data []byte, offset int, err error) {
	at := x.table + n*recordSize + keySize
	if x.version1 {
		at = x.table + n*8
	}
	record, err := x.data.Bytes(at, 8)
	if err != nil {
		return nil, 0, err
	}
	offset = offsetAt(record)
	// The table and the footer follow, so these bytes are always there.
	head, err := x.data.Bytes(offset, binary.MaxVarintLen64)
	if err != nil {
		return nil, 0, err
	}
	d := store.NewDecoder(head)
	length := d.Int()
	data, err = x.data.Bytes(offset+len(head)-len(d.Rest()), length)
	prefetch.Bytes(data)
	return data, offset, err
}
