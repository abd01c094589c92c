// Package hugepage allocates large tables that are read at random. With small pages, most such reads also miss the
// TLB, the processor's cache of address translations.
package hugepage

import "unsafe"

const size = 2 << 20

// Make is make, in huge pages where the system offers them.
func Make[T any](length, capacity int) []T {
	table := make([]T, length, capacity)
	if bytes := capacity * int(unsafe.Sizeof(table[0])); bytes >= 2*size {
		start := unsafe.Pointer(unsafe.SliceData(table))
		skipped := int(-uintptr(start) % size)
		advise(unsafe.Slice((*byte)(unsafe.Add(start, skipped)), (bytes-skipped)&^(size-1)))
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
