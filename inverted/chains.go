package inverted

import (
	"encoding/binary"
	"math/bits"
	"runtime"
	"slices"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/corpus"
	"github.com/sigsearch/sigsearch/internal/cpu/hugepage"
	"github.com/sigsearch/sigsearch/internal/cpu/prefetch"
)

// chains holds a growing list of (block, count) for each word, at about two
// bytes a posting and with no pointer for the garbage collector to follow.
//
// A list is a stream of records, cut into cells of eight bytes. The last cell is in the word's own entry, so most
// postings cost one cache miss, and a rare word needs nothing else. Full cells go into a chain of slices of growing
// size, cut from large pages. The last cell of a slice is the address of the next.
type chains struct {
	lists []chain
	pages []*[pageSize]uint64
	spare []uint64
	used  int // of the last page

	filled  []filledCell // by the block in hand
	records []byte       // of the list being read
}

// A chain is the list of one word.
type chain struct {
	open       uint64 // the cell being filled
	head, tail uint32 // addresses of the first full cell and of the next; zero before the first
	next       uint32 // one more than the last block; zero for an empty list
	used       uint8  // bits of open
	room       uint8  // for cells at tail
	size       uint8  // of the last slice
}

type filledCell struct {
	cell uint64
	word analyze.WordID
}

// Addresses and sizes count cells.
const (
	pageSize     = 1 << 13
	firstSlice   = 4
	largestSlice = 64
	// pagesAtOnce is the most pages that are allocated together.
	pagesAtOnce = 128
	// A record is one number: the gap from the last block, then four bits of count.
	// A count of largeCount or more follows as a second number.
	largeCount = 16
)

func (c *chains) size() int {
	const chainSize = 24
	return 8*(len(c.pages)*pageSize+len(c.spare)) + chainSize*cap(c.lists)
}

func (c *chains) at(address uint32) []uint64 { return c.pages[address/pageSize][address%pageSize:] }

// addBlock adds a record to the list of each word.
func (c *chains) addBlock(block uint32, words []corpus.WordCount) {
	// Touch every list first, so that the cache misses overlap.
	var touched uint64
	for _, w := range words {
		touched += c.lists[w.Word].open + uint64(c.lists[w.Word].used)
	}
	runtime.KeepAlive(touched)
	c.filled = slices.Grow(c.filled[:0], 2*len(words)+1)
	for _, f := range addRecords(c.filled[:cap(c.filled)], c.lists, block, words) {
		list := &c.lists[f.word]
		if list.room == 0 {
			c.extend(list)
		}
		c.at(list.tail)[0] = f.cell
		list.tail, list.room = list.tail+1, list.room-1
	}
}

// addRecords adds to the open cells, and returns those that it fills, in the memory of filled. Whether one becomes
// full is unpredictable, so it does not branch on that.
//
//go:noinline
func addRecords(filled []filledCell, lists []chain, block uint32, words []corpus.WordCount) []filledCell {
	n := uint(0)
	for _, w := range words {
		list := &lists[w.Word]
		number, large := uint64(block+1-list.next)<<4|uint64(min(w.Count, largeCount)-1), w.Count >= largeCount
		for list.next = block + 1; ; number, large = uint64(w.Count), false {
			code, length := encode(number)
			used := uint(list.used) % 64
			cell, rest, end := list.open|code<<used, code>>1>>(63-used), used+8*length
			filled[n] = filledCell{cell, w.Word}
			if end >= 64 {
				cell = rest
			}
			if list.open, list.used, n = cell, uint8(end%64), n+end/64; !large {
				break
			}
		}
	}
	return filled[:n]
}

// encode puts a number's length in bytes before it, in unary. Unlike a uvarint,
// that is written and read without a branch. The first byte is never zero.
func encode(number uint64) (code uint64, length uint) {
	length = uint(bits.Len64(number|1)+6) * 37 >> 8 // as good as a division by 7, and far faster
	return (2*number + 1) << ((length - 1) % 8), length
}

func decode(word uint64) (number uint64, length uint) {
	length = uint(bits.TrailingZeros8(uint8(word))) + 1
	return word & (1<<(8*length%64) - 1) >> (length % 8), length
}

func (c *chains) addPage() {
	if len(c.spare) == 0 {
		size := pageSize * min(max(len(c.pages), 1), pagesAtOnce)
		c.spare = hugepage.Make[uint64](size, size)
	}
	c.pages, c.spare = append(c.pages, (*[pageSize]uint64)(c.spare)), c.spare[pageSize:]
	c.used = firstSlice // no slice has address zero
}

// extend links a new, larger slice to the end of a list.
func (c *chains) extend(list *chain) {
	size := min(max(2*int(list.size), firstSlice), largestSlice)
	if c.used+size > pageSize {
		c.addPage()
	}
	address := uint32((len(c.pages)-1)*pageSize + c.used)
	c.used += size
	if list.head == 0 {
		list.head = address
	} else {
		c.at(list.tail)[0] = uint64(address)
	}
	list.tail, list.room, list.size = address, uint8(size-1), uint8(size)
}

// prefetchHead starts to load the first cells of a list.
func (c *chains) prefetchHead(list *chain) { prefetch.Line(&c.at(list.head)[0]) }

// read returns a list's blocks and counts, in the memory of those given.
func (c *chains) read(list *chain, blocks, counts []uint32) (_, _ []uint32) {
	records := c.records[:0]
	for address, size := list.head, firstSlice; address != 0; size = min(2*size, largestSlice) {
		cells := c.at(address)[:size-1]
		if address = uint32(cells[:size][size-1]); address == 0 {
			cells = cells[:len(cells)-int(list.room)]
		}
		for _, cell := range cells {
			records = binary.LittleEndian.AppendUint64(records, cell)
		}
	}
	// Numbers are read eight bytes at a time.
	c.records = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(records, list.open), 0)
	return decodeRecords(c.records, slices.Grow(blocks[:0], len(c.records)), slices.Grow(counts[:0], len(c.records)))
}

// decodeRecords reads up to a zero byte. The lists must have the capacity.
//
//go:noinline
func decodeRecords(records []byte, blocks, counts []uint32) (_, _ []uint32) {
	blocks = blocks[:cap(blocks)]
	counts = counts[:cap(counts)]
	n := 0
	for at, next := uint(0), uint32(0); records[at] != 0; n++ {
		head, length := decode(binary.LittleEndian.Uint64(records[at : at+8]))
		count := head%largeCount + 1
		if at += length; count == largeCount {
			count, length = decode(binary.LittleEndian.Uint64(records[at : at+8]))
			at += length
		}
		next += uint32(head / largeCount)
		blocks[n], counts[n] = next-1, uint32(count)
	}
	return blocks[:n], counts[:n]
}
