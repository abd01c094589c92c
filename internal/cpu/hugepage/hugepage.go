// Package hugepage allocates large tables that are read at random. With small pages, most such reads also miss the
// TLB, the processor's cache of address translations.
package hugepage

import "unsafe"

const size = 2 << 20

// Make is make, in huge pages where the system offers them. It asks for every huge page that the table touches,
// as few tables fill whole ones. The rest of those pages is other parts of the heap.
func Make[T any](length, capacity int) []T {
	table := make([]T, length, capacity)
	if bytes := uintptr(capacity) * unsafe.Sizeof(table[0]); bytes >= size/4 {
		start := uintptr(unsafe.Pointer(unsafe.SliceData(table)))
		advise(start&^(size-1), (start+bytes+size-1)&^(size-1))
	}
	return table
}

// Extend lengthens a table that never shrinks to at least length, with zeros.
func Extend[T any](table []T, length int) []T {
	if length > cap(table) {
		table = append(Make[T](0, length+length/2), table...)
	}
	return table[:max(length, len(table))]
}
