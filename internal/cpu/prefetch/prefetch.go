// Package prefetch asks the processor to load memory into its cache ahead of use. Unlike a plain read, that does not
// hold up the instructions that follow.
package prefetch

import "unsafe"

// Line starts to load the cache line that holds *p. On processors other than amd64 and arm64 it does nothing.
func Line[T any](p *T) { line(unsafe.Pointer(p)) }

// Elements is [Line] for some elements of a table. An index out of range does no harm.
func Elements[T any, I ~uint32](table []T, indexes []I) {
	elements(unsafe.Pointer(unsafe.SliceData(table)), unsafe.Sizeof(table[0]),
		unsafe.Pointer(unsafe.SliceData(indexes)), len(indexes))
}

// Bytes is [Line] for the start of some data: as much as the processor can be loading at once.
func Bytes(data []byte) {
	lines := min((len(data)+lineSize-1)/lineSize, len(ascending))
	elements(unsafe.Pointer(unsafe.SliceData(data)), lineSize, unsafe.Pointer(&ascending), lines)
}

const lineSize = 64

var ascending = [...]uint32{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}
