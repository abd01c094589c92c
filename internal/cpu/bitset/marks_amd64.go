//go:build !purego

package bitset

import "golang.org/x/sys/cpu"

// moveVector is [Marks.MoveTo], if the processor can.
func moveVector(m Marks, s Set) bool {
	if cpu.X86.HasAVX2 {
		moveAVX2(m, s)
	}
	return cpu.X86.HasAVX2
}

//go:noescape
func moveAVX2(marks []byte, set []uint64)
