package inverted

import (
	"encoding/binary"
	"math/bits"
	"runtime"

	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/cpu/hugepage"
)

// chains holds a growing list of (block, count) for each word, at about two
// bytes a posting and with no pointer for the garbage collector to follow.
//
// A list is a chain of slices of growing size, cut from large pages. A slice
// holds whole records, then zeros, and ends with the address of the next.
type chains struct {
	lists []chain
	pages []*[pageSize]byte
	spare []byte
	used  int // of the last page
}

// A chain is the list of one word.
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
	// A record is one number: the gap from the last block, then four bits of count.
	// A count of largeCount or more follows as a second number.
	largeCount = 16
	// Records are read and written eight bytes at a time.
	pagePadding = 8
	// pagesAtOnce is the most pages that are allocated together.
	pagesAtOnce = 128
)

func (c *chains) size() int { return len(c.pages)*pageSize + len(c.spare) + 16*cap(c.lists) }

func (c *chains) at(address uint32) []byte { return c.pages[address/pageSize][address%pageSize:] }

// addBlock adds a record to the list of each word.
func (c *chains) addBlock(block uint32, words []corpus.WordCount) {
	// Touch the end of every list first, so that the cache misses overlap.
	var touched byte
	for _, w := range words {
		touched += c.at(c.lists[w.Word].tail)[0]
	}
	runtime.KeepAlive(touched)
	for _, w := range words {
		list := &c.lists[w.Word]
		record, length := encode(uint64(block+1-list.next)<<4 | uint64(min(w.Count, largeCount)-1))
		if list.next = block + 1; w.Count >= largeCount {
			count, countLength := encode(uint64(w.Count))
			c.reserve(list, length+countLength)
			c.put(list, record, length)
			record, length = count, countLength
		}
		c.reserve(list, length)
		c.put(list, record, length)
	}
}

// encode puts a number's length in bytes before it, in unary. Unlike a uvarint,
// that is written and read without a branch.
func encode(number uint64) (code uint64, length uint) {
	length = uint(bits.Len64(number|1)+6) / 7
	return (2*number + 1) << ((length - 1) % 8), length
}

func decode(word uint64) (number uint64, length uint) {
	length = uint(bits.TrailingZeros8(uint8(word))) + 1
	return word & (1<<(8*length%64) - 1) >> (length % 8), length
}

// reserve makes room for length bytes in the list's last slice.
func (c *chains) reserve(list *chain, length uint) {
	if uint(list.room) < length {
		c.extend(list)
	}
}

func (c *chains) put(list *chain, code uint64, length uint) {
	tail := c.at(list.tail)
	binary.LittleEndian.PutUint64(tail, binary.LittleEndian.Uint64(tail)|code)
	list.tail, list.room = list.tail+uint32(length), list.room-uint16(length)
}

func (c *chains) addPage() {
	if len(c.spare) == 0 {
		size := pageSize * min(max(len(c.pages), 1), pagesAtOnce)
		c.spare = hugepage.Make[byte](size, size)
	}
	c.pages, c.spare = append(c.pages, (*[pageSize]byte)(c.spare)), c.spare[pageSize:]
	c.used = firstSlice // no slice has address zero
}

// extend links a new, larger slice to the end of a list.
func (c *chains) extend(list *chain) {
	size := min(max(2*int(list.size), firstSlice), largestSlice)
	if c.used+size > pageSize-pagePadding {
		c.addPage()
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
		slice, end := c.at(address), uint(size-linkSize)
		address = binary.LittleEndian.Uint32(slice[end:])
		for at := uint(0); at < end && slice[at] != 0; {
			head, length := decode(binary.LittleEndian.Uint64(slice[at:]))
			count := head%largeCount + 1
			if at += length; count == largeCount {
				count, length = decode(binary.LittleEndian.Uint64(slice[at:]))
				at += length
			}
			next += uint32(head / largeCount)
			blocks, counts = append(blocks, next-1), append(counts, uint32(count))
		}
	}
	return blocks, counts
}
