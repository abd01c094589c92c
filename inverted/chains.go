package inverted

import "encoding/binary"

// chains holds a growing list of (block, count) for each word, at under two
// bytes a posting and with no pointer for the garbage collector to follow.
//
// A list is a chain of slices of growing size, cut from large pages. A slice
// holds whole records, then zeros, and ends with the address of the next.
type chains struct {
	lists []chain
	pages []*[pageSize]byte
	used  int // of the last page
}

type chain struct {
	head, tail uint32 // addresses; zero for an empty list
	next       uint32 // one more than the last block
	room       uint16 // for records at tail
	size       uint16 // of the last slice
}

const (
	pageSize     = 1 << 16
	firstSlice   = 16
	largestSlice = 512
	linkSize     = 4
	// A record is a uvarint of the step from the last block, above two bits of
	// count. A count of this much or more follows as a uvarint of its own.
	largeCount = 4
)

func (c *chains) size() int { return len(c.pages)*pageSize + 16*cap(c.lists) }

func (c *chains) at(address uint32) []byte { return c.pages[address/pageSize][address%pageSize:] }

func (c *chains) add(list *chain, block, count uint32) {
	head := uint64(block+1-list.next)<<2 | uint64(min(count, largeCount)-1)
	list.next = block + 1
	var buffer [2 * binary.MaxVarintLen32]byte
	record := binary.AppendUvarint(buffer[:0], head)
	if count >= largeCount {
		record = binary.AppendUvarint(record, uint64(count))
	}
	if int(list.room) < len(record) {
		c.extend(list)
	}
	if tail := c.at(list.tail); len(record) <= linkSize {
		// What this writes past the record is zero, and inside the slice.
		*(*[linkSize]byte)(tail) = [linkSize]byte(buffer[:])
	} else {
		copy(tail, record)
	}
	list.tail += uint32(len(record))
	list.room -= uint16(len(record))
}

func (c *chains) extend(list *chain) {
	size := min(max(2*int(list.size), firstSlice), largestSlice)
	if len(c.pages) == 0 || c.used+size > pageSize {
		c.pages, c.used = append(c.pages, new([pageSize]byte)), firstSlice // no slice has address zero
	}
	address := uint32((len(c.pages)-1)*pageSize + c.used)
	c.used += size
	if list.head == 0 {
		list.head = address
	} else {
		binary.LittleEndian.PutUint32(c.at(list.tail+uint32(list.room)), address)
	}
	list.tail, list.room, list.size = address, uint16(size-linkSize), uint16(size)
}

// read appends a list's blocks and counts.
func (c *chains) read(list chain, blocks, counts []uint32) (_, _ []uint32) {
	next := uint32(0)
	for address, size := list.head, firstSlice; address != 0; size = min(2*size, largestSlice) {
		slice := c.at(address)[:size]
		for records := slice[:size-linkSize]; len(records) > 0 && records[0] != 0; {
			head, n := binary.Uvarint(records)
			count := head&3 + 1
			if records = records[n:]; count == largeCount {
				count, n = binary.Uvarint(records)
				records = records[n:]
			}
			next += uint32(head >> 2)
			blocks, counts = append(blocks, next-1), append(counts, uint32(count))
		}
		address = binary.LittleEndian.Uint32(slice[size-linkSize:])
	}
	return blocks, counts
}
