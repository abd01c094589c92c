package records

// The items of a segment are stored as a hash table with linear probing:
//
//	items.N      the text of each item, in the order of their numbers
//	item-ends.N  0, and then where each ends in items.N (32 bits each)
//	slots.N      a power of two of slots: an item's number + 1, or 0 (32 bits each)

import (
	"bytes"
	"encoding/binary"

	"github.com/zeebo/xxh3"

	"github.com/sigsearch/sigsearch/internal/store"
)

// A dictionary numbers items in the order in which they first come.
type dictionary struct {
	text  []byte
	ends  []uint32
	slots []uint32
}

func newDictionary() dictionary { return dictionary{ends: []uint32{0}, slots: make([]uint32, 16)} }

func (d *dictionary) len() int { return len(d.ends) - 1 }

func (d *dictionary) item(number uint32) []byte { return d.text[d.ends[number]:d.ends[number+1]] }

func firstSlot(item []byte, slots int) int { return int(xxh3.Hash(item)) & (slots - 1) }

// slot returns the slot that has an item, or the empty one in which it belongs.
func (d *dictionary) slot(item []byte) *uint32 {
	i := firstSlot(item, len(d.slots))
	for d.slots[i] != 0 && !bytes.Equal(d.item(d.slots[i]-1), item) {
		i = (i + 1) & (len(d.slots) - 1)
	}
	return &d.slots[i]
}

// add returns the number of an item, which may be new.
func (d *dictionary) add(item []byte) uint32 {
	slot := d.slot(item)
	if *slot != 0 {
		return *slot - 1
	}
	d.text = append(d.text, item...)
	d.ends = append(d.ends, uint32(len(d.text)))
	if *slot = uint32(d.len()); 2*d.len() > len(d.slots) {
		d.slots = make([]uint32, 2*len(d.slots))
		for number := range uint32(d.len()) {
			*d.slot(d.item(number)) = number + 1
		}
	}
	return uint32(d.len() - 1)
}

// write stores the items in another order, in which item order[i] is the ith, and
// item i the rank[i]th. The dictionary cannot be used afterwards.
func (d *dictionary) write(w *store.Writer, segment int, order, rank []uint32) {
	ends := make([]uint32, 1, len(d.ends))
	w.Section(sectionName("items", segment))
	for _, number := range order {
		_, _ = w.Write(d.item(number)) // closing w reports the error
		ends = append(ends, uint32(w.Offset()))
	}
	putNumbers(w, sectionName("item-ends", segment), ends)
	for i, slot := range d.slots {
		if slot != 0 {
			d.slots[i] = rank[slot-1] + 1
		}
	}
	putNumbers(w, sectionName("slots", segment), d.slots)
}

// putNumbers writes a section of 32-bit numbers.
func putNumbers(w *store.Writer, name string, numbers []uint32) {
	w.Section(name)
	b := make([]byte, 0, 4096)
	for i, n := range numbers {
		if b = binary.LittleEndian.AppendUint32(b, n); len(b) == cap(b) || i == len(numbers)-1 {
			_, _ = w.Write(b) // closing w reports the error
			b = b[:0]
		}
	}
}

// A list is a stored list of byte strings. ends holds 0 and then where each ends in data, in units of so many bytes.
type list struct {
	ends, data store.Section
	unit       int
}

func (l list) len() int { return max(0, l.ends.Len()/4-1) }

func (l list) at(i uint32) ([]byte, error) {
	ends, err := l.ends.Bytes(4*int(i), 8)
	if err != nil {
		return nil, err
	}
	start, end := int(binary.LittleEndian.Uint32(ends)), int(binary.LittleEndian.Uint32(ends[4:]))
	return l.data.Bytes(l.unit*start, l.unit*(end-start))
}

// A storedDictionary is what [dictionary.write] wrote.
type storedDictionary struct {
	list
	slots store.Section
}

func (ix *index) dictionary(segment int) storedDictionary {
	items := list{ix.section("item-ends", segment), ix.section("items", segment), 1}
	return storedDictionary{items, ix.section("slots", segment)}
}

// find returns the number of an item.
func (d storedDictionary) find(item []byte) (number uint32, found bool, err error) {
	slots := d.slots.Len() / 4
	for i, left := firstSlot(item, slots), slots; left > 0; i, left = (i+1)&(slots-1), left-1 {
		slot, err := d.slots.Bytes(4*i, 4)
		if err != nil || binary.LittleEndian.Uint32(slot) == 0 {
			return 0, false, err
		}
		number = binary.LittleEndian.Uint32(slot) - 1
		if stored, err := d.at(number); err != nil || bytes.Equal(stored, item) {
			return number, err == nil, err
		}
	}
	return 0, false, nil
}
