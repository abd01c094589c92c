//go:build !purego

package popcount

import "golang.org/x/sys/cpu"

func vectorOverlaps(counts []uint32, rows, query []uint64) bool {
	if !cpu.X86.HasAVX2 || !cpu.X86.HasPOPCNT || len(counts) == 0 {
		return false
	}
	overlapsAVX2(counts, rows, query)
	return true
}

//go:noescape
func overlapsAVX2(counts []uint32, rows, query []uint64)
