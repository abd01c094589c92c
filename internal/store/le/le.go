// Package le views little-endian bytes as integers and back, without copying
// wherever the machine allows it.
package le

import (
	"encoding/binary"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// Integer is a type that stored arrays are made of.
type Integer interface{ uint16 | uint32 | uint64 }

// View returns the whole integers in b. The result may share b's memory.
func View[T Integer](b []byte) []T {
	size := unsafe.Sizeof(T(0))
	n := len(b) / int(size)
	if n == 0 {
		return nil
	}
	if start := unsafe.Pointer(&b[0]); !cpu.IsBigEndian && uintptr(start)%size == 0 {
		return unsafe.Slice((*T)(start), n)
	}
	values := make([]T, n)
	_, _ = binary.Decode(b, binary.LittleEndian, values) // b is long enough
	return values
}

// Bytes returns the stored form of values. The result may share their memory.
func Bytes[T Integer](values []T) []byte {
	if cpu.IsBigEndian {
		b, _ := binary.Append(nil, binary.LittleEndian, values) // integers always encode
		return b
	}
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(T(0))))
}
